import type { Estimate } from "../experiment/shared/estimate.ts";
import { formatEstimate } from "../experiment/results/wording.ts";
import { VERSION } from "../experiment/version.ts";
import type { Chart } from "./chart.ts";
import { type Content, Markup, markup } from "./markup.ts";
import { page } from "./page.ts";

/** A table with more rows than this scrolls within the page. */
const MOST_ROWS = 60;
/** Of these caveats, the rest are folded away, so that the results stay in sight. */
const MOST_CAVEATS = 4;

/** A page that opens with what was run, and the reasons to doubt it. */
export function runPage(
  title: string,
  subtitle: string,
  caveats: string[],
  body: Content,
  tickless = VERSION,
): string {
  // The first of each kind stays in sight.
  const kindOf = (text: string) => /^Warning \(.*?\)/.exec(text)?.[0] ?? text;
  const isShown = (text: string, at: number) =>
    caveats.length <= MOST_CAVEATS ||
    caveats.findIndex((each) => kindOf(each) === kindOf(text)) === at;
  const [shown, rest] = [true, false].map((is) =>
    caveats.filter((text, at) => isShown(text, at) === is).map((text) =>
      markup`<p class="caveat">${text}</p>`
    )
  );
  const more = rest.length > 0 && folded(`${rest.length} more of these kinds`, rest);
  return page(title, tickless, markup`<p>${subtitle}</p>\n${shown}${more}\n${body}`);
}

export function folded(summary: string, content: Content): Content {
  return markup`<details><summary>${summary}</summary>${content}</details>`;
}

export function repeatable(seed: number, tickless: string, command: string | undefined): Content {
  return [
    markup`<p>Seed ${seed}, with Tickless ${tickless}.${
      command && " This command repeats the run:"
    }</p>`,
    command && markup`<pre>${command}</pre>`,
  ];
}

export function unbroken([mean, halfWidth]: string[]): Content {
  return markup`<span>${mean.replace(/^-/, "−")}</span> <span>${halfWidth}</span>`;
}

export function estimateCell(estimate: Estimate): Content {
  return unbroken(formatEstimate(estimate));
}

export function card(caption: string, chart: Chart): Content {
  return markup`<figure><figcaption>${caption}</figcaption>${new Markup(chart.svg)}</figure>`;
}

export function table(
  corner: string,
  rows: string[],
  columns: string[],
  cell: (row: number, column: number) => Content,
): Content {
  const head = [corner, ...columns].map((name) => markup`<th scope="col">${name}</th>`);
  const body = rows.map((name, row) => {
    const cells = columns.map((_, column) => markup`<td>${cell(row, column)}</td>`);
    return markup`<tr><th scope="row">${name}</th>${cells}</tr>\n`;
  });
  return markup`<div class="scroll${rows.length > MOST_ROWS && " long"}${
    columns.length < 3 && " narrow"
  }"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
