// The combinations of a sweep. A point of the grid is an index into each axis.

import { checkObject, invalid } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Model } from "./model.ts";
import { fromText, type Params, withChanges } from "./params.ts";
import { addSkipped, brokenRule, type Skipped } from "./where.ts";

/** The values to try for each parameter: `[2, 3, 4]`, or text such as `"0.5..2:0.25"`. */
export type Sweep<P extends Params = Params> = {
  readonly [K in keyof P]?: readonly P[K][] | string;
};

/** @internal */
export type GridPoint = number[];

/**
 * @internal Asks which points the model's `where` allows: of those listed, or else the first `most`
 * of the whole grid. It is plain JSON, since the model may be on another thread.
 */
export interface WhereQuery {
  base: [name: string, text: string][];
  axes: [name: string, texts: string[]][];
  points?: GridPoint[];
  most: number;
}

/** @internal */
export interface WhereAnswer {
  allowed: GridPoint[];
  /** Of the points that were looked at. */
  skipped: Skipped[];
}

/** @internal */
export type WhereFilter = (query: WhereQuery) => Promise<WhereAnswer>;

const MOST_VALUES = 1_000_001;
/** @internal A larger grid takes too long to go through. */
export const MOST_SCANNED = 5_000_000;

/** @internal */
export class Grid {
  readonly axes: { name: string; values: Params[string][] }[];
  /** Before `where`. */
  readonly size: number;

  /** `fixed` are the changes that something else makes, and that a sweep would undo. */
  constructor(defaults: Params, sweep: Sweep, fixed: Partial<Params>[]) {
    checkObject("sweep", "sweep", sweep, "{ servers: [2, 3, 4] }");
    this.axes = Object.entries(sweep).map(([name, given]) => {
      if (fixed.some((changes) => Object.hasOwn(changes, name))) {
        throw new TicklessTypeError(
          `Cannot sweep ${show(name)}: it is also set, so leave one of them out`,
        );
      }
      return { name, values: valuesOf(defaults, name, given!) };
    });
    if (this.axes.length === 0) {
      throw new TicklessTypeError(
        "Cannot sweep: it names no parameter, expected { servers: [2, 3, 4] }",
      );
    }
    this.size = this.axes.reduce((size, { values }) => size * values.length, 1);
  }

  changesAt(point: GridPoint): Params {
    return Object.fromEntries(this.axes.map(({ name, values }, at) => [name, values[point[at]]]));
  }

  /** With no filter, every point is allowed. */
  async allowed(
    base: Params,
    whereFilter: WhereFilter | undefined,
    most: number,
    points?: GridPoint[],
  ): Promise<WhereAnswer> {
    if (whereFilter === undefined) {
      const lengths = this.axes.map(({ values }) => values.length);
      return { allowed: points?.slice(0, most) ?? scan(lengths, most), skipped: [] };
    }
    // An axis may be long, so only the values that the points use are sent.
    const used = this.axes.map(({ values }, at) =>
      points ? [...new Set(points.map((point) => point[at]))] : [...values.keys()]
    );
    const places = used.map((indices) => new Map(indices.map((index, place) => [index, place])));
    const { allowed, skipped } = await whereFilter({
      base: asText(base),
      axes: this.axes.map((
        { name, values },
        at,
      ) => [name, used[at].map((index) => String(values[index]))]),
      points: points?.map((point) => point.map((index, at) => places[at].get(index)!)),
      most,
    });
    return { allowed: allowed.map((point) => point.map((place, at) => used[at][place])), skipped };
  }
}

/** @internal The rule that one combination breaks, if any. */
export async function ruleAgainst(
  params: Params,
  whereFilter: WhereFilter,
): Promise<string | undefined> {
  const { skipped } = await whereFilter({ base: asText(params), axes: [], points: [[]], most: 1 });
  return skipped[0]?.rule;
}

function asText(params: Params): [string, string][] {
  return Object.entries(params).map(([name, value]) => [name, String(value)]);
}

/** @internal */
export function whereFilterOf(model: Model): WhereFilter | undefined {
  return model.where && ((query) => new Promise((resolve) => resolve(askWhere(model, query))));
}

/** @internal */
export function askWhere(model: Model, { base, axes, points, most }: WhereQuery): WhereAnswer {
  const fixed = fromText(model.params, base);
  const values = axes.map(([name, texts]) =>
    texts.map((text) => fromText(model.params, [[name, text]])[name])
  );
  const skipped: Skipped[] = [];
  function allows(point: GridPoint): boolean {
    const params = { ...fixed };
    for (let at = 0; at < axes.length; at++) params[axes[at][0]] = values[at][point[at]];
    const rule = brokenRule(model, params);
    if (rule !== undefined) addSkipped(skipped, [{ rule, count: 1 }]);
    return rule === undefined;
  }
  const allowed = points?.filter(allows).slice(0, most) ??
    scan(values.map(({ length }) => length), most, allows);
  return { allowed, skipped };
}

/** The last axis changes fastest. */
function scan(lengths: number[], most: number, allows = (_: GridPoint) => true): GridPoint[] {
  const [found, point]: [GridPoint[], GridPoint] = [[], lengths.map(() => 0)];
  for (let at = 0; at >= 0 && found.length < most;) {
    if (allows(point)) found.push([...point]);
    for (at = lengths.length - 1; at >= 0 && ++point[at] === lengths[at]; at--) point[at] = 0;
  }
  return found;
}

function valuesOf(defaults: Params, name: string, given: readonly Params[string][] | string) {
  const action = `sweep ${show(name)}`;
  if (!Object.hasOwn(defaults, name)) withChanges(defaults, { [name]: String(given) });
  const values = typeof given !== "string" ? given : partsOf(given).flatMap((part) => {
    const text = part.trim();
    if (typeof defaults[name] === "number" && text.includes("..")) return rangeOf(action, text);
    if (text === "") throw invalid(action, "the list", given, "a value between its commas");
    return fromText(defaults, [[name, text]])[name];
  });
  const expected = 'one or more values, as in [2, 3, 4] or "2..4"';
  if (!Array.isArray(values)) throw invalid(action, "its list", given, expected);
  if (values.length === 0) {
    throw new TicklessTypeError(`Cannot ${action}: its list is empty, expected ${expected}`);
  }
  const seen = new Set<Params[string]>();
  for (const value of values) {
    if (typeof value !== typeof defaults[name] || Number.isNaN(value)) {
      withChanges(defaults, { [name]: value });
    }
    if (seen.has(value)) {
      throw new TicklessTypeError(`Cannot ${action}: it has ${show(value)} twice`);
    }
    seen.add(value);
  }
  return [...seen];
}

/** A comma within brackets belongs to its value, as in `gamma(shape=4, scale=2)`. */
function partsOf(list: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  for (const piece of list.split(",")) {
    parts.push(depth > 0 ? `${parts.pop()},${piece}` : piece);
    depth = Math.max(depth + piece.split(/[([]/).length - piece.split(/[)\]]/).length, 0);
  }
  return depth === 0 ? parts : list.split(",");
}

const NUMBER = String.raw`([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)`;
const RANGE = new RegExp(String.raw`^${NUMBER}\.\.(?!\.)${NUMBER}(?::${NUMBER})?$`, "i");

function rangeOf(action: string, text: string): number[] {
  const refusal = (expected: string) => invalid(action, "the range", text, expected);
  const match = RANGE.exec(text);
  if (match === null) throw refusal("FROM..TO or FROM..TO:STEP, as in 2..4 or 0.5..2:0.25");
  const [from, to, step] = [+match[1], +match[2], +(match[3] ?? 1)];
  if (!(from <= to && step > 0)) throw refusal("the lower end first, and a step above 0");
  const steps = (to - from) / step;
  if (!(steps < MOST_VALUES)) throw refusal("at most a million steps, so make them larger");
  if (match[3] === undefined && Math.abs(steps - Math.round(steps)) > 1e-9) {
    throw refusal("a step too, as in 0.5..2:0.25, since steps of 1 miss its end");
  }
  // 0.1 + 2 × 0.1 must be 0.3.
  const places = Math.min(Math.max(decimalsOf(from), decimalsOf(step)), 100);
  const length = Math.floor(steps + 1e-9) + 1;
  return Array.from({ length }, (_, index) => Number((from + index * step).toFixed(places)) + 0);
}

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Math.max((digits.split(".")[1]?.length ?? 0) - Number(exponent), 0);
}
