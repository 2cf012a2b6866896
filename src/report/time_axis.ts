// Ticks that people can read on an axis of model time: dates and clock times, or round hours and days.
import { secondsIn } from "../data/table/times.ts";
import { clockText, DAY, HOUR, MINUTE, modulo, MONTHS, WEEKDAYS } from "../data/time/clock.ts";
import { weekdayOf } from "../data/time/clock.ts";
import { type CalendarSettings, Dates } from "../data/time/dates.ts";
import { NO_UNIT } from "../experiment/model/model.ts";
import type { Scale } from "./chart.ts";

/** What a chart over time takes. */
export interface TimeAxisOptions {
  /** Shows dates and local clock times. */
  calendar?: CalendarSettings;
  /** What time counts. From seconds to days, a long run is shown in a larger unit. */
  timeUnit?: string;
}

type Tick = [time: number, text: string];

const SECOND = 1000;
const STEPS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14, 28].map((days) => days * DAY),
].sort((a, b) => a - b);
const LARGER_UNITS = [["days", DAY], ["hours", HOUR], ["minutes", MINUTE]] as const;
/** Weeks begin on a Monday, and the fifth of January 1970 was one. */
const MONDAY = 4 * DAY;

/** @internal The axis's label, and its ticks unless plain numbers will do. */
export function timeAxis(
  x: Scale,
  { calendar, timeUnit, xLabel }: TimeAxisOptions & { xLabel?: string },
): [label: string, ticks?: Tick[]] {
  const [from, to] = x.domain();
  const dates = calendar && new Dates(calendar);
  if (dates?.covers(from) && dates.covers(to) && (to - from) * dates.unit >= 3 * SECOND) {
    const start = dates.zone.wallOf(dates.instantAt(from));
    const label = `From ${dayName(start)} ${monthName(start)}, ${dates.zone.name}`;
    return [xLabel ?? label, dateTicks(dates, from, to)];
  }
  const name = calendar?.unit ?? (timeUnit === NO_UNIT ? undefined : timeUnit);
  const label = (unit?: string) => `${xLabel ?? "Time"}${unit === undefined ? "" : ` (${unit})`}`;
  const unit = SECOND * (secondsIn(String(name).trim().toLowerCase()) ?? NaN);
  const span = (to - from) * unit;
  const larger = LARGER_UNITS.find(([, size]) => size >= unit && span >= 3 * size);
  if (larger === undefined) return [label(name)];
  const [shown, size] = larger;
  const power = 10 ** Math.floor(Math.log10(span / size / 7));
  const step = STEPS.find((step) => step >= size && span <= 7 * step) ??
    size * power * ([1, 2, 5].find((count) => span <= 7 * count * power * size) ?? 10);
  const ticks = multiples(step, 0, from * unit, to * unit);
  // Long numbers would run into each other.
  if (ticks.at(-1)! / size >= 1e6) return [label(name)];
  return [label(shown), ticks.map((at) => [at / unit, (at / size).toLocaleString("en-US")])];
}

function multiples(step: number, origin: number, from: number, to: number): number[] {
  const first = Math.ceil((from - origin) / step);
  const length = Math.floor((to - origin) / step) - first + 1;
  return Array.from({ length }, (_, index) => origin + (first + index) * step);
}

function dateTicks(dates: Dates, from: number, to: number): Tick[] {
  const { zone } = dates;
  const [start, end] = [from, to].map((time) => dates.instantAt(time));
  const [first, last] = [start, end].map((instant) => zone.wallOf(instant));
  const step = STEPS.find((step) => end - start <= (step < MINUTE ? 5 : 7) * step);
  let walls: [wall: number, text: string][];
  if (step === undefined || step > 14 * DAY) walls = monthTicks(first, last);
  else {
    // Where the clocks go back, the last reading need not be the latest.
    walls = multiples(step, MONDAY, first, Math.max(last, first + end - start)).map((wall) => {
      const time = modulo(wall, DAY);
      if (time > 0 || step < MINUTE) return [wall, clockText(time)];
      const date = new Date(wall);
      return [
        wall,
        step < 7 * DAY ? dayName(wall) : `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`,
      ];
    });
  }
  return walls.flatMap(([wall, text]) => {
    const instant = [zone.reaches(wall), zone.lastInstantOf(wall)].find((at) => at >= start) ?? NaN;
    const isShown = instant <= end && (zone.wallOf(instant) === wall || modulo(wall, DAY) === 0);
    return isShown ? [[dates.timeAt(instant), text]] : [];
  });
}

function monthTicks(first: number, last: number): [wall: number, text: string][] {
  const [from, to] = [first, last].map((wall) =>
    12 * new Date(wall).getUTCFullYear() + new Date(wall).getUTCMonth()
  );
  const step =
    [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000].find((step) => to - from <= 5 * step) ??
      24_000;
  return multiples(step, 0, from, to).map((month) => {
    const wall = Date.UTC(Math.floor(month / 12), month % 12);
    return [wall, step < 12 ? monthName(wall) : String(month / 12)];
  });
}

/** `Mon 22` */
function dayName(wall: number): string {
  return `${WEEKDAYS[weekdayOf(Math.floor(wall / DAY))]} ${new Date(wall).getUTCDate()}`;
}

/** `Mar 2027` */
function monthName(wall: number): string {
  return `${MONTHS[new Date(wall).getUTCMonth()]} ${new Date(wall).getUTCFullYear()}`;
}
