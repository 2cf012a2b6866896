// Input uncertainty and `vary` in words and rows, for the terminal and the report alike.

import { show } from "../../checks/text.ts";
import { isWithin } from "../model/inputs.ts";
import type { Estimate, Metric } from "../shared/estimate.ts";
import { withUnit } from "./descriptions.ts";
import { MetricText } from "./figure_text.ts";
import type { Results } from "./results.ts";
import { metricAt, rankedFor, type Sensitivity, settingOf, type VariedEnd } from "./sensitivity.ts";
import { alignColumns } from "./text_table.ts";

/** "12.1 to 30.4 minutes", to the second digit of its reach. */
export function overallText(
  text: MetricText,
  { overall }: Pick<Estimate, "overall">,
  signed = false,
): string {
  if (overall === undefined) return "";
  const halfWidth = (overall.high - overall.low) / 2;
  const [low, high] = [overall.low, overall.high].map((mean) =>
    text.cells({ mean, halfWidth }, signed)[0]
  );
  return /^\p{Sc}$/u.test(text.unit)
    ? `${withUnit(low, text.unit)} to ${withUnit(high, text.unit)}`
    : withUnit(`${low} to ${high}`, text.unit);
}

export function describeUncertainty({ inputUncertainty }: Results): string {
  return `With the inputs drawn anew ${inputUncertainty!.draws} times, as other data of the same ` +
    "size might have given them";
}

/** Below a header, a row for each leading metric of each scenario. */
export function uncertaintyRows({ scenarios, model, headline = [] }: Results): string[][] {
  const ifSeveral = (...cells: string[]) => scenarios.length > 1 ? cells : [];
  return [
    [
      "metric",
      ...ifSeveral("scenario"),
      "overall 95%",
      "due to the data",
      "most to",
      ...ifSeveral("overall difference", "its sign"),
    ],
    ...headline.flatMap((name) => {
      const text = new MetricText(model, name);
      return scenarios.map(({ name: scenario, metrics: { [name]: metric } }) => [
        name,
        ...ifSeveral(scenario),
        overallText(text, metric) || "no data",
        metric.overall ? `${Math.round(100 * metric.overall.inputShare)}%` : "",
        metric.overall?.mostFrom ?? "",
        ...ifSeveral(overallText(text, metric.difference ?? {}, true), signOf(metric)),
      ]);
    }),
  ];
}

function signOf({ difference }: Metric): string {
  const { low, high } = difference?.overall ?? { low: 0, high: 0 };
  return low === high ? "" : low > 0 || high < 0 ? "holds" : "is in doubt";
}

/** Whether more data or more replications would help the first metric that has an overall interval. */
export function adviceOn(
  { scenarios: [{ metrics }], headline = [], inputUncertainty }: Results,
): string {
  if (inputUncertainty!.unused) {
    return "These leave out inputs that the model did not use: see the warning.";
  }
  const name = headline.find((each) =>
    metrics[each].overall && metrics[each].overall.high > metrics[each].overall.low
  );
  if (name === undefined) {
    return headline.every((each) => metrics[each].overall)
      ? "Neither the data nor the runs leave any doubt about these figures."
      : "An overall interval takes two replications or more, and 20 draws that give a value.";
  }
  const { inputShare, mostFrom } = metrics[name].overall!;
  const size = inputUncertainty!.inputs.filter((input) => isWithin(input.name, mostFrom ?? ""))
    .reduce((total, { size = 0 }) => total + size, 0);
  const source = mostFrom === undefined
    ? "No one input stands out."
    : `The input that adds most is ${show(mostFrom)}${size ? `, from ${size} observations` : ""}.`;
  return `For ${name}, ${whatHelps(inputShare, "replications")}. ${source}`;
}

export function whatHelps(inputShare: number, runs: string): string {
  if (inputShare > 2 / 3) return `more data would help, and more ${runs} would do little`;
  if (inputShare < 1 / 3) return `more ${runs} would help, and more data would do little`;
  return `more data and more ${runs} would both help`;
}

/** Below a header, a row for each thing that was varied, the widest swing first. */
export function sensitivityRows({ model, sensitivity }: Results, name: string): string[][] {
  const text = new MetricText(model, name);
  const cellsOf = (varied: Sensitivity, end: VariedEnd) => {
    const difference = metricAt(end, name)?.difference;
    const doubts = end.doubts?.filter(({ metrics }) => metrics.includes(name)) ?? [];
    const marks = [
      difference?.significant && "*",
      ...new Set(doubts.map(({ kind }) => `! ${kind}`)),
    ];
    const change = difference ? text.cells(difference, true) : ["not run"];
    return [settingOf(varied, end), [...change, ...marks].filter(Boolean).join(" ")];
  };
  return [
    ["varied", "down to", "change", "up to", "change"],
    ...rankedFor(sensitivity!, name)
      .map((each) => [each.name, ...cellsOf(each, each.down), ...cellsOf(each, each.up)]),
  ];
}

function describeVaried({ model, scenarios }: Results, name: string): string {
  const where = scenarios.length > 1 ? ` in ${scenarios[0].name}` : "";
  return `What moves ${name}${where}, from ${
    new MetricText(model, name).estimate(scenarios[0].metrics[name])
  }`;
}

export const ONE_AT_A_TIME =
  "Each is varied alone, on the same random numbers; * marks a change that is significant at 95%.";

/** The lines that follow a table of results. */
export function formatInputStudies(results: Results): string[] {
  const table = (
    title: string,
    rows: string[][],
  ) => ["", `${title}:`, ...alignColumns(rows, () => false)];
  return [
    ...results.inputUncertainty
      ? [...table(describeUncertainty(results), uncertaintyRows(results)), adviceOn(results)]
      : [],
    ...results.sensitivity
      ? [
        ...results.headline!.flatMap((name) =>
          table(describeVaried(results, name), sensitivityRows(results, name))
        ),
        ONE_AT_A_TIME,
      ]
      : [],
  ];
}
