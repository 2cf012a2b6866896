// What `tickless fit` found, as JSON, text and CSV.

import { escapeControls } from "../checks/text.ts";
import type { RateFitting } from "../data/fit/fit_rates.ts";
import type { GroupFitting, LogFitting } from "../data/fit/groups.ts";
import { chosenFit, describeLog, describeSample, FIT_HEADINGS } from "../data/fit/wording.ts";
import { fitRows, groupRows, rateRows } from "../data/fit/wording.ts";
import type { StoredRota } from "../data/rota/rota.ts";
import type { FitFindings } from "../report/fit_report.ts";

export function fitJson(found: FitFindings, unit: string | undefined): string {
  const { groups: [{ values, arrivals }], warnings } = found;
  const fitted = values ? { fits: values.fits, unit } : { rota: arrivals!.rota };
  return JSON.stringify({ version: 1, ...fitted, ...warnings.length > 0 && { warnings } }, null, 2);
}

/** A model's `inputs`, with its fits under `name`. It holds no row of the log. */
export function inputsJson(found: FitFindings, name: string, unit: string | undefined): string {
  const { groups, groupedBy, arrivals: all, doubts } = found;
  const each = <T>(inputOf: (group: GroupFitting) => T) =>
    groupedBy === undefined
      ? inputOf(groups[0])
      : Object.fromEntries(groups.map((group) => [group.name, inputOf(group)]));
  const rotaOf = ({ arrivals }: GroupFitting): StoredRota => {
    const [{ rota }, { dayCv, overdispersed, warnings }] = [arrivals!, all!.rota];
    const isKept = (_: unknown, at: number) => rota[at].value > 0;
    return {
      dayCv,
      overdispersed,
      warnings: (warnings.length > 0 ? warnings : rota.warnings).map(withFlagNames),
      lines: rota.some(isKept) ? rota.filter(isKept) : [rota[0]],
      logged: rota.some(isKept) ? rota.logged.filter(isKept) : [rota.logged[0]],
    };
  };
  const fitOf = ({ values, constant }: GroupFitting) =>
    values ? { ...chosenFit(values), unit } : { values: [constant], unit };
  const inputs = {
    version: 1,
    ...doubts.length > 0 && { warnings: doubts },
    ...(groups[0].values || groups[0].constant !== undefined) && { [name]: each(fitOf) },
    ...all && { dayCv: all.rota.dayCv, arrivals: each(rotaOf) },
  };
  // A line of a rota, or a list of numbers, is kept on one line. Text never holds a raw newline.
  return JSON.stringify(inputs, null, 2).replace(
    /\{\n +"(days|from)": "[^"]*",\n[^{}]*"value": [-+.\de]+\n *\}|\[\n[-+.\de,\s]*\]/g,
    (part) => part.replace(/\n */g, " "),
  );
}

export function fitText(found: FitFindings, warnings: string[], showsRota: boolean): string {
  const { title, source, code, groupedBy, groups: [{ values }], arrivals } = found;
  const isGrouped = groupedBy !== undefined;
  const rows = isGrouped
    ? groupRows(found, groupedBy).map((row) => row.map(escapeControls))
    : values
    ? [FIT_HEADINGS, ...fitRows(values)]
    : rateRows(arrivals!);
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  const isText = (at: number) => at === 0 || rows[0][at] === "Fit";
  return [
    [
      title,
      source,
      ...values && !isGrouped ? [`${describeSample(values)}.`] : [],
      ...showsRota ? [describeLog(arrivals!)] : [],
    ],
    rows.map((row) =>
      row.map((cell, at) => isText(at) ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))
        .join("  ").trimEnd()
    ),
    warnings,
    code.split("\n"),
  ].filter((lines) => lines.length > 0).map((lines) => lines.map(escapeControls).join("\n")).join(
    "\n\n",
  );
}

/** How a model uses the file that `inputsJson` gives. */
export function inputsCode(
  { groups, arrivals }: LogFitting,
  isGrouped: boolean,
  name: string,
  file: string | undefined,
): string {
  const access = (key: string) => /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  const group = isGrouped ? access(groups[0].name) : "";
  const stream = (what: string) =>
    `random.stream(${JSON.stringify(isGrouped ? `${groups[0].name} ${what}` : what)})`;
  const path = (file ?? "inputs.json").replaceAll("\\", "/");
  const specifier = JSON.stringify(/^(\.{0,2}\/|\w:)/.test(path) ? path : `./${path}`);
  return [
    `import inputs from ${specifier} with { type: "json" };${
      file ? "" : " // Write it with --out inputs.json"
    }`,
    "// Pass it as defineModel({ inputs, ... }), and then in setup({ inputs, random }):",
    ...groups[0].values || groups[0].constant !== undefined
      ? [`${stream(name)}.sampler(inputs${access(name)}${group})`]
      : [],
    ...arrivals
      ? [
        'const scale = random.stream("days").busyDays({ cv: inputs.dayCv });',
        `${
          stream("arrivals")
        }.arrivalTimes({ rates: calendar.rates(inputs.arrivals${group}, { scale }) })`,
      ]
      : [],
  ].join("\n");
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
