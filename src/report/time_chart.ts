import { area, line } from "d3-shape";
import type { Point } from "../experiment/results/details.ts";
import {
  type Chart,
  type ChartOptions,
  COLOURS,
  noteChartOptions,
  Plot,
  shorten,
  WIDTH,
} from "./chart.ts";
import { markup } from "./markup.ts";

/** One line of a {@linkcode timeChart}. */
export interface Series {
  /** Its name in the legend. */
  label: string;
  /** In order of time. With `low` and `high`, the line has a band. */
  points: readonly Point[];
}

/** Lines differ in their dashes too, for a page printed in grey. */
const DASHES = ["none", "6 2", "2 2", "8 2 2 2", "4 4", "1 3"];
/** The longest label in a legend of two columns, and of one. */
const [SHORT, LONG] = [22, 50];

/**
 * Draws values over time, with the time before `warmUp` shaded.
 *
 * @example
 * ```ts
 * import { timeChart } from "@tickless/sim/report";
 *
 * const points = [0, 3, 4, 4].map((mean, time) => ({ time, mean }));
 * const chart = timeChart([{ label: "queue", points }], { yLabel: "Waiting", warmUp: 1 });
 * console.log(chart.svg.length);
 * ```
 */
export function timeChart(
  series: readonly Series[],
  options: ChartOptions & { warmUp?: number } = {},
): Chart {
  noteChartOptions("timeChart", options, "warmUp");
  const { xLabel = "Time", yLabel = "Value", warmUp = 0 } = options;
  const columns = series.every(({ label }) => [...label].length <= SHORT) ? 2 : 1;
  const top = 12 + (series.length > 1 ? 17 * Math.ceil(series.length / columns) : 0);
  const plot = new Plot(58, top, top + 170);
  const all = series.flatMap(({ points }) => points);
  const x = plot.xScale([...warmUp > 0 ? [0] : [], ...all.map(({ time }) => time)], false);
  const y = plot.yScale([
    0,
    ...all.flatMap(({ mean, low = mean, high = mean }) => [low, mean, high]),
  ]);
  const across = ({ time }: Point) => x(time);
  const band = area(across, (p: Point) => y(p.low ?? p.mean), (p: Point) => y(p.high ?? p.mean));
  const mean = line(across, (p: Point) => y(p.mean));
  const colour = (index: number) => COLOURS[index % COLOURS.length];
  const stroke = (index: number) =>
    markup`fill="none" stroke="${
      colour(index)
    }" stroke-width="1.8" stroke-linejoin="round" stroke-dasharray="${
      DASHES[index % DASHES.length]
    }"`;

  const shaded = Math.min(x(warmUp), plot.right) - plot.left;
  const legend = series.map(({ label }, index) => {
    const left = plot.left + (index % columns) * (WIDTH - plot.left) / columns;
    const middle = 9 + 17 * Math.floor(index / columns);
    return markup`<path d="M${left} ${middle}h22" ${stroke(index)}/><text x="${left + 27}" y="${
      middle + 4
    }">${shorten(label, LONG)}</text>`;
  });
  return plot.draw(
    `${yLabel} over time`,
    warmUp > 0 &&
      markup`<rect x="${plot.left}" y="${top}" width="${shaded}" height="170" fill="#e9ecef"/>`,
    plot.yAxis(y, yLabel),
    plot.xAxis(x, xLabel),
    series.map(({ points }, i) =>
      markup`<path d="${band(points) ?? ""}" fill="${colour(i)}" opacity="0.16"/>`
    ),
    series.map(({ points }, i) => markup`<path d="${mean(points) ?? ""}" ${stroke(i)}/>`),
    warmUp > 0 && markup`<text x="${plot.left + 3}" y="${top + 12}" font-size="10">warm-up</text>`,
    series.length > 1 && legend,
  );
}
