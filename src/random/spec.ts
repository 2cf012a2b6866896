// A distribution as text: `gamma(shape=4, scale=18.4)`. It is parsed, and never evaluated.

import { TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";

const KINDS = [
  ...["uniform", "integer", "bernoulli", "exponential", "normal", "lognormal", "gamma", "erlang"],
  ...["weibull", "pareto", "triangular", "pert", "beta", "poisson", "binomial", "geometric"],
  ...["choice", "empirical"],
] as const;

type Value = number | boolean | number[];

export interface Spec {
  kind: typeof KINDS[number];
  parameters: Record<string, Value>;
}

const NUMBER = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|infinity)$/i;
const EXAMPLE = '"gamma(shape=4, scale=18.4)", or "5" for a constant';

/** A number is a constant. */
export function parseSpec(spec: string | number): Spec | number {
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
