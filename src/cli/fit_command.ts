import { isTicklessError } from "../checks/errors.ts";
import { escapeControls, show } from "../checks/text.ts";
import { fitAll } from "../data/fit/fit.ts";
import { fitAllRates, type RateFitting } from "../data/fit/fit_rates.ts";
import { type Log, readLog } from "../data/fit/log_file.ts";
import { describeLog, describeSample, FIT_HEADINGS, fitRows } from "../data/fit/wording.ts";
import { rateRows, samplerCode } from "../data/fit/wording.ts";
import { UNITS } from "../data/time/clock.ts";
import type { Findings } from "../report/fit_report.ts";
import { type FitInvocation, parseFitFlags, withFlagNames } from "./fit_flags.ts";
import { UsageError } from "./flags.ts";
import { checkOutputs, writeWhole } from "./output_file.ts";
import { print, warn } from "./terminal.ts";

export async function fitCommand(args: string[]): Promise<number> {
  const flags = parseFitFlags(args);
  const { file, reading, out, report } = flags;
  checkOutputs([out, report], [file]);
  const notices: string[] = [];
  const log = await readLog(file, reading, (notice) => notices.push(notice)).catch((error) => {
    throw isTicklessError(error) ? new UsageError(withFlagNames(error.message)) : error;
  });
  const isRota = log.kind === "datetime" && reading.until === undefined;
  const stray = isRota ? flags.unit && "unit" : (flags.by && "by") ?? (out && "out");
  if (stray) {
    throw new UsageError(
      `--${stray} is ${isRota ? "not" : "only"} for a rota, which one column of timestamps gives`,
    );
  }
  if (flags.unit && log.scale === undefined) {
    throw new UsageError('--unit needs the unit of the numbers, in a heading such as "stay (min)"');
  }

  let found: Findings;
  try {
    found = isRota ? findRota(log, flags) : findFits(log, flags);
  } catch (error) {
    for (const notice of notices) warn(`Warning: ${withFlagNames(notice)}.`);
    throw error;
  }
  found.warnings = [...notices, ...found.warnings].map(withFlagNames);
  const warnings = found.warnings.map((text) => escapeControls(`Warning: ${text}.`));
  print(flags.json ? toJson(found, log, flags) : toText(found, warnings));
  if (flags.json) warnings.forEach(warn);
  if (out) writeWhole(out, toCsv(found.arrivals!));
  if (report) writeWhole(report, (await import("../report/fit_report.ts")).fitReport(found));
  return 0;
}

function findRota(
  { timestamps }: Log,
  { file, reading: { column, timeZone }, by, out }: FitInvocation,
): Findings {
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

function findFits(log: Log, flags: FitInvocation): Findings {
  const { column, until, timeZone } = flags.reading;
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
function unitOf({ kind, scale }: Log, { unit }: FitInvocation): FitInvocation["unit"] {
  if (unit !== undefined || kind !== "number") return unit ?? "minutes";
  return (Object.keys(UNITS) as (keyof typeof UNITS)[]).find((name) =>
    UNITS[name] === 1000 * scale!
  );
}

function toJson({ values, arrivals, warnings }: Findings, log: Log, flags: FitInvocation): string {
  const found = values ? { fits: values.fits, unit: unitOf(log, flags) } : { rota: arrivals!.rota };
  return JSON.stringify({ version: 1, ...found, ...warnings.length > 0 && { warnings } }, null, 2);
}

function toText({ title, source, code, values, arrivals }: Findings, warnings: string[]): string {
  const rows = values ? [FIT_HEADINGS, ...fitRows(values)] : rateRows(arrivals!);
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  return [
    [title, source, values ? `${describeSample(values)}.` : describeLog(arrivals!)],
    rows.map((row) =>
      row.map((cell, at) => at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at])).join(
        "  ",
      )
    ),
    warnings,
    code.split("\n"),
  ].filter((lines) => lines.length > 0).map((lines) => lines.map(escapeControls).join("\n")).join(
    "\n\n",
  );
}

/** With every digit, so that `readRota` gives the same rates back. */
function toCsv({ rota, by }: RateFitting): string {
  const rows = rota.map(({ days, from, to, value }) => [days, from, to, value]);
  return [["day", "from", "to", "arrivals per hour"], ...rows]
    .map((row) => `${row.slice(by === "weekday" ? 0 : 1).join()}\r\n`).join("");
}
