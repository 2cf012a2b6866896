import { isTicklessError } from "../../checks/errors.ts";
import { escapeControls, show } from "../../checks/text.ts";
import { fitGroups } from "../../data/fit/groups.ts";
import { type LogOptions, type ObservedLog, readLog } from "../../data/fit/log_file.ts";
import { samplerCode } from "../../data/fit/wording.ts";
import { ORDERS } from "../../data/table/date_cells.ts";
import { DAY, dayText, UNITS } from "../../data/time/clock.ts";
import { momentOf } from "../../data/time/moment.ts";
import { Zone } from "../../data/time/zone.ts";
import type { FitFindings } from "../../report/fit_report.ts";
import { type CommandLine, defineCommand, UsageError } from "../command.ts";
import { fitJson, fitText, inputsCode, inputsJson, rotaCsv, withFlagNames } from "../fit_output.ts";
import { oneOf, pairs, parsed, text, toggle } from "../flag_types.ts";
import { checkOutputs, writeWhole } from "../output_file.ts";
import { print, warn } from "../terminal.ts";

const FLAGS = {
  column: {
    value: "NAME",
    help: "numbers or durations give distributions, and timestamps a rota",
    read(given: string[]): string {
      if (given.length > 0) return given.at(-1)!;
      throw new UsageError("Expected --column NAME, the heading to fit");
    },
  },
  until: text("NAME", "fit the time from --column to this one"),
  date: text("NAME", "the column of dates, where those two hold only times of day"),
  arrivals: text("NAME", "the column of arrival times, if that is not --column"),
  where: pairs("NAME=VALUE", "only the rows with this value; can be repeated", /^([^=]+)=(.*)$/s),
  group: text("NAME", "a fit and a rota for each value of this column"),
  case: text("NAME", "the column of cases, where a row is one event of a case"),
  closed: {
    value: "DATES",
    help: "days that count for nothing: 2027-03-26,2027-12-24..2027-12-26",
    read: (given: string[]) => given.flatMap((list) => list.split(",").flatMap(datesIn)),
  },
  by: oneOf(["hour", "weekday"], "a rate for each hour of the day, or of the week"),
  unit: oneOf(
    Object.keys(UNITS) as (keyof typeof UNITS)[],
    "of fitted times: seconds, minutes (default), hours or days",
    "UNIT",
  ),
  timeZone: knownName(
    "ZONE",
    "such as Europe/London, for real times across a change of the clocks",
    "Europe/London",
    (name) => new Zone("fit", name),
  ),
  dateOrder: oneOf(ORDERS, "dmy, mdy or ymd, if the dates do not show it", "ORDER"),
  sheet: text("NAME", "of a workbook, if more than one has the column"),
  decimal: oneOf([".", ","], "a point or a comma, if the numbers do not show it", "MARK"),
  encoding: knownName(
    "NAME",
    "such as windows-1250, if the file does not show it",
    "windows-1250",
    (name) => new TextDecoder(name),
  ),
  out: text("FILE", "write inputs.json, for a model's inputs, or a rota as CSV"),
  report: text("FILE.html", "write a page that draws the fits or the rota"),
  json: toggle("print them as JSON"),
};

type FitLine = CommandLine<typeof FLAGS, { file: string }>;

export default defineCommand({
  name: "fit",
  usage: "FILE --column NAME",
  summary: "fit a model's input to a CSV or xlsx file",
  operands: oneFile,
  flags: FLAGS,
  action: fit,
});

async function fit(flags: FitLine): Promise<number> {
  const { file, group, out, report } = flags;
  checkOutputs([out, report], [file]);
  const notices: string[] = [];
  const log = await readLog(file, readingOf(flags), (notice) => notices.push(notice))
    .catch((error) => {
      throw isTicklessError(error) ? new UsageError(withFlagNames(error.message)) : error;
    });
  const needsRota = checkUse(log, flags);
  let found: FitFindings;
  try {
    found = find(log, flags, needsRota);
  } catch (error) {
    for (const notice of notices) warn(`Warning: ${withFlagNames(notice)}.`);
    throw error;
  }
  found.warnings = [...notices, ...found.warnings].map(withFlagNames);
  const warnings = found.warnings.map((text) => escapeControls(`Warning: ${text}.`));
  const unit = unitOf(log, flags);
  const inputs = () => inputsJson(found, inputName(flags), unit);
  if (!flags.json) print(fitText(found, warnings, needsRota));
  else {
    print(group === undefined ? fitJson(found, unit) : inputs());
    warnings.forEach(warn);
  }
  if (out) writeWhole(out, isJson(out) ? `${inputs()}\n` : rotaCsv(found.arrivals!));
  if (report) writeWhole(report, (await import("../../report/fit_report.ts")).fitReport(found));
  return 0;
}

const isJson = (file: string | undefined) => /\.json$/i.test(file ?? "");

function readingOf(flags: FitLine): LogOptions {
  const { column, until, date, group, timeZone, encoding, dateOrder, decimal, sheet } = flags;
  const arrivals = flags.arrivals === column ? undefined : flags.arrivals;
  if (column === until && flags.case === undefined) {
    throw new UsageError("--until names the same column as --column");
  }
  if (date !== undefined && [column, until].includes(date)) {
    throw new UsageError("--date names the column of dates, and the others their times of day");
  }
  const where = new Map<string, string[]>();
  for (const [name, value] of flags.where) where.set(name, [...where.get(name) ?? [], value]);
  const twice = [group, flags.case, ...where.keys()].find((name) =>
    name !== undefined && [column, until, date, arrivals].includes(name)
  );
  if (twice !== undefined) {
    throw new UsageError(
      `${show(twice)} is being fitted, so it cannot also choose, group or name the rows`,
    );
  }
  const source = { encoding, dateOrder, decimal, sheet };
  return { column, until, date, arrivals, group, timeZone, where, cases: flags.case, ...source };
}

/** Refuses a flag that this log has no use for. True if a rota is asked for. */
function checkUse({ kind, scale, stamps, groups }: ObservedLog, flags: FitLine): boolean {
  const { column, until, arrivals, group, out } = flags;
  const isRota = kind === "datetime" && until === undefined;
  const isWhole = isJson(out) || group !== undefined;
  const needsRota = isRota || arrivals !== undefined || (isWhole && stamps.hasTimes);
  if (isRota && (flags.unit || (arrivals ?? column) !== column)) {
    const stray = flags.unit ? "unit" : "arrivals";
    throw new UsageError(`--${stray} is not for a rota, which one column of timestamps gives`);
  }
  const stray = (flags.by && "by") ?? (flags.closed.length > 0 ? "closed" : undefined);
  if (stray && !needsRota) {
    throw new UsageError(
      `--${stray} is only for a rota, which one column of timestamps gives, or --out inputs.json`,
    );
  }
  if (out && !isJson(out) && (!isRota || group !== undefined)) {
    throw new UsageError(
      "A CSV file is only for a rota, which one column of timestamps gives; pass --out inputs.json",
    );
  }
  if (flags.case !== undefined && kind !== "datetime" && until === undefined) {
    throw new UsageError("--case needs timestamps in --column, to find the first event of a case");
  }
  if (flags.unit && scale === undefined) {
    throw new UsageError('--unit needs the unit of the numbers, in a heading such as "stay (min)"');
  }
  if (needsRota && !stamps.hasTimes && [...groups.values()].some((each) => each.arrivals.length)) {
    throw new UsageError(
      `${show(arrivals ?? column)} has no times of day; if another column has, pass that as ` +
        "--column, and this as --date",
    );
  }
  return needsRota;
}

function find(log: ObservedLog, flags: FitLine, needsRota: boolean): FitFindings {
  const { file, column, until, group, timeZone, by, closed, out } = flags;
  const isRota = log.kind === "datetime" && until === undefined;
  const unit = isRota ? undefined : unitOf(log, flags);
  const scale = 1000 * log.scale!;
  const convert = (value: number) =>
    unit && UNITS[unit] !== scale ? scale * value / UNITS[unit] : value;
  const hasRota = needsRota || (flags.report !== undefined && log.stamps.hasTimes);
  const fitted = fitGroups(log.groups, {
    isGrouped: group !== undefined,
    values: isRota ? undefined : { convert, areTimes: unit !== undefined || until !== undefined },
    rates: hasRota ? { by, timeZone, closed } : undefined,
  });
  if (needsRota && timeZone === undefined && log.stamps.areUtc) {
    fitted.warnings.push(
      "the times are in UTC, and so is the rota; for a local one, pass timeZone",
    );
  }

  const name = until === undefined ? column : `${column} to ${until}`;
  const clock = timeZone === undefined ? "as it is written" : `in ${timeZone}`;
  const clocks = log.stamps.hasLocalTimes && timeZone === undefined && until !== undefined
    ? " The clocks are taken never to change; if they do, pass --time-zone."
    : "";
  const chosen = flags.where.map((pair) => `, where ${pair.join("=")}`).join("");
  const code = isJson(out) || group !== undefined
    ? inputsCode(fitted, group !== undefined, inputName(flags), out)
    : isRota
    ? `const rates = calendar.rates(await readRota(${JSON.stringify(out ?? "rates.csv")}));` +
      `${out ? "" : " // Write it with --out rates.csv"}\n` +
      'random.stream("arrivals").arrivalTimes({ rates })'
    : samplerCode(fitted.groups[0].values!, name, unit);
  return {
    ...fitted,
    title: unit ? `${name} (${unit})` : name,
    source: isRota
      ? `Arrivals an hour, from ${show(file)}${chosen}, by the clock ${clock}.`
      : `From ${show(file)}${chosen}.${clocks}`,
    groupedBy: group,
    code,
  };
}

/** The key of the fits in inputs.json. */
function inputName({ column, until }: FitLine): string {
  if (until !== undefined) return "duration";
  return /^(version|warnings|dayCv|arrivals)$/.test(column) ? `${column} fitted` : column;
}

/** One date, or each from the first to the last of `a..b`. */
function datesIn(text: string): string[] {
  const ends = text.split("..").map((date) =>
    /^\d{4}-\d\d-\d\d$/.test(date.trim()) ? (momentOf(date)?.wall ?? NaN) / DAY : NaN
  );
  const length = ends.at(-1)! - ends[0] + 1;
  if (ends.length <= 2 && length > 0 && length < 1e5) {
    return Array.from({ length }, (_, at) => dayText(ends[0] + at));
  }
  throw new UsageError(
    `--closed has ${show(text)}, expected dates such as 2027-03-26,2027-12-24..2027-12-26`,
  );
}

/** Numbers stay in the unit of their heading, unless another is asked for. */
function unitOf({ kind, scale }: ObservedLog, { unit }: FitLine): FitLine["unit"] {
  if (unit !== undefined || kind !== "number") return unit ?? "minutes";
  return (Object.keys(UNITS) as (keyof typeof UNITS)[]).find((name) =>
    UNITS[name] === 1000 * scale!
  );
}

function oneFile(words: string[]): { file: string } {
  if (words.length === 1) return { file: words[0] };
  throw new UsageError("Expected one CSV or xlsx file: tickless fit FILE --column NAME");
}

/** A name that the runtime must know, which it shows by not throwing in `use`. */
function knownName(value: string, help: string, example: string, use: (name: string) => unknown) {
  return parsed(value, help, `a name such as ${example}`, (name) => {
    try {
      use(name);
      return name;
    } catch {
      return undefined;
    }
  });
}
