import { escapeControls } from "../../checks/text.ts";
import { describeParams } from "../model/params.ts";
import { flaggedScenarios, hasManyScenarios, listedIn } from "./headline.ts";
import type { Results } from "./results.ts";
import { alignColumns, alignEstimates } from "./text_table.ts";
import { caveats, describeChance, describeRun, differenceOf, formatEstimate } from "./wording.ts";

/** The results as a table for a terminal, as `tickless run` prints them. */
export function formatResults(results: Results): string {
  const { scenarios, headline } = results;
  const inRows = headline !== undefined && hasManyScenarios(results);
  const shown = inRows ? headline : listedIn(results);
  const lines = [
    `${results.model.name}: ${describeRun(results)}`,
    ...inRows ? rowEach(results, shown) : tableEach(results, shown),
  ];
  if (scenarios.length > 1) {
    lines.push("", `Differences are from ${scenarios[0].name}; * marks those significant at 95%.`);
    lines.push(...[describeChance(results, shown) ?? []].flat());
  }
  const left = Object.keys(scenarios[0].metrics).length - shown.length;
  if (inRows && left > 0) {
    lines.push(`Not shown: ${left} more metric${left === 1 ? "" : "s"}. Choose with --metrics.`);
  }
  const notes = caveats(results);
  return [...lines, ...notes.length > 0 ? ["", ...notes] : []].map(escapeControls).join("\n");
}

function tableEach({ scenarios }: Results, shown: string[]): string[] {
  const rows = scenarios.flatMap(({ metrics }, index) => [
    ["metric", "mean", "± 95%", "n", ...index > 0 ? ["difference", "± 95%"] : []],
    ...shown.map((name) => {
      const metric = metrics[name];
      const difference = differenceOf(metric);
      return [
        name,
        ...formatEstimate(metric),
        String(metric.n),
        ...difference
          ? [...formatEstimate(difference, true), difference.significant ? "*" : ""]
          : [],
      ];
    }),
  ]);
  const lines = alignColumns(rows, (column) => [1, 3, 4].includes(column));
  return scenarios.flatMap(({ name, params }, index) => {
    const settings = describeParams(params);
    return [
      "",
      settings === "" || settings === name ? name : `${name} (${settings})`,
      ...lines.slice(index * (shown.length + 1), (index + 1) * (shown.length + 1)),
    ];
  });
}

function rowEach(results: Results, shown: string[]): string[] {
  const [{ scenarios, replications }, flagged] = [results, flaggedScenarios(results)];
  const columns = shown.map((name) => {
    const metrics = scenarios.map((scenario) => scenario.metrics[name]);
    const notes = metrics.map(({ difference, n }) =>
      (difference?.significant ? "*" : " ") + (n > 0 && n < replications ? `(n=${n})` : "")
    );
    return [name, ...alignEstimates(metrics).map((text, row) => `${text} ${notes[row]}`)];
  });
  const rows = ["scenario", ...scenarios.map(({ name }) => name)]
    .map((
      name,
      row,
    ) => [
      name,
      ...columns.map((column) => column[row]),
      row > 0 && flagged.has(name) ? `! ${flagged.get(name)}` : "",
    ]);
  return ["", ...alignColumns(rows, () => false)];
}
