import {
  type Chart,
  type ChartOptions,
  COLOURS,
  DOUBT,
  HALO,
  INK,
  noteChartOptions,
  Plot,
  reachOf,
  shorten,
  WIDTH,
} from "./chart.ts";
import { type Content, markup } from "./markup.ts";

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
/** A label of this many characters fits beside its row, and one of a few more if it is squeezed. */
const [FITS, SQUEEZED] = [20, 24];
/** If any is longer, each stands above its row, in lines of this many. */
const LINE = 54;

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
  const plain = rows.map(({ label, mean, halfWidth }, index) => ({
    ...{ label, mean, halfWidth },
    colour: rows.length <= COLOURS.length ? COLOURS[index] : INK,
  }));
  return drawIntervals(plain, options);
}

/** @internal A row as a report draws it. */
export interface MarkedInterval extends Interval {
  colour: string;
  /** Stands under it, and makes its dot hollow. */
  doubt?: string;
  /** What it says if it is too far out to be drawn. Only a figure that never settles has this. */
  offChart?: string;
  /** A wider interval, drawn as a band behind it. */
  outer?: [low: number, high: number];
  /** Its bars end at these, which the figure cannot pass. */
  limits?: number[];
}

/** @internal */
export function drawIntervals(
  rows: readonly MarkedInterval[],
  { xLabel = "Mean", yLabel = "", targets = [] }: ChartOptions & { targets?: number[] },
): Chart {
  const longest = rows.reduce((most, { label }) => Math.max(most, [...label].length), 0);
  const above = longest <= SQUEEZED ? 0 : longest <= LINE ? 1 : 2;
  const left = (yLabel ? 36 : 16) + (above > 0 ? 0 : 7 * Math.min(longest, FITS));
  const heightOf = ({ doubt }: MarkedInterval) => ROW + 14 * above + (doubt ? 14 : 0);
  const top = targets.length > 0 ? 18 : 4;
  const plot = new Plot(left, top, rows.reduce((sum, row) => sum + heightOf(row), top + 4));
  const within = (
    { limits: [least, most] = [-Infinity, Infinity] }: MarkedInterval,
    ends: number[] = [],
  ) => ends.map((end) => Math.min(Math.max(end, least), most));
  const ends = (row: MarkedInterval) => {
    const { mean, halfWidth } = row;
    return mean === null ? [] : within(row, [mean - (halfWidth ?? 0), mean + (halfWidth ?? 0)]);
  };
  const valuesOf = (some: MarkedInterval[]) =>
    some.flatMap((row) => [...ends(row), ...within(row, row.outer)]);
  const settled = valuesOf(rows.filter(({ offChart }) => !offChart));
  const reach = settled.length > 0 ? reachOf([...targets, ...settled]) : Infinity;
  const isOff = ({ offChart, mean }: MarkedInterval) => offChart && Math.abs(mean ?? 0) > reach;
  const x = plot.xScale([...targets, ...valuesOf(rows.filter((row) => !isOff(row)))], true);

  let next = top + 2;
  const marks = rows.map((row) => {
    const [{ colour, doubt }, outer] = [row, row.outer && within(row, row.outer)];
    const y = next + 14 * above + ROW / 2;
    next += heightOf(row);
    const [low, high] = ends(row).map(x);
    return [
      above > 0
        ? labelAbove(row.label, left + 4, y - 10, above)
        : labelBeside(row.label, left - 10, y + 4),
      outer && !isOff(row) &&
      markup`<path d="M${x(outer[0])} ${y}H${
        x(outer[1])
      }" stroke="${colour}" stroke-width="14" opacity="0.22"/>`,
      row.mean === null
        ? markup`<text x="${plot.left + 6}" y="${y + 4}" font-style="italic">no data</text>`
        : isOff(row)
        ? markup`<text x="${row.mean > 0 ? plot.right : left + 4}" y="${y + 4}" text-anchor="${
          row.mean > 0 ? "end" : "start"
        }" fill="${DOUBT}" ${HALO}>${row.mean < 0 && "◂ "}off the chart: ${row.offChart}${
          row.mean > 0 && " ▸"
        }</text>`
        : markup`<path d="M${low} ${
          y - 5
        }v10m0 -5H${high}m0 -5v10" stroke="${colour}" stroke-width="2" fill="none"/>
<circle cx="${x(row.mean)}" cy="${y}" r="4" ${
          doubt ? markup`fill="#fff" stroke="${colour}" stroke-width="2"` : markup`fill="${colour}"`
        }/>`,
      doubt &&
      markup`<text x="${left + 4}" y="${y + 20}" fill="${DOUBT}" ${HALO}>${
        shorten(doubt, Math.floor((WIDTH - left) / 6.8))
      }</text>`,
    ];
  });
  return plot.draw(
    xLabel,
    plot.xAxis(x, xLabel),
    plot.yLabel(yLabel),
    plot.uprights(targets.map(x), "target"),
    marks,
  );
}

function labelBeside(label: string, x: number, y: number): Content {
  const squeeze = [...label].length > FITS &&
    markup` textLength="${7 * FITS}" lengthAdjust="spacingAndGlyphs"`;
  return markup`<text x="${x}" y="${y}" text-anchor="end"${squeeze}>${label}</text>`;
}

function labelAbove(label: string, x: number, y: number, most: number): Content {
  const characters = [...label];
  const space = characters.lastIndexOf(" ", LINE);
  const end = most === 1 || characters.length <= LINE ? Infinity : space > LINE / 2 ? space : LINE;
  return [characters.slice(0, end), characters.slice(end)].filter(({ length }) => length > 0)
    .map((line, at, { length }) =>
      markup`<text x="${x}" y="${y - 14 * (length - 1 - at)}" ${HALO}>${
        shorten(line.join(""), LINE)
      }</text>`
    );
}
