import { show } from "../checks/text.ts";
import type { LogOptions } from "../data/fit/log_file.ts";
import { ORDERS } from "../data/table/date_cells.ts";
import { UNITS } from "../data/time/clock.ts";
import { Zone } from "../data/time/zone.ts";
import { tokenize, UsageError } from "./flags.ts";

const WITH_VALUES =
  "column until date by unit time-zone date-order sheet decimal encoding out report";
const FLAGS = {
  ...Object.fromEntries(WITH_VALUES.split(" ").map((name) => [name, { type: "string" as const }])),
  json: { type: "boolean" as const },
};

export interface FitInvocation {
  file: string;
  reading: LogOptions;
  by?: "hour" | "weekday";
  unit?: keyof typeof UNITS;
  out?: string;
  report?: string;
  json: boolean;
}

export function parseFitFlags(args: string[]): FitInvocation {
  const { given, positionals } = tokenize("fit", args, FLAGS);
  if (positionals.length !== 1) {
    throw new UsageError("Expected one CSV or xlsx file: tickless fit FILE --column NAME");
  }
  const last = (name: string) => given.get(name)?.at(-1);
  const oneOf = <T extends string>(name: string, choices: readonly T[]) => {
    const value = last(name) as T | undefined;
    if (value === undefined || choices.includes(value)) return value;
    throw new UsageError(`--${name} is ${show(value)}, expected ${choices.map(show).join(" or ")}`);
  };
  const [column, until, date, timeZone, encoding] = [
    "column",
    "until",
    "date",
    "time-zone",
    "encoding",
  ].map(
    last,
  );
  if (column === undefined) throw new UsageError("Expected --column NAME, the heading to fit");
  if (column === until) throw new UsageError("--until names the same column as --column");
  if (date !== undefined && [column, until].includes(date)) {
    throw new UsageError("--date names the column of dates, and the others their times of day");
  }
  const check = (name: string, expected: string, attempt: () => unknown) => {
    try {
      attempt();
    } catch {
      throw new UsageError(`--${name} is ${show(last(name))}, expected a name such as ${expected}`);
    }
  };
  check("time-zone", "Europe/London", () => new Zone("fit", timeZone ?? "UTC"));
  check("encoding", "windows-1250", () => new TextDecoder(encoding));
  return {
    file: positionals[0],
    reading: {
      ...{ column, until, date, timeZone, encoding },
      dateOrder: oneOf("date-order", ORDERS),
      decimal: oneOf("decimal", [".", ","]),
      sheet: last("sheet"),
    },
    by: oneOf("by", ["hour", "weekday"]),
    unit: oneOf("unit", Object.keys(UNITS) as (keyof typeof UNITS)[]),
    out: last("out"),
    report: last("report"),
    json: given.has("json"),
  };
}

/** The reader's cures name its options, which are flags here. */
export function withFlagNames(message: string): string {
  return message.replace(/pass dateOrder: "(\w+)" or "(\w+)"/, "pass --date-order $1 or $2")
    .replace("pass timeZone", "pass --time-zone").replace(/`(sheet|decimal)`/, "--$1").replace(
      "`closed`, to the calendar too",
      "`closed` to the calendar",
    )
    .replace(/fit by "(hour|weekday)"/, "pass --by $1");
}
