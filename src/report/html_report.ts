import { abridge } from "../checks/text.ts";
import { describeSkipped } from "../experiment/model/where.ts";
import type { Results } from "../experiment/results/results.ts";
import { describeChance, describeLength } from "../experiment/results/wording.ts";
import { answerOf } from "./answer.ts";
import { caveatsOf, warningsInFull } from "./caveats.ts";
import { detailSections } from "./detail_sections.ts";
import { shortNumbers } from "./fault_words.ts";
import { inputSections } from "./input_sections.ts";
import { type Content, markup } from "./markup.ts";
import { folded, repeatable, runPage, table } from "./page_parts.ts";
import { groupCharts, stateCharts } from "./part_charts.ts";
import { profileSection } from "./profile_section.ts";
import { resultsSection, shownIn } from "./results_section.ts";
import { ResultsView, valueText } from "./results_view.ts";
import { describeRuns } from "./run_words.ts";
import { spreadCharts } from "./spread_charts.ts";

/**
 * The results as one self-contained HTML page, with no script and no network. For the pictures of
 * each watched resource, run the experiment with `details: true`.
 *
 * @example
 * ```ts ignore
 * import { experiment } from "@tickless/sim/experiment";
 * import { htmlReport } from "@tickless/sim/report";
 *
 * const results = await experiment("model.ts", { details: true });
 * await Deno.writeTextFile("report.html", htmlReport(results));
 * ```
 */
export function htmlReport(results: Results): string {
  const view = new ResultsView(results);
  const opening = {
    model: results.model,
    subtitle: [`From ${describeRuns(results)}.`, ...describeSkipped(results.skipped)].join(" "),
    answer: answerOf(view),
    caveats: caveatsOf(view),
  };
  return runPage(opening, [
    resultsSection(view),
    groupCharts(view),
    stateCharts(view),
    spreadCharts(view),
    inputSections(view),
    profileSection(view),
    detailSections(view),
    methodSection(view),
  ], results.tickless);
}

function methodSection(view: ResultsView): Content {
  const { results, results: { scenarios, failures, command, seed, tickless, model } } = view;
  const params = Object.keys(scenarios[0].params);
  const settings = table(
    "Option",
    // The name as given is the one in the CSV, the JSON and a page's pins.
    scenarios.map((
      each,
    ) => [
      view.nameOf(each),
      view.nameOf(each) !== each.name && markup`<small> ${each.name}</small>`,
    ]),
    params.map((name) => view.labelOf(name)),
    (row, column) => valueText(scenarios[row].params[params[column]]),
  );
  const failed = abridge(
    failures,
    10,
    ({ scenario, replication, message }) => `${scenario}, replication ${replication}: ${message}`,
  );
  return [
    markup`<h2>How it was run</h2>
<p>Each run is a replication ${
      describeLength(model)
    }. A margin is half of a 95% confidence interval, from Student's t.${
      scenarios.length > 1 &&
      markup` The options meet the same random numbers, and a difference counts as more than chance if its own interval leaves out 0. ${
        describeChance(results, shownIn(view))
      }`
    }${
      view.ranking.targets.length > 0 &&
      " A target counts as met or missed only if the whole interval is on that side."
    }</p>`,
    params.length > 0 &&
    (scenarios.length > 12 ? folded("The settings of each option", settings) : settings),
    repeatable(seed, tickless, command, results.interrupted),
    warningsInFull(results.warnings ?? [], scenarios.length),
    failed.length > 0 &&
    folded(
      "The errors, for the model's author",
      markup`<pre>${shortNumbers(failed.join("\n"))}</pre>`,
    ),
  ];
}
