import type { Bin } from "../stats/sketch.ts";
import { type Chart, type ChartOptions, COLOURS, noteChartOptions, pixels, Plot } from "./chart.ts";
import { markup } from "./markup.ts";

/**
 * Draws the bins of `tally.histogram()` or `level.histogram()` as bars. Give charts that are
 * to be compared the same `yMax`.
 *
 * @example
 * ```ts
 * import { Tally } from "@tickless/sim";
 * import { histogramChart } from "@tickless/sim/report";
 *
 * const wait = new Tally();
 * for (const minutes of [0, 1, 1, 2, 7]) wait.record(minutes);
 * console.log(histogramChart(wait.histogram(), { xLabel: "Wait (minutes)" }).svg.length);
 * ```
 */
export function histogramChart(
  bins: readonly Bin[],
  options: ChartOptions & { colour?: string; yMax?: number } = {},
): Chart {
  noteChartOptions("histogramChart", options, "colour", "yMax");
  const { xLabel = "Value", yLabel = "Count", colour = COLOURS[0] } = options;
  const plot = new Plot(58, 10, 150);
  const x = plot.xScale(bins.flatMap(({ from, to }) => [from, to]), false);
  const y = plot.yScale([0, options.yMax ?? 0, ...bins.map(({ count }) => count)]);
  const bars = bins.filter(({ count }) => count > 0).map(({ from, to, count }) => {
    // A rare value must still show.
    const height = Math.max(pixels(plot.bottom - y(count)), 1);
    const width = Math.max(pixels(x(to) - x(from) - 1), 2);
    return markup`<rect x="${x(from)}" y="${
      pixels(plot.bottom - height)
    }" width="${width}" height="${height}"/>`;
  });
  return plot.draw(
    `Histogram of ${xLabel}`,
    plot.yAxis(y, yLabel),
    plot.xAxis(x, xLabel),
    markup`<g fill="${colour}">${bars}</g>`,
  );
}
