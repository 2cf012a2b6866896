import { invalid } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import { escapeControls, show } from "../../checks/text.ts";
import type { Warner } from "../../checks/warner.ts";

/** A model's parameters, by name. The type of each default is the type of that parameter. */
export type Params = Record<string, number | string | boolean>;

/**
 * {@linkcode Params}, spelt so that TypeScript takes a default of `false` for a boolean, and not
 * for the only value that the parameter can have.
 * @ignore
 */
export type Defaults = Record<string, number | string | { valueOf(): boolean }>;

/** What printing, awaiting and serializing look for in any object. */
const PROBED = ["then", "toJSON", "length", "inspect", "href"];

const WARN = Symbol("warn");

/** One prototype for all replications, as each new one would slow down the code that reads them. */
const WARNS_OF_GAPS = new Proxy({}, {
  get(target, name, params) {
    if (typeof name === "string" && !(name in target) && !PROBED.includes(name)) {
      params[WARN]?.(name);
    }
    return Reflect.get(target, name, params);
  },
});

/**
 * @internal The parameters as `setup` gets them: frozen, and with a warning for a name that they
 * lack. The proxy is their prototype, so reading a parameter that exists costs nothing more.
 */
export function guarded(params: Params, warner: Warner): Readonly<Params> {
  const warn = (name: string) => {
    const names = escapeControls(Object.keys(params).join(", "));
    const cure = names ? `its parameters are ${names}` : "declare it in params";
    warner.warn("option", `the model reads a parameter ${show(name)} that it lacks`, cure);
  };
  const copy = Object.setPrototypeOf({ ...params }, WARNS_OF_GAPS);
  return Object.freeze(Object.defineProperty(copy, WARN, { value: warn }));
}

/** @internal */
export function checkDefaults(defaults: Defaults): void {
  for (const [name, value] of Object.entries(defaults)) {
    if (["number", "string", "boolean"].includes(typeof value) && !Number.isNaN(value)) continue;
    throw invalid("define model", `parameter ${show(name)}`, value, "a number, string or boolean");
  }
}

/**
 * @internal The defaults with `changes`, each of which must be a known parameter of the right type.
 */
export function withChanges(defaults: Params, changes: Partial<Params>): Params {
  for (const [name, value] of Object.entries(changes)) {
    const known = Object.hasOwn(defaults, name);
    if (known && typeof value === typeof defaults[name] && !Number.isNaN(value)) continue;
    const valid = Object.entries(defaults).map(([key, fallback]) => `${key} (${typeof fallback})`);
    throw new TicklessTypeError(
      `Cannot set ${show(name)} to ${show(value)}: ` +
        (known ? `expected a ${typeof defaults[name]}` : "the model has no such parameter") +
        `. Its parameters are: ${escapeControls(valid.join(", ")) || "none"}`,
    );
  }
  return { ...defaults, ...changes as Params };
}

/**
 * @internal Reads parameters from text, as `String` writes them. What does not convert stays text.
 */
export function fromText(defaults: Params, texts: readonly (readonly [string, string])[]): Params {
  return Object.fromEntries(texts.map(([name, text]) => {
    const type = typeof defaults[name];
    if (type === "boolean" && /^(true|false)$/i.test(text)) return [name, /^t/i.test(text)];
    const isNumber = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|Infinity)$/i.test(text);
    return [name, type === "number" && isNumber && !isNaN(+text) ? +text : text];
  }));
}

/** @internal */
export function describeParams(params: Params): string {
  return Object.entries(params).map(([name, value]) => `${name}=${value}`).join(", ");
}

/** @internal The parameters in which `params` differs from `base`. */
export function changesFrom(base: Params, params: Params): Params {
  return Object.fromEntries(Object.entries(params).filter(([name, value]) => value !== base[name]));
}
