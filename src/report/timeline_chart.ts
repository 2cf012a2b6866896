import type { Hold } from "../stats/holds.ts";
import { type Chart, type ChartOptions, COLOURS, noteChartOptions, pixels, Plot } from "./chart.ts";
import { markup } from "./markup.ts";
import { timeAxis, type TimeAxisOptions } from "./time_axis.ts";

/** Draws a row for each unit of a resource, with a bar for each hold. A notch marks an eviction, and an outlined grey bar an outage. */
export function timelineChart(
  holds: readonly Hold[],
  options: ChartOptions & TimeAxisOptions & { colour?: string; from?: number; to?: number } = {},
): Chart {
  noteChartOptions("timelineChart", options, "colour", "from", "to", "calendar", "timeUnit");
  const { yLabel = "Unit", colour = COLOURS[0] } = options;
  const units = holds.reduce((most, { unit }) => Math.max(most, unit + 1), 1);
  const row = units > 10 ? 13 : 22;
  const plot = new Plot(58, 8, 12 + Math.max(row * units, 36));
  const times = holds.flatMap(({ from, to }) => [from, to]);
  const x = plot.xScale([options.from ?? NaN, options.to ?? NaN, ...times], false);
  const topOf = (unit: number) => plot.top + 2 + row * unit;

  const labels = Array.from(
    { length: units },
    (_, unit) =>
      markup`<text x="${plot.left - 7}" y="${
        topOf(unit) + row / 2 + 3
      }" text-anchor="end">${unit}</text>`,
  );
  const bars = holds.map(({ unit, from, to, holder, evicted, outage }) => {
    const width = Math.max(pixels(x(to) - x(from) - 0.7), 0.5);
    return [
      markup`<rect x="${x(from)}" y="${topOf(unit)}" width="${width}" height="${row - 4}"${
        outage && markup` fill="#d5d9de" stroke="#39434d" stroke-dasharray="3 2"`
      }><title>${outage ? "out of service" : holder}</title></rect>`,
      evicted && markup`<path d="M${x(to)} ${topOf(unit) + 5}l-4 -7h8z" fill="#000"/>`,
    ];
  });
  return plot.draw(
    "When each unit was held",
    plot.xAxis(x, ...timeAxis(x, options)),
    plot.yLabel(yLabel),
    labels,
    markup`<g fill="${colour}">${bars}</g>`,
  );
}
