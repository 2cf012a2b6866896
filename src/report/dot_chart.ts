import { line } from "d3-shape";
import { type Chart, COLOURS, Plot, type Scale, shorten, WIDE_MARGIN, Y_TITLE } from "./chart.ts";
import { type Content, markup } from "./markup.ts";

export interface ChartDot {
  x: number;
  y: number;
  /** The half-widths of its intervals. */
  xError?: number | null;
  yError?: number | null;
  /** An index into the chart's `kinds`. */
  kind?: number;
  /** What a pointer on it shows. */
  title: string;
}

export interface DotStyle {
  /** Without one, it is not in the legend. */
  label?: string;
  colour: string;
  isHollow?: boolean;
  isCross?: boolean;
  radius?: number;
}

export interface DotOptions {
  xLabel: string;
  yLabel: string;
  kinds?: DotStyle[];
  /** The corners of a line. */
  through?: { x: number; y: number }[];
  /** Targets, as dashed lines at these values of y, and of x. */
  bounds?: number[];
  xBounds?: number[];
  /** More values of y that the axis must reach. */
  reach?: number[];
}

/** With more dots, they are smaller, and only those of a larger kind show their intervals. */
const CROWD = 60;

export function dotChart(dots: ChartDot[], options: DotOptions): Chart {
  const { xLabel, yLabel, kinds = [{ colour: COLOURS[0] }], through = [], bounds = [] } = options;
  const { xBounds = [], reach = [] } = options;
  const legend = kinds.filter(({ label }, at) => label && dots.some(({ kind }) => kind === at));
  const top = (legend.length > 0 ? 28 : 10) + (xBounds.length > 0 ? 12 : 0);
  const plot = new Plot(yLabel.length > Y_TITLE ? WIDE_MARGIN : 58, top, top + 190);
  const isCrowded = dots.length > CROWD;
  const bars = (dot: ChartDot) =>
    !isCrowded || kinds[dot.kind ?? 0].radius ? dot : { xError: 0, yError: 0 };
  const ends = (
    value: number,
    error?: number | null,
  ) => [value - (error ?? 0), value + (error ?? 0)];
  const xs = dots.flatMap((dot) => ends(dot.x, bars(dot).xError));
  const x = wholeIfAll(plot.xScale(padded([...xs, ...xBounds]), false), xs);
  const y = plot.yScale([
    ...bounds,
    ...reach,
    ...dots.flatMap((dot) => ends(dot.y, bars(dot).yError)),
  ]);

  const marks = dots.map((dot) => {
    const kind = kinds[dot.kind ?? 0];
    const [[left, right], [low, high]] = [
      ends(dot.x, bars(dot).xError).map(x),
      ends(dot.y, bars(dot).yError).map(y),
    ];
    return [
      (left !== right || low !== high) &&
      markup`<path d="M${left} ${y(dot.y)}H${right}M${
        x(dot.x)
      } ${low}V${high}" stroke="${kind.colour}" stroke-width="1.4" opacity="0.7"/>`,
      circle(x(dot.x), y(dot.y), kind, isCrowded, markup`<title>${dot.title}</title>`),
    ];
  });
  let next = 10;
  const keys = legend.map((kind) => {
    const at = next;
    next += 24 + 6.4 * kind.label!.length;
    return [
      circle(at, 10, kind, false),
      markup`<text x="${at + 9}" y="14">${shorten(kind.label!, 52)}</text>`,
    ];
  });
  const path = line((each: ChartDot) => x(each.x), (each: ChartDot) => y(each.y))(through);
  return plot.draw(
    `${yLabel} against ${xLabel}`,
    plot.yAxis(y, yLabel),
    plot.xAxis(x, xLabel),
    plot.levels(bounds.map(y), "target"),
    plot.uprights(xBounds.map(x), "target"),
    path !== null &&
      markup`<path d="${path}" fill="none" stroke="${
        COLOURS[0]
      }" stroke-width="1.5" stroke-linejoin="round" opacity="0.6"/>`,
    marks,
    keys,
  );
}

function circle(
  x: number,
  y: number,
  kind: DotStyle,
  isCrowded: boolean,
  title?: Content,
): Content {
  const { colour, isHollow, radius = isCrowded ? 2.6 : 3.5 } = kind;
  if (kind.isCross) {
    return markup`<path d="M${x} ${y}m-3.5 -3.5l7 7m0 -7l-7 7" stroke="${colour}" stroke-width="1.8">${title}</path>`;
  }
  const paint = isHollow
    ? markup`fill="#fff" stroke="${colour}" stroke-width="1.4"`
    : markup`fill="${colour}"`;
  return markup`<circle cx="${x}" cy="${y}" r="${radius}" ${paint}>${title}</circle>`;
}

/** So that no dot sits on the edge. */
function padded(values: number[]): number[] {
  if (values.length === 0) return [];
  const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  return [min - (max - min) / 25, max + (max - min) / 25];
}

/** There is no such thing as 2.5 doctors. */
function wholeIfAll(scale: Scale, values: number[]): Scale {
  if (!values.every(Number.isInteger) || scale.ticks(5).every(Number.isInteger)) return scale;
  return Object.assign((value: number) => scale(value), {
    domain: () => scale.domain(),
    ticks: (count: number) => scale.ticks(count).filter(Number.isInteger),
    tickFormat: () => String,
  });
}
