// What a rota that could be read may still have been meant to say.
import { abridge, show } from "../../checks/text.ts";
import { type Notify, TableError } from "../table/columns.ts";
import { splitHeading } from "../table/headings.ts";
import { clockText, DAY, HOUR, WEEKDAYS } from "../time/clock.ts";
import { EVERY_DAY, readDays } from "./days.ts";
import { describeRow, type GridRow, isClosedDay, type RotaGrid } from "./grid.ts";
import type { OpenLine } from "./open_ends.ts";
import { columnsUsed, type Roles } from "./roles.ts";

export type RotaEntry = OpenLine & { days: string | undefined; row: GridRow };

interface ParsedRota {
  grid: RotaGrid;
  roles: Roles;
  /** In the order of the file, each with its end. */
  entries: RotaEntry[];
}

const KINDS =
  /^(role|job|position|skill|resource|(staff)?type|ward|department|dept|site|location|week|month|season)$/;
const NAMES_DAY = /^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(days?)?|weekends?)$/i;
const COUNTED =
  "no column holds values, so each shift counts as 1; if one does, name it with `value`";
const APART = "if they are of different things, choose one with `where`, or give each a column";

export function warnOfRota(reading: ParsedRota, notify: Notify): void {
  checkFractions(reading);
  if (reading.roles.values.length === 0) notify(COUNTED, true);
  for (
    const notice of [
      secondTable(reading) ?? repeats(reading) ?? kinds(reading),
      sideTable(reading),
      summaries(reading),
      breaks(reading),
      unreadDays(reading),
      notHourly(reading),
      afternoon(reading),
      pastMidnight(reading),
      stillOpen(reading),
    ]
  ) if (notice) notify(notice);
}

function timesOf({ row }: RotaEntry, { from, to }: Roles): string[] {
  return [row.cells[from], row.cells[to ?? from] ?? ""];
}

/** The first entry that passes this test against the previous one of the same days. */
function findStep(entries: RotaEntry[], test: (before: RotaEntry, entry: RotaEntry) => boolean) {
  const last = new Map<string | undefined, RotaEntry>();
  return entries.find((entry) => {
    const before = last.get(entry.days);
    last.set(entry.days, entry);
    return before !== undefined && test(before, entry);
  });
}

/** A spreadsheet holds 06:00 as 0.25. */
function checkFractions({ entries, roles }: ParsedRota): void {
  const times = entries.flatMap((entry) => timesOf(entry, roles));
  const fraction = times.find((time) => /^0[.,]\d+$/.test(time));
  if (fraction === undefined || !times.every((time) => /^(0([.,]\d+)?|1|)$/.test(time))) return;
  throw new TableError(`${fraction} may be a fraction of a day, so format the times as times`);
}

function secondTable({ grid: { secondHeader } }: ParsedRota) {
  return secondHeader &&
    `${secondHeader.place} repeats the header, and the rows after it are read too, and added to ` +
      "those above; if they are another table, move it, or drop its rows with `footer`";
}

function sideTable({ grid: { header }, roles: { aside } }: ParsedRota) {
  if (aside === undefined) return;
  return `left out the columns from ${
    show(header[aside])
  } on, beyond the empty one, as they name ` +
    "days again; if they are to be added, remove the empty column";
}

/** A letter or two is the code of a shift. */
function summaries({ entries }: ParsedRota) {
  const rows = new Set(entries.map(({ row }) => row).filter(({ summary = "" }) => summary[2]));
  if (rows.size === 0) return;
  return `read ${abridge([...rows], 5, describeRow).join(", ")} as a shift, since it has times; ` +
    "if it sums up the others, remove it, or say with `footer`";
}

/** Two lines for the same hours may be of two wards, or of doctors and of nurses. */
function repeats({ entries, roles }: ParsedRota) {
  if (roles.values.length === 0) return;
  const seen = new Map<string, string>();
  for (const { days, from, to, row: { place } } of entries) {
    const key = `${days} ${from} ${to}`;
    if (seen.get(key) === place) {
      return `${place} gives ${days ?? "its times"} twice, and the values are added up; if they ` +
        "are of different things, remove one";
    }
    if (seen.has(key)) {
      return `${
        seen.get(key)
      } and ${place} have the same days and times, and are added up; ${APART}`;
    }
    seen.set(key, place);
  }
}

function kinds({ grid: { header }, entries }: ParsedRota) {
  const mixed = header.find((heading, at) =>
    KINDS.test(splitHeading(heading)[0]) &&
    new Set(entries.map(({ row }) => row.cells[at]).filter(Boolean)).size > 1
  );
  return mixed && `rows that differ in ${show(mixed)} are added up; ${APART}`;
}

function breaks({ grid: { header }, roles: { values } }: ParsedRota) {
  const heading = header.find((heading, at) =>
    /^(break|lunch)/i.test(heading) && !values.some(({ index }) => index === at)
  );
  return heading && `${show(heading)} is not read; for a break, end a line and begin another`;
}

function unreadDays({ grid: { header }, roles }: ParsedRota) {
  const used = columnsUsed(roles);
  const unread = header.slice(0, roles.aside).filter((heading, at) =>
    !used.includes(at) &&
    (readDays(heading) ??
      heading.slice(0, 200).split(/[^\p{L}]+/u).find((word) => NAMES_DAY.test(word)))
  );
  if (unread.length === 0) return;
  return `the days in ${
    abridge(unread, 7, show).join(", ")
  } are not read; under each day put its ` +
    "values, or else 1 or 0 beside one column of values";
}

/** They are not converted, as only the caller knows whether the values are rates. */
function notHourly({ grid: { header }, roles: { values }, entries }: ParsedRota) {
  const heading = values.length === 1 ? header[values[0].index] ?? "" : "";
  const words = heading.slice(0, 200).replace(/_|(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase();
  const isCount = /\b(arrivals|calls|customers|patients|visits|orders|volume)\b/.test(words);
  const isSuspect = /\biat\b|inter.?arrival|between/.test(words) ||
    ((isCount || /rate|lambda|λ|^per /.test(words)) &&
      /(per ?|\/ ?)(\d+.?)?(half|quarter|sec|min|day|week|shift|(m?s|m|d|wk)\b)/.test(words)) ||
    (isCount && !/rate|hour|\b(h|hr)\b/.test(words) &&
      entries.some(({ from, to, value }) => value > 0 && (to! - from + DAY) % DAY !== HOUR));
  if (!isSuspect) return;
  return `${show(heading)} is read as it stands, but calendar.rates takes arrivals an hour; if ` +
    'it is not that, convert it, and head it "per hour"';
}

/** Finds afternoons written on a 12-hour clock: 8:00 to 12:00, and then 1:00 to 5:00. */
function afternoon({ entries, roles }: ParsedRota) {
  const isOfTwelveHours = (entry: RotaEntry) =>
    entry.from >= HOUR && entry.from < 13 * HOUR &&
    !timesOf(entry, roles).some((time) => /^0|\d ?[ap]/i.test(time));
  if (!entries.every(isOfTwelveHours)) return;
  const early = findStep(entries, (before, { from }) => before.from > from && from < 7 * HOUR);
  return early &&
    `${early.row.place} is taken to begin at ${clockText(early.from)}, in the night; if it is in ` +
      "the afternoon, add PM";
}

function pastMidnight({ entries }: ParsedRota) {
  const late = findStep(
    entries,
    (before, { days, from, value }) =>
      days !== undefined && value > 0 && before.from > from && before.to! % DAY === from &&
      from < 6 * HOUR,
  );
  return late &&
    `${late.row.place} is taken as the early hours of ${late.days}; if it is the night after, ` +
      "put it under the next day";
}

/** Lines add up, so `Sun,closed` takes nothing from `Daily,08:00,16:00,3`. */
function stillOpen({ grid: { rows }, entries }: ParsedRota) {
  const open = new Set(entries.filter(({ value }) => value > 0).map(({ days }) => days));
  // A line that names the day itself, and not a range that includes it, is deliberate.
  const openDays = new Set(
    [...open].map((days) => days ? readDays(days)! : EVERY_DAY).filter((days) => days.length > 2)
      .flat(),
  );
  const day = [
    ...rows.filter(({ cells }) => isClosedDay(cells) && !cells.includes("0"))
      .map(({ cells }) => cells.find(Boolean)),
    ...entries.map(({ days }) => days).filter((days) => !open.has(days)),
  ].map((days) => readDays(days ?? "") ?? []).filter((days) =>
    days.every((day) => openDays.has(day))
  )
    .flat().at(0);
  if (day === undefined) return;
  return `${WEEKDAYS[day]} is given as closed, but lines add up, and another covers it; to close ` +
    "it, leave it out of that line's days";
}
