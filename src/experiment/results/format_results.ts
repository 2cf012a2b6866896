import { abridge, escapeControls } from "../../checks/text.ts";
import { describeParams } from "../model/params.ts";
import { differenceOf } from "../shared/estimate.ts";
import { Doubts } from "./doubts.ts";
import { MetricText } from "./figure_text.ts";
import { hasManyScenarios, listedIn } from "./headline.ts";
import { formatInputStudies } from "./input_wording.ts";
import type { Results } from "./results.ts";
import { alignColumns, alignEstimates } from "./text_table.ts";
import { caveats, describeChance, describeRun, isEmpty } from "./wording.ts";

/** The results as a table for a terminal, as `tickless run` prints them. */
export function formatResults(results: Results): string {
  const { scenarios, headline } = results;
  const inRows = headline !== undefined && hasManyScenarios(results);
  const shown = inRows ? headline : listedIn(results);
  const lines = [
    `${results.model.name}: ${describeRun(results)}`,
    ...isEmpty(results) ? [] : inRows ? rowEach(results, shown) : tableEach(results, shown),
  ];
  const footnotes: string[] = [];
  if (scenarios.length > 1 && !isEmpty(results)) {
    footnotes.push(`Differences are from ${scenarios[0].name}; * marks those significant at 95%.`);
    footnotes.push(...[describeChance(results, shown) ?? []].flat());
  }
  const left = Object.keys(scenarios[0].metrics).length - shown.length;
  if (inRows && left > 0) {
    footnotes.push(
      `Not shown: ${left} more metric${left === 1 ? "" : "s"}. Choose with --metrics.`,
    );
  }
  const profiles = [...new Set(scenarios.flatMap(({ profiles = {} }) => Object.keys(profiles)))];
  if (profiles.length > 0) {
    const names = abridge(profiles, 4, String).join(", ");
    footnotes.push(`Profiles, for --report or --profiles: ${names}.`);
  }
  const below = [footnotes, formatInputStudies(results).slice(1), caveats(results)].flatMap((
    notes,
  ) => notes.length > 0 ? ["", ...notes] : []);
  return [...lines, ...below].map(escapeControls).join("\n");
}

function tableEach(results: Results, shown: string[]): string[] {
  const [{ scenarios, model, headline = [] }, doubts] = [results, new Doubts(results)];
  const texts = shown.map((name) => new MetricText(model, name));
  const rest = shown.findIndex((name) => !headline.includes(name));
  const leading = rest < 0 || model.metrics === undefined ? shown.length : rest;
  const rows = scenarios.flatMap(({ name: scenario, metrics }, index) => [
    ["metric", "mean", "± 95%", "", "n", ...index > 0 ? ["difference", "± 95%"] : [], ""],
    ...shown.map((name, at) => {
      const [metric, text] = [metrics[name], texts[at]];
      const difference = differenceOf(metric);
      const { label, of, pooled } = text.description;
      const kinds = doubts.of(scenario, name);
      const notes = [
        kinds.length > 0 && `! ${kinds.join(", ")}`,
        index === 0 && (at < leading || of === undefined) && label,
        text.targetNote(metric),
      ].filter(Boolean).join("; ");
      return [
        name,
        ...text.cells(metric),
        [text.unit, pooled && "(pooled)"].filter(Boolean).join(" "),
        String(metric.n),
        ...difference ? [...text.cells(difference, true), difference.significant ? "*" : ""] : [],
        notes,
      ];
    }),
  ]);
  const lines = alignColumns(rows, (column) => [1, 4, 5].includes(column), true);
  return scenarios.flatMap(({ name, params }, index) => {
    const settings = describeParams(params);
    const table = lines.slice(index * (shown.length + 1), (index + 1) * (shown.length + 1));
    const isSplit = leading > 0 && leading < shown.length;
    return [
      "",
      settings === "" || settings === name ? name : `${name} (${settings})`,
      ...isSplit ? table.toSpliced(leading + 1, 0, "") : table,
    ];
  });
}

function rowEach(results: Results, shown: string[]): string[] {
  const [{ scenarios, replications, model }, doubts] = [results, new Doubts(results)];
  const texts = shown.map((name) => new MetricText(model, name));
  const columns = shown.map((name, at) => {
    const metrics = scenarios.map((scenario) => scenario.metrics[name]);
    const marks = metrics.map(({ difference, n }, row) =>
      (difference?.significant ? "*" : " ") +
      (doubts.of(scenarios[row].name, name).length > 0 ? "!" : "") +
      (n > 0 && n < replications ? `(n=${n})` : "")
    );
    const { unit, description: { pooled } } = texts[at];
    const about = [unit, pooled && "pooled"].filter(Boolean).join(", ");
    const cells = alignEstimates(metrics.map((metric) => texts[at].cells(metric)));
    return [
      about ? `${name} (${about})` : name,
      ...cells.map((cell, row) => `${cell} ${marks[row]}`),
    ];
  });
  const notes = scenarios.map(({ name, metrics }) => {
    const kinds = doubts.of(name, ...shown);
    const verdicts = shown.map((each, at) => texts[at].verdict(metrics[each]));
    const worst = (["missed", "too close to tell", "met"] as const).find((v) =>
      verdicts.includes(v)
    );
    const isMixed = verdicts.some((verdict) => verdict !== undefined && verdict !== worst);
    const which = isMixed ? ` (${shown.filter((_, at) => verdicts[at] === worst).join(", ")})` : "";
    return [worst && `targets: ${worst}${which}`, kinds.length > 0 && `! ${kinds.join(", ")}`]
      .filter(Boolean).join("; ");
  });
  const rows = ["scenario", ...scenarios.map(({ name }) => name)]
    .map((name, row) => [name, ...columns.map((column) => column[row]), notes[row - 1] ?? ""]);
  const legend = texts.flatMap(({ label, target }, at) => {
    const words = [label !== shown[at] && label, target && `target ${target}`].filter(Boolean);
    return words.length > 0 ? [[shown[at], words.join("; ")]] : [];
  });
  const [table, below] = [rows, legend].map((each) => alignColumns(each, () => false));
  return ["", ...table, ...below.length > 0 ? ["", ...below] : []];
}
