import type { Chart } from "./chart.ts";
import { type Content, Markup, markup } from "./markup.ts";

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
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
