// A distribution as text: `gamma(shape=4, scale=18.4)`. It is parsed, and never evaluated.

import { TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { Truncation } from "./inversion.ts";
import { DistributionParameters } from "./parameters.ts";

const KINDS = [
  ...["uniform", "integer", "bernoulli", "exponential", "normal", "lognormal", "gamma", "erlang"],
  ...["weibull", "pareto", "triangular", "pert", "beta", "poisson", "binomial", "geometric"],
  ...["choice", "empirical"],
] as const;

type Value = number | boolean | number[];

/** What `random.sampler()` takes: text, a constant, a fit, or observed values. */
export type SamplerSource =
  | string
  | number
  | { readonly kind: string; readonly parameters: object }
  | { readonly values: readonly number[]; readonly interpolate?: boolean };

/** @internal */
export interface Spec {
  kind: typeof KINDS[number];
  parameters: Record<string, unknown>;
}

/** Their `min` and `max` are where they begin and end, and truncate nothing. */
const BOUNDED = ["uniform", "integer", "triangular", "pert"];

/** @internal A number is a constant. The `bounds` are on the draws before their `shift`. */
export function readSpec(
  source: SamplerSource,
): Spec & { shift: number; bounds?: Truncation } | number {
  const spec = typeof source === "object" && source !== null ? specOf(source) : parseSpec(source);
  if (typeof spec === "number") return spec;
  const { kind, parameters: all } = spec;
  if (!("shift" in all || "min" in all || "max" in all)) return { ...spec, shift: 0 };
  const { shift: _shift, ...unshifted } = all;
  const given = new DistributionParameters(kind, all, Object.keys(all));
  const shift = given.number("shift", "a finite number", Number.isFinite, 0);
  if (BOUNDED.includes(kind) || !(given.has("min") || given.has("max"))) {
    return { kind, parameters: unshifted, shift };
  }
  const min = given.number("min", "a number", (x) => x < Infinity, -Infinity);
  const max = given.number("max", `more than min, ${min}`, (x) => x > min, Infinity);
  const bounds = { min: min - shift, max: max - shift };
  const { min: _min, max: _max, ...parameters } = unshifted;
  if (kind === "normal") return { kind, parameters: { ...parameters, ...bounds }, shift };
  return { kind, parameters, shift, bounds };
}

function specOf(source: object): Spec {
  const { kind, parameters, values, interpolate } = source as Spec & Spec["parameters"];
  if (KINDS.includes(kind) && typeof parameters === "object" && parameters !== null) {
    return { kind, parameters };
  }
  if (values !== undefined && typeof values !== "function") {
    return { kind: "empirical", parameters: { values, interpolate } };
  }
  const why = !Array.isArray(source)
    ? `expected text like ${EXAMPLE}, a fit or { values }`
    : typeof source[0] === "number"
    ? "for observed values, pass { values }"
    : "expected text or one fit, such as fit(values)[0]";
  throw new TicklessTypeError(`Cannot make sampler from ${show(source)}: ${why}`);
}

const NUMBER = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|infinity)$/i;
const EXAMPLE = '"gamma(shape=4, scale=18.4)", or "5" for a constant';

function parseSpec(spec: string | number): Spec | number {
  const refuse = (why: string): never => {
    const shown = show(typeof spec === "string" ? spec.slice(0, 80) : spec);
    throw new TicklessTypeError(`Cannot make sampler from ${shown}: ${why}`);
  };
  if (typeof spec !== "string" && typeof spec !== "number") refuse(`expected text like ${EXAMPLE}`);
  const tokens = String(spec).match(/[()[\],=]|[^\s()[\],=]+/g) ?? [];
  if (tokens.length === 1 && NUMBER.test(tokens[0]) && Number.isFinite(+tokens[0])) {
    return +tokens[0];
  }
  if (tokens[1] !== "(") refuse(`expected text like ${EXAMPLE}`);
  const kind = KINDS.find((kind) => kind === tokens[0]!.toLowerCase()) ??
    refuse(`the distribution is unknown, expected one of ${KINDS.join(", ")}`);

  let at = 2;
  const unexpected = (expected: string) =>
    refuse(
      `${
        at < tokens.length ? `found ${show(tokens[at].slice(0, 40))}` : "it ends"
      } where ${expected} should be`,
    );
  const skip = (token: string) => tokens[at] === token && ++at > 0;
  const number = () =>
    NUMBER.test(tokens[at] ?? "")
      ? Number(tokens[at++].replace(/infinity/i, "Infinity"))
      : unexpected("a number such as 18.4");
  function each(close: string, read: () => void) {
    while (!skip(close)) {
      read();
      if (!skip(",") && tokens[at] !== close) unexpected(`"," or "${close}"`);
    }
  }
  function value(): Value {
    if (skip("true") || skip("false")) return tokens[at - 1] === "true";
    if (!skip("[")) return number();
    const list: number[] = [];
    each("]", () => list.push(number()));
    return list;
  }

  const parameters = new Map<string, Value>();
  each(")", () => {
    const name = tokens[at]?.toLowerCase() ?? "";
    if (!/^[a-z]+$/.test(name) || tokens[at + 1] !== "=") {
      unexpected("a named parameter such as mean=5.5");
    }
    if (parameters.has(name)) refuse(`${name} is given twice`);
    at += 2;
    parameters.set(name, value());
  });
  if (at < tokens.length) unexpected("the end");
  if (typeof (parameters.get("interpolate") ?? false) !== "boolean") {
    refuse("interpolate must be true or false");
  }
  return { kind, parameters: Object.fromEntries(parameters) };
}
