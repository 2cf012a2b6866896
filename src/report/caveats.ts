// What stands between a report's answer and its figures: each reason for doubt, in plain words.

import type { Warning } from "../experiment/shared/warning.ts";
import { describeWarnings } from "../experiment/results/wording.ts";
import { hasWords, meaningOf } from "./doubt_words.ts";
import { briefFault, shortNumbers } from "./fault_words.ts";
import { type Content, markup } from "./markup.ts";
import type { ResultsView } from "./results_view.ts";
import { describeRuns } from "./run_words.ts";
import { bold, counted, listOf, term } from "./sentences.ts";

const MOST_FAILING = 4;
const MOST_NOTICES = 3;

export function caveatsOf(view: ResultsView): Content[] {
  const { results, results: { warnings = [], interrupted, precision }, scenarios } = view;
  const names = new Map(scenarios.map((each) => [each.name, view.nameOf(each)]));
  return [
    interrupted && `It was stopped early. These figures are from ${describeRuns(results)}.`,
    ...failuresOf(view),
    ...plainWarnings(warnings, scenarios.length, {
      nameOf: (name) => names.get(name) ?? name,
      labelOf: (metric) => view.text(metric).label,
      leading: view.leading,
    }),
    ...precision.filter(({ met }) => !met).map(({ metric, target }) =>
      markup`${term(view.text(metric).label)} is not yet known to within ${
        Number((100 * target).toPrecision(12))
      }%, as was asked.`
    ),
  ].filter(Boolean);
}

function failuresOf(view: ResultsView): Content[] {
  const messages = new Map(view.results.failures.toReversed().map((f) => [f.scenario, f.message]));
  const failing = view.scenarios.filter(({ name }) => messages.has(name));
  const rest = failing.slice(MOST_FAILING).map((each) => view.nameOf(each));
  return [
    ...failing.slice(0, MOST_FAILING).map((scenario) =>
      markup`${
        bold(
          `! ${view.scenarios.length > 1 ? `${view.nameOf(scenario)}: ` : ""}${
            view.failuresOf(scenario)
          }.`,
        )
      } ${
        scenario.replications.length > 0 &&
        `Its figures are from the other ${scenario.replications.length}, which can flatter them. `
      }${briefFault(messages.get(scenario.name)!)}`
    ),
    rest.length > 0 &&
    markup`Runs failed in ${counted(rest.length, "more option")}: ${listOf(rest)}.`,
  ];
}

interface Wording {
  nameOf(scenario: string): string;
  labelOf(metric: string): string;
  leading: string[];
}

/** A sentence for each kind. One that only a model's author can act on keeps its own words. */
export function plainWarnings(warnings: Warning[], all: number, words: Wording): Content[] {
  const kinds = [...new Set(warnings.map(({ kind }) => kind))].filter(hasWords);
  return [
    ...kinds.map((kind) => {
      const own = warnings.filter((each) => each.kind === kind);
      const names = [...new Set(own.map(({ scenario }) => scenario))];
      const metrics = [...new Set(own.flatMap(({ metrics = [] }) => metrics))]
        .sort((a, b) => +words.leading.includes(b) - +words.leading.includes(a));
      // What is said against an input is stored with the first scenario, and holds for all.
      const where = names.length === all || kind === "input"
        ? "Take care"
        : names.length > 4
        ? `In ${counted(names.length, "option")}`
        : markup`In ${listOf(names.map(words.nameOf))}`;
      const [, fault] = kind === "failed" && /--replay \d+[^:]*: ([^]*)/.exec(own[0].message) || [];
      return markup`${bold(["! ", where, ":"])} ${meaningOf(kind)}.${
        kind === "input" && ` ${noticesIn(own)}`
      }${fault && ` ${briefFault(fault)}`}${
        metrics.length > 0 &&
        markup` That puts in doubt ${listOf(metrics.map((name) => term(words.labelOf(name))))}.`
      }`;
    }),
    ...describeWarnings(warnings.filter(({ kind }) => !hasWords(kind)), all).map(shortNumbers),
  ];
}

/** Only its own words say which file or fit a warning of the kind "input" is about. */
function noticesIn(warnings: Warning[]): string {
  const all = [...new Set(warnings.map(({ message }) => message))];
  const rest = all.length - MOST_NOTICES;
  return all.slice(0, MOST_NOTICES).map(shortNumbers).join(" ") +
    (rest > 0 ? ` See "The warnings in full" for ${rest} more.` : "");
}

/** The words of those that `plainWarnings` retold, with their cures. */
export function warningsInFull(warnings: Warning[], all: number): Content {
  const lines = describeWarnings(warnings.filter(({ kind }) => hasWords(kind)), all);
  return lines.length > 0 && [
    markup`<h3>The warnings in full</h3>`,
    lines.map((line) => markup`<p class="note">${shortNumbers(line)}</p>`),
  ];
}
