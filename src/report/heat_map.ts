import { scaleLinear, scaleLog } from "d3-scale";
import { type Chart, pixels, Plot, shorten } from "./chart.ts";
import { markup } from "./markup.ts";

export interface HeatMapCell {
  /** Indices into the labels of the axes. */
  column: number;
  row: number;
  value: number | null;
  /** Follows its value, and shows even where that does not fit. */
  mark: string;
  isBest: boolean;
  /** What a pointer on it shows. */
  title: string;
}

export interface HeatMapAxis {
  name: string;
  labels: string[];
}

/** From light to dark, so that it reads in grey and with any colour blindness. */
const SHADES = ["#eef6fb", "#9ccbe8", "#2b86c0", "#083763"];
/** Values this many times apart get a logarithmic scale, or all but the largest would look alike. */
const WIDE = 50;

/** Where there is no cell, the map is blank. */
export function heatMap(
  title: string,
  cells: HeatMapCell[],
  across: HeatMapAxis,
  up: HeatMapAxis,
  isLowDark = false,
): Chart {
  const longest = (labels: string[]) =>
    labels.reduce((most, { length }) => Math.max(most, length), 0);
  const height = Math.min(Math.max(28 * up.labels.length, 84), 260);
  const plot = new Plot(34 + 7 * Math.min(longest(up.labels), 14), 40, 40 + height);
  const [width, step] = [
    (plot.right - plot.left) / across.labels.length,
    height / up.labels.length,
  ];
  const values = cells.flatMap(({ value }) => value ?? []).sort((a, b) => a - b);
  const [min = 0, max = 0] = [values[0], values.at(-1)];
  const isWide = min > 0 && max > WIDE * min;
  const share = (isWide ? scaleLog : scaleLinear)([min, max], isLowDark ? [1, 0] : [0, 1]);
  const shade = scaleLinear([0, 1 / 3, 2 / 3, 1], SHADES);

  // Labels on only the short values would look like a pattern.
  const fits = (length: number) => step >= 12 && width >= 6.3 * length + 2;
  const isLabelled = fits(longest(values.map(brief)));
  const squares = cells.map(({ column, row, value, mark, title }) => {
    const [x, y] = [plot.left + column * width, plot.bottom - (row + 1) * step];
    const gap = Math.min(width, step) > 6 ? 1 : 0;
    const text = `${value === null ? "no data" : brief(value)}${mark}`;
    const label = isLabelled && fits(text.length) ? text : step >= 8 && width >= 5 && mark;
    return [
      markup`<rect x="${pixels(x)}" y="${pixels(y)}" width="${
        pixels(width - gap) || 0.1
      }" height="${pixels(step - gap) || 0.1}" fill="${
        value === null ? "#d5d9de" : shade(share(value))
      }"><title>${title}</title></rect>`,
      label &&
      markup`<text x="${pixels(x + width / 2)}" y="${pixels(y + step / 2 + 3.5)}" fill="${
        value !== null && share(value) > 0.55 ? "white" : "black"
      }" pointer-events="none">${label}</text>`,
    ];
  });
  const room = Math.min(longest(across.labels), 12);
  const hasText = across.labels.length <= 12 && across.labels.some((label) => Number.isNaN(+label));
  const every = hasText ? 1 : Math.ceil((7 * room + 8) / width);
  const columns = across.labels.map((label, at) =>
    at % every === 0 &&
    markup`<text x="${pixels(plot.left + (at + 0.5) * width)}" y="${
      plot.bottom + 15
    }" text-anchor="middle">${shorten(label, hasText ? Math.floor(width / 7) : room)}</text>`
  );
  const rows = up.labels.map((label, at) =>
    at % Math.ceil(15 / step) === 0 &&
    markup`<text x="${plot.left - 6}" y="${
      pixels(plot.bottom - (at + 0.5) * step + 4)
    }" text-anchor="end">${shorten(label, 14)}</text>`
  );
  const key = Array.from(
    { length: 20 },
    (_, at) =>
      markup`<rect x="${130 + 6 * at}" y="9" width="6.5" height="12" fill="${
        shade(isLowDark ? 1 - at / 19 : at / 19)
      }"/>`,
  );
  return plot.draw(
    `${title} by ${across.name} and ${up.name}`,
    markup`<g font-size="11" text-anchor="middle">${squares}</g>`,
    cells.filter(({ isBest }) => isBest).map(({ column, row }) =>
      markup`<rect x="${pixels(plot.left + column * width)}" y="${
        pixels(plot.bottom - (row + 1) * step)
      }" width="${pixels(width - 1)}" height="${
        pixels(step - 1)
      }" fill="none" stroke="#d55e00" stroke-width="3"/>`
    ),
    columns,
    rows,
    markup`<text x="${(plot.left + plot.right) / 2}" y="${plot.bottom + 35}" text-anchor="middle">${
      shorten(across.name, 44)
    }</text>`,
    plot.yLabel(up.name),
    values.length > 0 && [
      key,
      markup`<text x="124" y="19" text-anchor="end">${brief(min)}</text><text x="256" y="19">${
        brief(max)
      }${isWide && " (log scale)"}</text>`,
    ],
  );
}

function brief(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e7 || (size > 0 && size < 1e-4)) return value.toExponential(1);
  return String(size >= 100 ? Math.round(value) : Number(value.toPrecision(size < 0.1 ? 2 : 3)));
}
