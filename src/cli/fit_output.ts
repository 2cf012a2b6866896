// What `tickless fit` found, as JSON, text and CSV.

import { escapeControls } from "../checks/text.ts";
import type { RateFitting } from "../data/fit/fit_rates.ts";
import {
  describeLog,
  describeSample,
  FIT_HEADINGS,
  fitRows,
  rateRows,
} from "../data/fit/wording.ts";
import type { FitFindings } from "../report/fit_report.ts";

export function fitJson(
  { values, arrivals, warnings }: FitFindings,
  unit: string | undefined,
): string {
  const found = values ? { fits: values.fits, unit } : { rota: arrivals!.rota };
  return JSON.stringify({ version: 1, ...found, ...warnings.length > 0 && { warnings } }, null, 2);
}

export function fitText(
  { title, source, code, values, arrivals }: FitFindings,
  warnings: string[],
): string {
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
export function rotaCsv({ rota, by }: RateFitting): string {
  const rows = rota.map(({ days, from, to, value }) => [days, from, to, value]);
  return [["day", "from", "to", "arrivals per hour"], ...rows]
    .map((row) => `${row.slice(by === "weekday" ? 0 : 1).join()}\r\n`).join("");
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
