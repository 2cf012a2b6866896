import { area, line } from "d3-shape";
import type { Point } from "../experiment/results/details.ts";
import { type Chart, type ChartOptions, noteChartOptions, Plot } from "./chart.ts";
import { colourOf, legendHeight, legendOf, strokeOf } from "./legend.ts";
import { markup } from "./markup.ts";
import { timeAxis, type TimeAxisOptions } from "./time_axis.ts";

/** One line of a {@linkcode timeChart}. */
export interface Series {
  /** Its name in the legend. */
  label: string;
  /** In order of time. With `low` and `high`, the line has a band. */
  points: readonly Point[];
}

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
  options: ChartOptions & TimeAxisOptions & { warmUp?: number } = {},
): Chart {
  noteChartOptions("timeChart", options, "warmUp", "calendar", "timeUnit");
  const { yLabel = "Value", warmUp = 0 } = options;
  const top = 12 + (series.length > 1 ? legendHeight(series) : 0);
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

  const shaded = Math.min(x(warmUp), plot.right) - plot.left;
  return plot.draw(
    `${yLabel} over time`,
    warmUp > 0 &&
      markup`<rect x="${plot.left}" y="${top}" width="${shaded}" height="170" fill="#e9ecef"/>`,
    plot.yAxis(y, yLabel),
    plot.xAxis(x, ...timeAxis(x, options)),
    series.map(({ points }, i) =>
      markup`<path d="${band(points) ?? ""}" fill="${colourOf(i)}" opacity="0.16"/>`
    ),
    series.map(({ points }, i) => markup`<path d="${mean(points) ?? ""}" ${strokeOf(i)}/>`),
    warmUp > 0 && markup`<text x="${plot.left + 3}" y="${top + 12}" font-size="10">warm-up</text>`,
    series.length > 1 && legendOf(plot, series),
  );
}
