import { isTicklessError } from "../../checks/errors.ts";
import { escapeControls, show } from "../../checks/text.ts";
import { fitAll } from "../../data/fit/fit.ts";
import { fitAllRates } from "../../data/fit/fit_rates.ts";
import { type ObservedLog, readLog } from "../../data/fit/log_file.ts";
import { samplerCode } from "../../data/fit/wording.ts";
import { ORDERS } from "../../data/table/date_cells.ts";
import { UNITS } from "../../data/time/clock.ts";
import { Zone } from "../../data/time/zone.ts";
import type { FitFindings } from "../../report/fit_report.ts";
import { type CommandLine, defineCommand, UsageError } from "../command.ts";
import { fitJson, fitText, rotaCsv, withFlagNames } from "../fit_output.ts";
import { oneOf, parsed, text, toggle } from "../flag_types.ts";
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
  out: text("FILE.csv", "write the rota, for readRota"),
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
  const { file, column, until, date, timeZone, encoding, dateOrder, decimal, sheet, out, report } =
    flags;
  if (column === until) throw new UsageError("--until names the same column as --column");
  if (date !== undefined && [column, until].includes(date)) {
    throw new UsageError("--date names the column of dates, and the others their times of day");
  }
  const reading = { column, until, date, timeZone, encoding, dateOrder, decimal, sheet };
  checkOutputs([out, report], [file]);
  const notices: string[] = [];
  const log = await readLog(file, reading, (notice) => notices.push(notice)).catch((error) => {
    throw isTicklessError(error) ? new UsageError(withFlagNames(error.message)) : error;
  });
  const isRota = log.kind === "datetime" && until === undefined;
  const stray = isRota ? flags.unit && "unit" : (flags.by && "by") ?? (out && "out");
  if (stray) {
    throw new UsageError(
      `--${stray} is ${isRota ? "not" : "only"} for a rota, which one column of timestamps gives`,
    );
  }
  if (flags.unit && log.scale === undefined) {
    throw new UsageError('--unit needs the unit of the numbers, in a heading such as "stay (min)"');
  }

  let found: FitFindings;
  try {
    found = isRota ? findRota(log, flags) : findFits(log, flags);
  } catch (error) {
    for (const notice of notices) warn(`Warning: ${withFlagNames(notice)}.`);
    throw error;
  }
  found.warnings = [...notices, ...found.warnings].map(withFlagNames);
  const warnings = found.warnings.map((text) => escapeControls(`Warning: ${text}.`));
  print(flags.json ? fitJson(found, unitOf(log, flags)) : fitText(found, warnings));
  if (flags.json) warnings.forEach(warn);
  if (out) writeWhole(out, rotaCsv(found.arrivals!));
  if (report) writeWhole(report, (await import("../../report/fit_report.ts")).fitReport(found));
  return 0;
}

function findRota(
  { timestamps }: ObservedLog,
  { file, column, timeZone, by, out }: FitLine,
): FitFindings {
  if (timestamps.length > 0 && !hasTimes(timestamps)) {
    throw new UsageError(
      `${show(column)} has no times of day; if another column has, pass that as --column, and ` +
        "this as --date",
    );
  }
  const arrivals = fitAllRates(timestamps, { by, timeZone });
  const clock = timeZone === undefined ? "as it is written" : `in ${timeZone}`;
  if (timeZone === undefined && timestamps.every((text) => text.endsWith("Z"))) {
    arrivals.warnings.push(
      "the times are in UTC, and so is the rota; for a local one, pass timeZone",
    );
  }
  return {
    title: column,
    source: `Arrivals an hour, from ${show(file)}, by the clock ${clock}.`,
    warnings: arrivals.warnings,
    code: `const rates = calendar.rates(await readRota(${JSON.stringify(out ?? "rates.csv")}));` +
      `${out ? "" : " // Write it with --out rates.csv"}\n` +
      'random.stream("arrivals").arrivalTimes({ rates })',
    arrivals,
  };
}

function findFits(log: ObservedLog, flags: FitLine): FitFindings {
  const { column, until, timeZone } = flags;
  const unit = unitOf(log, flags);
  const scale = 1000 * log.scale!;
  const values = fitAll(
    unit && UNITS[unit] !== scale
      ? log.values.map((value) => scale * value / UNITS[unit])
      : log.values,
  );
  const name = until === undefined ? column : `${column} to ${until}`;
  const clocks = log.hasLocalTimes && timeZone === undefined
    ? " The clocks are taken never to change; if they do, pass --time-zone."
    : "";
  const arrivals = flags.report && log.kind === "datetime" &&
      hasTimes(log.timestamps)
    ? fitAllRates(log.timestamps, { timeZone })
    : undefined;
  return {
    title: unit ? `${name} (${unit})` : name,
    source: `From ${show(flags.file)}.${clocks}`,
    warnings: values.warnings,
    code: samplerCode(values, name, unit),
    values,
    arrivals,
  };
}

function hasTimes(timestamps: string[]): boolean {
  return timestamps.some((text) => !text.includes("T00:00:00"));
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
