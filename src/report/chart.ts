import { scaleLinear } from "d3-scale";
import { noteOptions } from "../checks/options.ts";
import { Warner } from "../checks/warner.ts";
import { type Content, markup } from "./markup.ts";

/** A picture. Deno's Jupyter kernel displays it, and `String(chart)` is its SVG too. */
export interface Chart {
  /** A complete SVG document. */
  readonly svg: string;
  /** Gives `svg`. */
  toString(): string;
}

/** What every chart takes. */
export interface ChartOptions {
  /** The label of the horizontal axis. */
  xLabel?: string;
  /** The label of the vertical axis. */
  yLabel?: string;
}

/**
 * @internal From Okabe and Ito's palette, which stays distinct under every kind of colour
 * blindness.
 */
export const COLOURS = ["#0072b2", "#d55e00", "#cc79a7", "#009e73", "#e69f00", "#333333"];
/** @internal */
export const INK = "#39434d";
/** @internal Of a note that puts a figure in doubt. */
export const DOUBT = "#9a4400";
/** @internal Narrow enough that its text can be read when a phone scales it down. */
export const WIDTH = 400;
const RIGHT = WIDTH - 24;
/** @internal The letters in a line of a y axis's title, and the margin that has room for two lines. */
export const Y_TITLE = 28, WIDE_MARGIN = 72;
const DASHED = markup`stroke="${INK}" stroke-width="1.3" stroke-dasharray="5 3"`;
/** @internal Keeps text readable where lines run through it. */
export const HALO = markup`stroke="#fff" stroke-width="3" paint-order="stroke"`;

/** @internal */
export interface Scale {
  (value: number): number;
  domain(): number[];
  ticks(count: number): number[];
  tickFormat(count: number, specifier?: string): (value: number) => string;
}

/** @internal The part of a chart inside its axes. */
export class Plot {
  readonly right = RIGHT;

  constructor(readonly left: number, readonly top: number, readonly bottom: number) {}

  xScale(values: number[], nice: boolean): Scale {
    return scaleOf(values, [this.left, RIGHT], nice);
  }

  yScale(values: number[]): Scale {
    return scaleOf(values, [this.bottom, this.top], true);
  }

  xAxis(x: Scale, label: string, ticks?: [value: number, text: string][]): Content {
    const marks = ticks?.map(([value, text]) => [x(value), text] as const) ?? ticksOf(x);
    const widest = 7.5 * Math.max(...marks.map(([, text]) => text.length));
    // Given ticks have been spaced already.
    const every = ticks || marks.length < 2 ? 1 : Math.ceil(widest / (marks[1][0] - marks[0][0]));
    return [
      marks.map(([at, text], index) =>
        markup`<path d="M${at} ${this.top}V${this.bottom + 4}" stroke="#e3e7eb"/>
<text x="${at}" y="${this.bottom + 17}" text-anchor="middle">${index % every === 0 && text}</text>`
      ),
      markup`<path d="M${this.left} ${this.bottom}H${RIGHT}" stroke="#8a949e"/>
<text x="${(this.left + RIGHT) / 2}" y="${this.bottom + 35}" text-anchor="middle">${
        shortTitle(label, 48)
      }</text>`,
    ];
  }

  yAxis(y: Scale, label: string): Content {
    return [
      ticksOf(y, this.left < 58 ? 1e3 : 1e4).map(([at, text]) =>
        markup`<path d="M${this.left - 4} ${at}H${RIGHT}" stroke="#e3e7eb"/>
<text x="${this.left - 7}" y="${at + 4}" text-anchor="end">${text}</text>`
      ),
      this.yLabel(label),
    ];
  }

  yLabel(label: string): Content {
    const middle = (this.top + this.bottom) / 2;
    const space = label.length > Y_TITLE && this.left >= WIDE_MARGIN
      ? label.lastIndexOf(" ", Y_TITLE)
      : -1;
    const lines = space > 0 ? [label.slice(0, space), label.slice(space + 1)] : [label];
    return lines.map((line, at) =>
      markup`<text transform="translate(${
        12 + 13 * at
      } ${middle}) rotate(-90)" text-anchor="middle">${shortTitle(line, Y_TITLE)}</text>`
    );
  }

  /** A dashed line across the plot at each of these heights, with `word` by it. */
  levels(heights: number[], word: string): Content {
    return heights.map((y) =>
      markup`<path d="M${this.left} ${y}H${RIGHT}" ${DASHED}/><text x="${RIGHT - 2}" y="${
        y < this.top + 14 ? y + 13 : y - 4
      }" text-anchor="end" ${HALO}>${word}</text>`
    );
  }

  /** The same, from the bottom to the top. The plot must leave a line's room above it. */
  uprights(places: number[], word: string): Content {
    return places.map((x) =>
      markup`<path d="M${x} ${this.top}V${this.bottom}" ${DASHED}/><text x="${x}" y="${
        this.top - 4
      }" text-anchor="middle">${word}</text>`
    );
  }

  /** Finishes the chart. `title` is what a screen reader says. */
  draw(title: string, ...content: Content[]): Chart {
    const height = this.bottom + 42;
    const { text: svg } =
      markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img" aria-label="${title}" font-family="system-ui, sans-serif" font-size="12" fill="${INK}"><rect width="100%" height="100%" fill="#fff"/>${content}</svg>`;
    const display = { [Symbol.for("Jupyter.display")]: () => ({ "image/svg+xml": svg }) };
    return { svg, toString: () => svg, ...display };
  }
}

/** @internal Rounds to a tenth of a pixel, which keeps the SVG small. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}

/**
 * @internal How far from 0 a figure that never settles may lie and still be drawn. Any further, it
 * would flatten the `others`.
 */
export function reachOf(others: number[]): number {
  return 2 * others.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0) || Infinity;
}

/** Keeps the unit at its end. */
function shortTitle(title: string, length: number): string {
  const [unit = ""] = / \([^()]{1,14}\)$/.exec(title) ?? [];
  return shorten(title.slice(0, title.length - unit.length), length - unit.length) + unit;
}

/** @internal */
export function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

function scaleOf(values: number[], range: number[], nice: boolean): Scale {
  const finite = values.filter(Number.isFinite);
  const min = finite.length > 0 ? finite.reduce((a, b) => Math.min(a, b)) : 0;
  const max = finite.reduce((a, b) => Math.max(a, b), min);
  const margin = Math.abs(min) / 10;
  const domain = max > min ? [min, max] : [min - margin, min + (margin || 1)];
  const scale = scaleLinear(domain, range)
    .interpolate((a: number, b: number) => (share: number) => pixels(a + (b - a) * share));
  return nice ? scale.nice(5) : scale;
}

/** From `large` on, ticks are written as 2k. */
function ticksOf(scale: Scale, large = 1e5): [at: number, text: string][] {
  const largest = Math.max(...scale.domain().map(Math.abs));
  const format = scale.tickFormat(5, largest >= large ? "~s" : largest < 1e-3 ? "~e" : undefined);
  return scale.ticks(5).map((tick) => [scale(tick), tick === 0 ? "0" : format(tick)]);
}

/** @internal Warns of an option that a chart does not take. */
export function noteChartOptions(chart: string, options: ChartOptions, ...more: string[]): void {
  noteOptions(new Warner(), chart, options, ["xLabel", "yLabel", ...more]);
}
