import { area, line } from "d3-shape";
import type { Point } from "../experiment/results/details.ts";
import {
  type Chart,
  type ChartOptions,
  DOUBT,
  HALO,
  noteChartOptions,
  Plot,
  reachOf,
  shorten,
} from "./chart.ts";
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
  return drawLines(series.map(({ label, points }) => ({ label, points })), options);
}

/** @internal A line as a report draws it. A point whose mean is `NaN` leaves a gap. */
export interface StyledSeries extends Series {
  /** Which colour and dashes it has, if not those of its place. */
  style?: number;
  /** Then it leaves the chart, if it would flatten the others. */
  neverSettles?: boolean;
}

/** @internal */
export interface LineOptions extends ChartOptions, TimeAxisOptions {
  warmUp?: number;
  targets?: number[];
  capacity?: number;
  /** An axis of its own, such as the hours of a day. */
  axis?: { from: number; to: number; label: string; ticks?: [time: number, text: string][] };
  /** What a screen reader says. */
  title?: string;
}

/** With no more points than this, each has a dot. */
const MOST_DOTS = 14;

/** @internal */
export function drawLines(given: readonly StyledSeries[], options: LineOptions): Chart {
  const { yLabel = "Value", warmUp = 0, targets = [], capacity, axis } = options;
  const valuesOf = (some: readonly StyledSeries[]) =>
    some.flatMap(({ points }) => points).flatMap((
      { mean, low = mean, high = mean },
    ) => [low, mean, high]);
  const settled = valuesOf(given.filter(({ neverSettles }) => !neverSettles));
  const reach = settled.length > 0 ? reachOf([...targets, capacity ?? 0, ...settled]) : Infinity;
  const off = given.filter((each) => valuesOf([each]).some((value) => Math.abs(value) > reach));
  const hasLegend = given.length > 1 || given.some(({ style }) => style !== undefined);
  const top = 12 + (hasLegend ? legendHeight(given) : 0) + 15 * off.length;
  const plot = new Plot(54, top, top + 170);
  const all = given.flatMap(({ points }) => points);
  const x = plot.xScale(
    axis ? [axis.from, axis.to] : [...warmUp > 0 ? [0] : [], ...all.map(({ time }) => time)],
    false,
  );
  const y = plot.yScale([
    0,
    ...targets,
    capacity ?? 0,
    ...valuesOf(given.filter((each) => !off.includes(each))),
  ]);
  const [least, most] = y.domain();
  const series = given.map((each): StyledSeries =>
    !off.includes(each) ? each : {
      ...each,
      points: each.points.map(({ time, mean }) => ({
        time,
        mean: mean < least || mean > most ? NaN : mean,
      })),
    }
  );
  const across = ({ time }: Point) => x(time);
  const isThere = (point: Point | undefined) => point !== undefined && !Number.isNaN(point.mean);
  const band = area(across, (p: Point) => y(p.low ?? p.mean), (p: Point) => y(p.high ?? p.mean))
    .defined(isThere);
  const mean = line(across, (p: Point) => y(p.mean)).defined(isThere);
  const styled = series.map(({ points, style }, index) => [points, style ?? index] as const);

  const shaded = Math.min(x(warmUp), plot.right) - plot.left;
  return plot.draw(
    options.title ?? `${yLabel} over time`,
    warmUp > 0 &&
      markup`<rect x="${plot.left}" y="${top}" width="${shaded}" height="170" fill="#e9ecef"/>`,
    plot.yAxis(y, yLabel),
    axis ? plot.xAxis(x, axis.label, axis.ticks) : plot.xAxis(x, ...timeAxis(x, options)),
    styled.map(([points, style]) =>
      points.some(({ low, high }) => low !== high) &&
      markup`<path d="${band(points) ?? ""}" fill="${colourOf(style)}" opacity="${
        series.length > 2 ? 0.1 : 0.18
      }"/>`
    ),
    styled.map(([points, style]) => [
      markup`<path d="${mean(points) ?? ""}" ${strokeOf(style)}/>`,
      // A point with no neighbour would not show.
      points.filter((point, at) =>
        isThere(point) &&
        ((axis && points.length <= MOST_DOTS) || ![points[at - 1], points[at + 1]].some(isThere))
      ).map((point) =>
        markup`<circle cx="${across(point)}" cy="${y(point.mean)}" r="2.5" fill="${
          colourOf(style)
        }"/>`
      ),
    ]),
    plot.levels(targets.map(y), "target"),
    capacity !== undefined && plot.levels([y(capacity)], "full"),
    warmUp > 0 && markup`<text x="${plot.left + 3}" y="${top + 12}" ${HALO}>warm-up</text>`,
    off.map(({ label }, at) =>
      markup`<text x="${plot.left}" y="${
        top - 9 - 15 * (off.length - 1 - at)
      }" fill="${DOUBT}">Off the chart: ${shorten(label, 36)}</text>`
    ),
    hasLegend && legendOf(plot, series),
  );
}
