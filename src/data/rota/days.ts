import { WEEKDAY_NAMES, WEEKDAYS } from "../time/clock.ts";

export const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];

const GROUPS: [RegExp, number[]][] = [
  [/^(daily|everyday|all(days|week)?)$/, EVERY_DAY],
  [/^((week|work|working)days?|m-f)$/, [0, 1, 2, 3, 4]],
  [/^weekends?$/, [5, 6]],
];

/** The weekdays, from 0 for Monday, in text such as `Mon-Fri`, `Sat, Sun` or `weekdays`. */
export function readDays(text: string): number[] | undefined {
  if (text.length > 200) return undefined;
  const parts = text.normalize("NFKC").toLowerCase().replaceAll(".", "").replace(/\s+/g, " ")
    .replace(/ ?[-‐-―−] ?| (to|through|thru) /g, "-")
    .replace(/\b(every|all|week|work|working) (?=days?|week|ends?)/g, "$1")
    .split(/ and |[ ,;/&+]/).filter(Boolean);
  const days = new Set<number>();
  for (const part of parts) {
    const named = GROUPS.find(([pattern]) => pattern.test(part))?.[1] ?? readRange(part);
    if (named === undefined) return undefined;
    for (const day of named) days.add(day);
  }
  return days.size > 0 ? [...days].sort() : undefined;
}

/** Initials name days only as a whole week: `M,T,W,T,F,S,S`, or that from Sunday. */
export function spellOutWeek(cells: string[]): string[] {
  const initials = cells.map((cell) => /^(\w|tu|th|sa|su)$/i.test(cell) ? cell[0] : " ").join("");
  const week = /mtwtfss|smtwtfs/i.exec(initials);
  if (week === null) return cells;
  const first = /^m/i.test(week[0]) ? 0 : 6;
  return cells.toSpliced(week.index, 7, ...EVERY_DAY.map((day) => WEEKDAYS[(first + day) % 7]));
}

function readRange(text: string): number[] | undefined {
  const ends = text.split("-").map((word) => {
    const stem = word.replace(/(?<=day|wed)s$/, "");
    return stem.length < 2 ? -1 : WEEKDAY_NAMES.findIndex((name) => name.startsWith(stem));
  });
  if (ends.length > 2 || ends.includes(-1)) return undefined;
  const [first, last = first] = ends;
  return Array.from({ length: (last - first + 7) % 7 + 1 }, (_, step) => (first + step) % 7);
}

/** `Mon-Fri` or `Mon,Wed`. Nothing for every day. */
export function daysText(days: number[] = EVERY_DAY): string | undefined {
  if (days.length === 7) return undefined;
  const names = days.map((day) => WEEKDAYS[day]);
  const isRun = days.length > 2 && days.at(-1)! - days[0] === days.length - 1;
  return isRun ? `${names[0]}-${names.at(-1)}` : names.join();
}
