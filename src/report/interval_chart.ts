import {
  type Chart,
  type ChartOptions,
  COLOURS,
  INK,
  noteChartOptions,
  Plot,
  shorten,
} from "./chart.ts";
import { markup } from "./markup.ts";

/** One row of an {@linkcode intervalChart}. A scenario's metric with a `label` added is one. */
export interface Interval {
  /** What the row stands for. */
  label: string;
  /** `null` shows as "no data". */
  mean: number | null;
  /** The bar reaches this far to each side. */
  halfWidth: number | null;
}

const ROW = 24;

/**
 * Draws means as dots, with their intervals as bars.
 *
 * @example
 * ```ts
 * import { intervalChart } from "@tickless/sim/report";
 *
 * const chart = intervalChart([
 *   { label: "2 tills", mean: 4.4, halfWidth: 0.6 },
 *   { label: "3 tills", mean: 1.2, halfWidth: 0.2 },
 * ], { xLabel: "Mean wait (minutes)" });
 * console.log(chart.svg.length);
 * ```
 */
export function intervalChart(rows: readonly Interval[], options: ChartOptions = {}): Chart {
  noteChartOptions("intervalChart", options);
  const { xLabel = "Mean", yLabel = "" } = options;
  const longest = rows.reduce((most, { label }) => Math.max(most, shorten(label, 20).length), 0);
  const plot = new Plot((yLabel ? 36 : 16) + 7 * longest, 4, 8 + ROW * rows.length);
  const ends = ({ mean, halfWidth }: Interval) =>
    mean === null ? [] : [mean - (halfWidth ?? 0), mean + (halfWidth ?? 0)];
  const x = plot.xScale(rows.flatMap(ends), true);

  const marks = rows.map((row, index) => {
    const y = plot.top + 2 + ROW * (index + 0.5);
    const colour = rows.length <= COLOURS.length ? COLOURS[index] : INK;
    const [low, high] = ends(row).map(x);
    return [
      markup`<text x="${plot.left - 10}" y="${y + 4}" text-anchor="end">${
        shorten(row.label, 20)
      }</text>`,
      row.mean === null
        ? markup`<text x="${plot.left + 6}" y="${y + 4}" font-style="italic">no data</text>`
        : markup`<path d="M${low} ${
          y - 5
        }v10m0 -5H${high}m0 -5v10" stroke="${colour}" stroke-width="2" fill="none"/>
<circle cx="${x(row.mean)}" cy="${y}" r="4" fill="${colour}"/>`,
    ];
  });
  return plot.draw(xLabel, plot.xAxis(x, xLabel), plot.yLabel(yLabel), marks);
}
