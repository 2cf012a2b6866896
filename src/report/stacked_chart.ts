import { type Chart, DOUBT, pixels, Plot, shorten, WIDTH } from "./chart.ts";
import { type Content, markup } from "./markup.ts";

export interface StackedBar {
  label: string;
  /** Percentages, one for each of the chart's parts. */
  shares: number[];
  doubt?: string;
}

/** Each with the colour that reads on it. They are the same on a dark page. */
const FILLS = [
  ["#0b6fa8", "white"],
  ["#f0b43c", "black"],
  ["#b84a00", "white"],
  ["#8fd0f2", "black"],
  ["#00785a", "white"],
  ["#e3a6c8", "black"],
  ["#555d66", "white"],
  ["#c9ced4", "black"],
];
export const MOST_PARTS = FILLS.length;
const [BAR, LINE] = [22, 15];

/** A bar for each row. What does not fit inside a part is spelt out under the bar. */
export function stackedChart(title: string, parts: string[], bars: StackedBar[]): Chart {
  const scale = new Plot(10, 0, 0).xScale([0, 100], false);
  let next = 0;
  const drawn = bars.map(({ label, shares, doubt }) => {
    const top = next + LINE + 4;
    const below: [at: number, text: string][] = [];
    let sum = 0;
    const pieces = shares.map((share, at) => {
      if (!(share > 0)) return undefined;
      const [left, right] = [scale(sum), scale(sum += share)];
      const words = `${shorten(parts[at], 30)} ${percent(share)}`;
      const fits = 7 * words.length + 4 <= right - left;
      if (!fits) below.push([at, words]);
      return markup`<rect x="${left}" y="${top}" width="${
        Math.max(pixels(right - left - 1), 0.5)
      }" height="${BAR}" fill="${FILLS[at][0]}"/>${
        fits &&
        markup`<text x="${pixels((left + right) / 2)}" y="${top + 15}" text-anchor="middle" fill="${
          FILLS[at][1]
        }">${words}</text>`
      }`;
    });
    const [key, lines] = keyOf(below, top + BAR);
    next = top + BAR + LINE * (lines + (doubt ? 1 : 0)) + 4;
    return [
      markup`<text x="10" y="${top - 5}" font-weight="600">${shorten(label, 46)}</text>`,
      pieces,
      key,
      doubt && markup`<text x="10" y="${next - 6}" fill="${DOUBT}">${shorten(doubt, 56)}</text>`,
    ];
  });
  return new Plot(10, 0, next - 36).draw(title, drawn);
}

function keyOf(entries: [at: number, text: string][], top: number): [Content, lines: number] {
  let [left, lines] = [Infinity, 0];
  const key = entries.map(([at, text]) => {
    const width = 24 + 6.8 * text.length;
    if (left + width > WIDTH) [left, lines] = [10, lines + 1];
    const [x, y] = [pixels(left), top + LINE * lines];
    left += width;
    return markup`<rect x="${x}" y="${y - 10}" width="10" height="10" fill="${
      FILLS[at][0]
    }"/><text x="${x + 14}" y="${y - 1}">${text}</text>`;
  });
  return [key, lines];
}

function percent(share: number): string {
  return share < 0.1
    ? "<0.1%"
    : `${share.toFixed(share < 1 || (share > 99 && share < 100) ? 1 : 0)}%`;
}
