import { COLOURS, type Plot, shorten, WIDTH } from "./chart.ts";
import { type Content, markup } from "./markup.ts";

/** Lines differ in their dashes too, for a page printed in grey. */
const DASHES = ["none", "6 2", "2 2", "8 2 2 2", "4 4", "1 3"];
/** The longest label in a legend of two columns, and of one. */
const [SHORT, LONG] = [20, 46];

function columnsOf(lines: readonly { label: string }[]): number {
  return lines.every(({ label }) => [...label].length <= SHORT) ? 2 : 1;
}

export function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}

export function strokeOf(index: number): Content {
  return markup`fill="none" stroke="${
    colourOf(index)
  }" stroke-width="1.8" stroke-linejoin="round" stroke-dasharray="${
    DASHES[index % DASHES.length]
  }"`;
}

export function legendHeight(lines: readonly { label: string }[]): number {
  return 17 * Math.ceil(lines.length / columnsOf(lines));
}

export function legendOf(
  plot: Plot,
  lines: readonly { label: string; style?: number }[],
  isOfDots = false,
): Content {
  const columns = columnsOf(lines);
  return lines.map(({ label, style }, index) => {
    const left = plot.left + (index % columns) * (WIDTH - plot.left) / columns;
    const middle = 9 + 17 * Math.floor(index / columns);
    const mark = isOfDots
      ? markup`<circle cx="${left + 17}" cy="${middle}" r="3.5" fill="${
        colourOf(style ?? index)
      }"/>`
      : markup`<path d="M${left} ${middle}h22" ${strokeOf(style ?? index)}/>`;
    return markup`${mark}<text x="${left + 27}" y="${middle + 4}">${shorten(label, LONG)}</text>`;
  });
}
