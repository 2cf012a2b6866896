import { VERSION } from "../experiment/version.ts";
import type { Chart } from "./chart.ts";
import { type Content, Markup, markup } from "./markup.ts";
import { page } from "./page.ts";

/** A table with more rows than this scrolls within the page. */
const MOST_ROWS = 60;

/** What a page has before its figures. */
export interface PageOpening {
  model: { name: string; description?: string };
  /** What was run. */
  subtitle: string;
  answer: Content;
  /** The reasons to doubt it. */
  caveats: Content[];
}

export function runPage(opening: PageOpening, body: Content, tickless = VERSION): string {
  const { model: { name, description }, subtitle, answer, caveats } = opening;
  return page(name, tickless, [
    description && markup`<p class="description">${description}</p>`,
    answer,
    caveats.map((text) => markup`<p class="caveat">${text}</p>`),
    markup`<p class="subtitle note">${subtitle}</p>\n`,
    body,
  ]);
}

export function folded(summary: string, content: Content): Content {
  return markup`<details><summary>${summary}</summary>${content}</details>`;
}

export function repeatable(
  seed: number,
  tickless: string,
  command: string | undefined,
  wasStopped = false,
): Content {
  return [
    markup`<p>Seed ${seed}, with Tickless ${tickless}.${
      command && (wasStopped
        ? " This command does all the runs that were planned:"
        : " This command repeats the run:")
    }</p>`,
    command && markup`<pre>${command}</pre>`,
  ];
}

/** `notes` stand under the caption, in small print. */
export function card(caption: string, chart: Chart, notes?: Content): Content {
  return markup`<figure><figcaption>${caption}${notes}</figcaption>${new Markup(
    chart.svg,
  )}</figure>`;
}

export function cards(content: Content[], layout?: "pairs"): Content {
  return content.length > 0 && markup`<div class="cards${layout && ` ${layout}`}">${content}</div>`;
}

/** A column whose heading has more to it than the `label` that a phone repeats in each cell. */
export interface TableColumn {
  heading: Content;
  /** Without one, its cells need no heading, and take a phone's whole width. */
  label?: string;
}

/** On a phone, only this many columns fit under their headings, unless the table `isDense`. */
const MOST_ACROSS = 2;

export function table(
  corner: string,
  rows: Content[],
  headings: (string | TableColumn)[],
  cell: (row: number, column: number) => Content,
  isDense = false,
): Content {
  const columns = headings.map((each): TableColumn =>
    typeof each === "string" ? { heading: each, label: each } : each
  );
  const isLabelled = !isDense && columns.filter(({ label }) => label).length > MOST_ACROSS;
  const head = [corner, ...columns.map(({ heading }) => heading)]
    .map((name) => markup`<th scope="col">${name}</th>`);
  const body = rows.map((name, row) => {
    const cells = columns.map(({ label }, column) =>
      markup`<td${isLabelled && label && markup` data-label="${label}"`}>${cell(row, column)}</td>`
    );
    return markup`<tr><th scope="row">${name}</th>${cells}</tr>\n`;
  });
  const classes = [
    "scroll",
    rows.length > MOST_ROWS && "long",
    columns.length < 3 && "narrow",
    isLabelled && "labelled",
    isDense && "dense",
  ].filter(Boolean).join(" ");
  return markup`<div class="${classes}"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** "3 more profiles are not drawn.", if any are not. */
export function leftOut(count: number, what: string, plural = `${what}s`): Content {
  return count > 0 &&
    markup`<p class="note">Not drawn: ${count} more ${count > 1 ? plural : what}.</p>`;
}
