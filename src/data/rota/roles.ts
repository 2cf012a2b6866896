// Which column of a rota holds its days, its times and its values.
import { show } from "../../checks/text.ts";
import { isNumber } from "../table/cells.ts";
import { normalize, TableError } from "../table/columns.ts";
import { ENDS, list, splitHeading, STARTS } from "../table/headings.ts";
import { readDays } from "./days.ts";
import { isClosedDay, isSummary, LAYOUTS, type RotaGrid } from "./grid.ts";
import { isClosed, isRange, looksLikeTime } from "./periods.ts";

export interface Roles {
  days?: number;
  /** A start, or a stretch. */
  from: number;
  to?: number;
  /** Whether a start is headed as an hour of the day, and so lasts one. */
  isHourly: boolean;
  /** Whether `from` is headed as the end of an hour. */
  isEnding: boolean;
  /** One column, or one for each heading that names days. With none, each row counts as 1. */
  values: { index: number; days?: number[] }[];
  /** Columns that mark the days on which each row holds. */
  marks?: { index: number; days: number[] }[];
  /** The first column of a block at the side, which names the days again and is not read. */
  aside?: number;
}

const DAYS = /^(days?|weekdays?|days?of(the)?week|dow|dayname)$/;
const HOURS = /^(\w*hour(of(the)?day|beginning|starting)?|hr|hod|h)$/;
const TIMES = /^(hours|time(ofday|slot)?|period|slot|interval|t)$/;
const INDEX = /^(|#|id|no\.?|nr\.?|index|row|unnamed:0)$/;
const HOUR_ENDING = /^(hour|hr)end(ing)?$/;
const PERSON =
  /^((full|first|last|sur|staff|employee)?name|employee|person|who|worker|agent|staffmember)$/;
const PERSON_ID = /^(staff|employee|person|worker|agent|badge)id$|^employee(no\.?|number)$/;
const HEADCOUNT = /staff|count|size|number|capacity|people|value|arrival|required|needed|s$/;
/** What tells one shift from another. */
const SHIFT_LABEL = /^(shift|line|slot|rota|roster)(id|no\.?|number|code|ref|name|type)$/;
/** How a row is marked as holding on a day, or not. */
export const [YES, NO] = [
  /^(1([.,]0)?|x|y|yes|true|[✓✔])$/i,
  /^(0([.,]0)?|n|no|false|off|[-–—])$/i,
];
/** Numbers that say something else of a shift than how many work it. */
const ASIDE =
  /^((paid|total|weekly|shift)?(hours|hrs)|(shift)?(duration|length)|(break|lunch)(length|time|start|end)?|week|grade|band|(pay|wage)(rate)?|cost)$/;

const isNumberOrOff = (cell: string) => isNumber(cell) || isClosed(cell);

export function columnsUsed({ days, from, to, values, marks = [] }: Roles): number[] {
  return [days ?? from, from, to ?? from, ...[...values, ...marks].map(({ index }) => index)];
}

export function findRoles({ header, rows }: RotaGrid, value: string | undefined): Roles {
  const plain = rows.filter(({ summary }) => summary === undefined);
  const sure = plain.length > 0 ? plain : rows;
  const open = sure.filter(({ cells }) => !isClosedDay(cells));
  const width = header.length || sure.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const columns = Array.from({ length: width }, (_, index) => {
    const heading = header[index] ?? "";
    const cells = open.map(({ cells }) => cells[index]).filter(Boolean);
    const mostly = (test: (cell: string) => unknown) =>
      cells.length > 0 && 2 * cells.filter(test).length >= cells.length;
    return { index, heading, name: splitHeading(heading)[0], cells, mostly };
  });
  type Column = typeof columns[number];
  const free = new Set(columns);
  const take = (test: (column: Column) => unknown) => {
    const column = [...free].find(test);
    free.delete(column!);
    return column;
  };
  const isClock = ({ mostly }: Column) => mostly((cell) => looksLikeTime(cell) && !isNumber(cell));

  const named = value === undefined ? undefined : take(({ heading }) => heading === value) ??
    take(({ heading }) => normalize(heading) === normalize(value)) ??
    take(({ name }) => name === normalize(value));
  if (value !== undefined && named === undefined) {
    throw new TableError(`the header has no column ${show(value)}, only ${list(header)}`);
  }
  const days = take(({ mostly }) => mostly(readDays)) ??
    take(({ name }) => DAYS.test(name) && !header.some(readDays));
  const range = take(({ mostly }) => mostly(isRange));
  const from = range ??
    take(({ name, mostly }) =>
      (STARTS.test(name) || /^open(s|ing)?$/.test(name)) && mostly(looksLikeTime)
    ) ??
    take(({ name, mostly }) => HOUR_ENDING.test(name) && mostly(looksLikeTime)) ??
    take((column) => isClock(column) && !ENDS.test(column.name)) ??
    take(({ name, mostly }) => (HOURS.test(name) || TIMES.test(name)) && mostly(looksLikeTime)) ??
    take(({ index, heading, mostly }) =>
      index === 0 && !readDays(heading) && mostly(looksLikeTime) && header.some(readDays)
    );
  if (from === undefined) throw new TableError(`no column holds times of day; ${LAYOUTS}`);
  const to = range
    ? undefined
    : take(({ name }) => ENDS.test(name) || /^clos(es?|ing)$/.test(name)) ??
      take((column) => isClock(column) && !/dur|length|hours|break/.test(column.name));
  const length = [...free].find(({ name }) => /^((shift)?(duration|length)|hours)$/.test(name));
  if (!range && !to && length) {
    throw new TableError(`it has ${show(length.heading)} but no ends, so add a column "End"`);
  }

  const isEnding = !range && !to && /end(ing)?$/.test(from.name) && !readDays(from.heading);
  if (isEnding && !HOUR_ENDING.test(from.name)) {
    throw new TableError(`it has ${show(from.heading)} but no starts, so add a column "Start"`);
  }

  // Beyond an empty column, days that were named before begin another table.
  const gap = columns.find(({ index, heading, cells }) => {
    if (heading !== "" || cells.length > 0 || header[index + 1] === "") return false;
    const day = header.slice(index + 1, index + 6).find(readDays);
    return day !== undefined && header.indexOf(day) < index;
  });
  const isLast = gap && gap.index > Math.max(from.index, to?.index ?? 0);
  const aside = isLast && value === undefined ? gap.index + 1 : undefined;
  for (const column of columns.slice(aside ?? width)) free.delete(column);

  const roles = {
    aside,
    isEnding,
    days: days?.index,
    from: from.index,
    to: to?.index,
    isHourly: HOURS.test(from.name) || (!STARTS.test(from.name) && from.mostly(isNumber)),
  };
  const ofDays = [...free].filter(({ heading }) => readDays(heading));
  const areMarks = ofDays.length > 1 && days === undefined &&
    ofDays.every(({ cells }) => cells.every((cell) => YES.test(cell) || NO.test(cell)));
  const marks = areMarks
    ? ofDays.map(({ index, heading }) => ({ index, days: readDays(heading)! }))
    : undefined;
  if (named !== undefined) {
    const days = readDays(named.heading);
    return { ...roles, marks: days ? undefined : marks, values: [{ index: named.index, days }] };
  }
  // Under "Worker", 3 is a count, but 1042 is a staff number.
  const isPerson = ({ name, mostly }: Column) =>
    PERSON_ID.test(name) ||
    (PERSON.test(name) && !mostly((cell) => /^\d\d?([.,]\d+)?$/.test(cell)));
  const isAside = (column: Column) =>
    isPerson(column) || ASIDE.test(column.name) || ASIDE.test(normalize(column.heading)) ||
    SHIFT_LABEL.test(column.name) || (INDEX.test(column.name) && header.length > 0);
  const numeric = [...free].filter((column) =>
    column.mostly(isNumber) && !isAside(column) && !readDays(column.heading)
  );
  const others = numeric.filter(({ heading }) => !isSummary(heading));
  if (marks && others.length === 0 && ofDays.some(({ cells }) => !cells.every(isNumberOrOff))) {
    return { ...roles, marks, values: [] };
  }
  if (ofDays.length > 0 && days === undefined && others.length === 0) {
    return {
      ...roles,
      values: ofDays.map(({ index, heading }) => ({ index, days: readDays(heading) })),
    };
  }
  const candidates = marks ? others : [...ofDays, ...numeric];
  const hasPeople = [...free].some(isPerson);
  if (candidates.length === 1 && hasPeople && !HEADCOUNT.test(candidates[0].name)) {
    throw new TableError(
      `${show(candidates[0].heading)} may be its values, or a fact about each person, so name it ` +
        "with the option `value`, or remove it",
    );
  }
  if (candidates.length === 1) {
    const [{ index }] = candidates;
    return { ...roles, marks, values: [{ index }] };
  }
  // Among people, words are a role or a ward. Elsewhere they may be values that are misspelt.
  const isLabel = (column: Column) =>
    (isAside(column) && column.heading !== "") ||
    ((hasPeople || column.name === "shift") && column.cells.length > 0 &&
      !column.cells.some((cell) => /^\d/.test(cell)));
  const isCounted = (range || to) && (hasPeople || days) && [...free].every(isLabel);
  if (candidates.length === 0 && isCounted) return { ...roles, values: [] };
  if (candidates.length === 0) throw new TableError(`no column holds its values; ${LAYOUTS}`);
  const headings = (columns: Column[]) => list(columns.map(({ heading }) => show(heading)));
  const cure = ofDays.length > 0 && numeric.length > 0 && !marks
    ? `, and no day is spelt ${headings(numeric)}, so correct or remove those that are not days, or`
    : ", so";
  throw new TableError(
    `its values could be any of ${headings(candidates)}${cure} name one with the option \`value\``,
  );
}
