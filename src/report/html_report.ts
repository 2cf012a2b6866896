import { abridge } from "../checks/text.ts";
import type { Results } from "../experiment/results/results.ts";
import { caveats, describeRun } from "../experiment/results/wording.ts";
import { answerSection } from "./answer_section.ts";
import { type Content, Markup, markup } from "./markup.ts";
import { table } from "./page_parts.ts";
import { PAGE_STYLE } from "./page_style.ts";
import { resourceSections } from "./resource_sections.ts";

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
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="generator" content="Tickless ${results.tickless}">
<meta name="tickless-report-version" content="1">
<title>${results.model.name}</title>
<style>${new Markup(PAGE_STYLE)}</style>
</head>
<body>
<h1>${results.model.name}</h1>
<p>${describeRun(results)}</p>
${caveats(results).map((text) => markup`<p class="caveat">${text}</p>`)}
${answerSection(results)}
${resourceSections(results)}
${methodSection(results)}
</body>
</html>
`.text;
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
  return [
    markup`<h2>How it was run</h2>`,
    params.length > 0 && table("Scenario", names, params, value),
    markup`<p>Seed ${seed}, with Tickless ${tickless}.${
      command && " This command repeats the run:"
    }</p>`,
    command && markup`<pre>${command}</pre>`,
    failed.length > 0 && markup`<h3>Failures</h3><pre>${failed.join("\n")}</pre>`,
  ];
}
