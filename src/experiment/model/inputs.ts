// A model's `inputs`: what was estimated from data, in records of any depth.

import { checkCount, invalid } from "../../checks/arguments.ts";
import { isTicklessError, TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Fit } from "../../data/fit/fit.ts";
import { checkRota, type RotaLine, type StoredRota } from "../../data/rota/rota.ts";
import { Random } from "../../random/random.ts";

/** @internal As `fitRates` gives it, or as inputs.json holds it. */
export type RotaInput = StoredRota | (readonly RotaLine[] & Omit<StoredRota, "lines">);

/** @internal The `dayCv` that several rotas share is an input too. */
export type ModelInput =
  | { kind: "fit"; value: Fit & { unit?: string } }
  | { kind: "values"; value: { values: readonly number[]; unit?: string } }
  | { kind: "rota"; value: RotaInput }
  | { kind: "dayCv"; value: number };

/** One of a model's inputs. */
export interface InputSize {
  /** Its place among them: `"stay.minor"`. */
  name: string;
  /** How many observations or arrivals stand behind it. A `dayCv` has none of its own. */
  size?: number;
}

/** @internal */
export const HOW_TO_DECLARE = "Declare what was estimated from data, as in defineModel({ inputs: " +
  "{ stay: fit(values)[0] } }), and draw from the inputs that setup is given";

const FAMILIES = [
  "exponential",
  "gamma",
  "lognormal",
  "weibull",
  "normal",
  "triangular",
  "uniform",
];
const MOST_DEPTH = 20;
const EXPECTED = "a fit, a rota from fitRates, { values }, or a record of those";

function inputOf(value: unknown, key: string): ModelInput | undefined {
  if (typeof value === "number") return key === "dayCv" ? { kind: "dayCv", value } : undefined;
  const { kind, values, logged } = Object(value);
  const isList = Array.isArray(values) || ArrayBuffer.isView(values);
  const found = typeof kind === "string"
    ? "fit"
    : isList
    ? "values"
    : Array.isArray(logged) && "rota";
  return found ? { kind: found, value } as ModelInput : undefined;
}

/** What inputs.json holds beside its inputs. */
function isOfFile(key: string, value: unknown): boolean {
  return (key === "version" && typeof value === "number") ||
    (key === "warnings" && Array.isArray(value) && value.every((each) => typeof each === "string"));
}

/** @internal A copy, with what `replace` gives for each input. It refuses what is no input. */
export function mapInputs(
  inputs: object,
  replace: (input: ModelInput, name: string) => unknown,
  path: string[] = [],
): object {
  return Object.fromEntries(
    Object.entries(inputs).map(([key, value]) => {
      const [input, name] = [inputOf(value, key), [...path, key].join(".")];
      if (input !== undefined) return [key, replace(input, name)];
      if (isOfFile(key, value)) return [key, value];
      if (!isRecord(value) || path.length === MOST_DEPTH) throw notAnInput(name, value);
      return [key, mapInputs(value, replace, [...path, key])];
    }),
  );
}

function isRecord(value: unknown): value is object {
  return /^\[object (Object|Module)]$/.test(Object.prototype.toString.call(value));
}

function notAnInput(name: string, value: unknown): Error {
  const first = Array.isArray(value) ? value[0] : undefined;
  const cure = value instanceof Promise
    ? "; await it"
    : typeof first === "number"
    ? "; for observed values, pass { values }"
    : first?.kind !== undefined
    ? "; take one fit, as in fit(values)[0]"
    : first?.from !== undefined
    ? "; this rota does not know how much data stands behind it"
    : /^(number|string|boolean)$/.test(typeof value)
    ? "; a number or text that was not fitted belongs in params"
    : "";
  return new TicklessTypeError(
    `Cannot define model: the input ${show(name)} is ${show(value)}, expected ${EXPECTED}${cure}`,
  );
}

/** @internal */
export function eachInput(inputs: object): [name: string, input: ModelInput][] {
  const all: [string, ModelInput][] = [];
  mapInputs(inputs, (input, name) => all.push([name, input]));
  return all;
}

/** @internal */
export function checkInputs(inputs: object): void {
  if (!isRecord(inputs) || inputOf(inputs, "") !== undefined) {
    throw invalid("define model", "inputs", inputs, "a record, such as { stay: fit(values)[0] }");
  }
  const { version = 1 } = inputs as { version?: unknown };
  if (typeof version === "number" && version !== 1) {
    throw invalid(
      "define model",
      "the version of inputs",
      version,
      "1; update Tickless, or fit again",
    );
  }
  for (const [name, input] of eachInput(inputs)) {
    try {
      checkInput(input);
    } catch (error) {
      if (!isTicklessError(error)) throw error;
      const why = error.message.replace(/^Cannot [^:]*: /, "");
      throw new TicklessTypeError(`Cannot define model: in the input ${show(name)}, ${why}`);
    }
  }
}

function checkInput({ kind, value }: ModelInput): void {
  if (kind === "dayCv") return void new Random(0).busyDays({ cv: value });
  if (kind === "rota") {
    const { length } = checkRota("rates", linesOf(value));
    if (value.logged.length !== length || !value.logged.every((hours) => hours >= 0)) {
      throw invalid("use", "logged", value.logged, "the hours of log for each line");
    }
    return void new Random(0).busyDays({ cv: value.dayCv });
  }
  if (kind === "fit" && value.kind !== "poisson" && !FAMILIES.includes(value.kind)) {
    throw invalid("use", "kind", value.kind, "one that fit gives");
  }
  new Random(0).sampler(value);
  if (kind === "fit") checkCount("use", "size, the number of its observations,", value.size, 2);
}

/** @internal */
export function linesOf(rota: RotaInput): readonly RotaLine[] {
  return "lines" in rota ? rota.lines : rota;
}

/** @internal */
export function sizeOf({ kind, value }: ModelInput): number | undefined {
  if (kind === "dayCv") return undefined;
  if (kind !== "rota") return kind === "fit" ? value.size : value.values.length;
  return Math.round(
    linesOf(value).reduce((sum, line, at) => sum + line.value * value.logged[at], 0),
  );
}

/** @internal Of a model, or of its outline from another thread. */
export function inputsOf(model: { inputs?: object; inputSizes?: InputSize[] }): InputSize[] {
  return model.inputSizes ?? eachInput(model.inputs ?? {}).map(([name, input]) => {
    const size = sizeOf(input);
    return size === undefined ? { name } : { name, size };
  });
}

/** @internal Whether `name` is that input, or a record that holds it. */
export function isWithin(input: string, name: string): boolean {
  return input === name || input.startsWith(`${name}.`);
}

/** @internal The records that hold an input, from the outermost, and then its own name. */
export function withRecords(name: string): string[] {
  return name.split(".").map((_, at, parts) => parts.slice(0, at + 1).join("."));
}
