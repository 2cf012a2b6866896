// Which heading in a file is which of the columns that were asked for.
import { escapeControls, show } from "../../checks/text.ts";
import { type Column, type ColumnType, isTime, normalize, TableError } from "./columns.ts";
import { clockScale, secondsIn } from "./times.ts";

export type Wanted = Record<string, ColumnType>;

/** What plans call the two ends of a line. */
export const STARTS = /^(shift)?(from|starts?|begins?)(time|at|hour)?$/;
export const ENDS = /^(shift)?(to|ends?|until|till|finish|stop)(time|at|hour)?$/;

/** `Stay (min)`, `stay_hours` and `**Stay:**` as a normalized name, and a unit. */
export function splitHeading(heading: string): [name: string, unit: string] {
  const plain = heading.slice(0, 200).normalize("NFKC").toLowerCase()
    .replace(/^(# ?|[*`]+)|[:*`]+$/g, "");
  const bracketed = /^(.+)[([](?:in )?([^()[\]]*)[)\]]?$/s.exec(plain) ?? /^(.+)(%)$/s.exec(plain);
  if (bracketed !== null) return [normalize(bracketed[1]), unitIn(bracketed[2].trim())];
  // Not after a slash, which says "per".
  const [, name, unit = ""] = /^(.+?)(?:[ _]in)?[ _,]+([a-z]{3,})\.?$/s.exec(plain) ?? [];
  return secondsIn(unit) === undefined ? [normalize(plain), ""] : [normalize(name), unit];
}

/** The unit in "min." or "hours, rounded". A remark that may change it leaves the unit unclear. */
function unitIn(text: string): string {
  const parts = text.split(/[,;]/).map((part) => part.trim().replace(/^in |\.$/g, ""));
  const isUnit = (part: string) => (secondsIn(part) ?? clockScale(part)) !== undefined;
  const at = parts.findIndex(isUnit);
  const remarks = parts.toSpliced(at, 1).join(" ");
  const isPlain = !/[\d/%]|\b(per|max|log|tens|tenths|hundred|thousand|million)/.test(remarks) &&
    !remarks.split(" ").some(isUnit);
  return at >= 0 && isPlain ? parts[at] : text;
}

/** In `From (min),To`, the unit is that of both ends. */
function shareUnit(columns: Column[]): void {
  const ends = [STARTS, ENDS].map((names) =>
    columns.find((column) =>
      column.index >= 0 && isTime(column) && names.test(splitHeading(column.heading)[0])
    )
  );
  const unit = ends.find((end) => end?.unit)?.unit ?? "";
  for (const end of ends) if (end && splitHeading(end.heading)[1] === "") end.unit = unit;
}

/** Gives the wanted name that a heading stands for, though it is not spelt the same. */
export function looseMatcher(wanted: Wanted): (heading: string) => string | undefined {
  const names = new Map(Object.keys(wanted).map((name) => [normalize(name), name]));
  const isTimed = (name = "") => /^(hours|minutes|number)/.test(wanted[name] ?? "");
  const [from, to] = [names.get("from"), names.get("to")];
  return (heading) => {
    if (heading === "" || names.has(normalize(heading))) return undefined;
    const [name] = splitHeading(heading);
    const match = names.get(name) ?? names.get(normalize(heading.replace(/[([][^()[\]]*.$/, "")));
    if (match !== undefined || !isTimed(from)) return match;
    return STARTS.test(name) ? from : ENDS.test(name) && isTimed(to) ? to : undefined;
  };
}

export function list(texts: string[]): string {
  return escapeControls(texts.slice(0, 40).join(", ").slice(0, 800));
}

export function findColumns(header: string[], wanted: Wanted, strict = false): Column[] {
  const names = Object.keys(wanted);
  const normalized = header.map(normalize);
  // Beside stay_max, stay_min is not in minutes.
  const isBound = (at: number) =>
    normalized[at].endsWith("min") && normalized.includes(normalized[at].replace(/min$/, "max"));
  let looseNames: (string | undefined)[] | undefined;

  const columns = Object.entries(wanted).map(([name, declared]): Column => {
    const [type, optional] = [declared.replace("?", ""), declared.endsWith("?")];
    // Two names that differ only in case or spacing must be spelt exactly.
    const hasTwin = names.some((other) => other !== name && normalize(other) === normalize(name));
    const [headings, spelling] = hasTwin ? [header, name] : [normalized, normalize(name)];
    const exact = headings.indexOf(spelling);
    if (exact !== headings.lastIndexOf(spelling)) {
      throw new TableError(`the header has the column ${show(name)} twice, so remove one`);
    }
    if (exact >= 0) {
      // Whoever names a unit in `columns` knows of it, but needs help to read 3:45.
      const [, unit] = splitHeading(header[exact]);
      const format = clockScale(unit) === undefined && type !== "duration" ? "" : unit;
      return { name, type, optional, index: exact, heading: header[exact], unit: format };
    }

    looseNames ??= hasTwin ? undefined : header.map(looseMatcher(wanted));
    const places = hasTwin ? [] : [...header.keys()].filter((at) => looseNames![at] === name);
    if (places.length > 1) {
      throw new TableError(
        `the column ${show(name)} could be any of ${list(places.map((at) => header[at]))}, ` +
          "so rename the others",
      );
    }
    const index = places.find((at) => !isBound(at)) ?? -1;
    if (index < 0 && !optional) throw lacksColumn(name, header);
    const heading = header[index] ?? name;
    return { name, type, optional, index, heading, unit: splitHeading(heading)[1] };
  });
  shareUnit(columns);

  const isStray = (cell: string, at: number) =>
    cell !== "" && !columns.some(({ index }) => index === at);
  const stray = strict ? header.find(isStray) : undefined;
  if (stray !== undefined) {
    throw new TableError(`the column ${show(stray)} is unknown, expected any of ${list(names)}`);
  }
  return columns;
}

export function lacksColumn(name: string, header: string[]): TableError {
  return new TableError(
    `the header has no column ${show(name)}, only ${list(header.filter(Boolean))}`,
  );
}
