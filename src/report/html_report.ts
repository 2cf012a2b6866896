import { abridge } from "../checks/text.ts";
import type { Results } from "../experiment/results/results.ts";
import { caveats, describeRun } from "../experiment/results/wording.ts";
import { answerSection } from "./answer_section.ts";
import { inputSections } from "./input_sections.ts";
import { type Content, markup } from "./markup.ts";
import { folded, repeatable, runPage, table } from "./page_parts.ts";
import { groupCharts, stateCharts } from "./part_charts.ts";
import { profileSection } from "./profile_section.ts";
import { resourceSections } from "./resource_sections.ts";
import { ResultsView } from "./results_view.ts";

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
  const body = [
    answerSection(view),
    groupCharts(view),
    stateCharts(view),
    inputSections(results),
    profileSection(view),
    resourceSections(results),
    methodSection(results),
  ];
  return runPage(
    results.model.name,
    describeRun(results),
    caveats(results),
    body,
    results.tickless,
  );
}

function methodSection({ scenarios, failures, command, seed, tickless }: Results): Content {
  const params = Object.keys(scenarios[0].params);
  const names = scenarios.map(({ name }) => name);
  const value = (row: number, column: number) => String(scenarios[row].params[params[column]]);
  const failed = abridge(
    failures,
    10,
    ({ scenario, replication, message }) => `${scenario}, replication ${replication}: ${message}`,
  );
  const settings = table("Scenario", names, params, value);
  return [
    markup`<h2>How it was run</h2>`,
    params.length > 0 &&
    (names.length > 12 ? folded("The parameters of each scenario", settings) : settings),
    repeatable(seed, tickless, command),
    failed.length > 0 && markup`<h3>Failures</h3><pre>${failed.join("\n")}</pre>`,
  ];
}
