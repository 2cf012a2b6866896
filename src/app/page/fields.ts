// What can be typed into the page, and whether it will do.
import { show } from "../../checks/text.ts";
import type { Control } from "../../experiment/model/controls.ts";
import type { Outline } from "../../experiment/model/model.ts";
import { fromText, type Params } from "../../experiment/model/params.ts";

export interface Field extends Control {
  /** Its name in the address. */
  key: string;
  label: string;
  fallback: Params[string];
  /** The parameter that it sets, if it sets one. */
  param?: string;
  /** Whether it moves by tenths, though its default is whole. */
  isFractional?: boolean;
}

export const SEED: Field = { key: "seed", label: "Seed", fallback: 1, step: 1 };
export const REPLICATIONS: Field = {
  ...{ key: "replications", label: "Replications", fallback: 20 },
  ...{ min: 1, max: 10_000, step: 1 },
};
export const LIMIT: Field = { key: "limit", label: "Seconds for each", fallback: 20, min: 1 };
const RESERVED = [SEED.key, REPLICATIONS.key, LIMIT.key, "view", "pin"];

export function fieldsOf({ params, controls = {} }: Outline, fractional: string[] = []): Field[] {
  return Object.entries(params).map(([param, fallback]) => {
    const control = Object.hasOwn(controls, param) ? controls[param] : {};
    const key = RESERVED.includes(param) || param.startsWith("params.") ? `params.${param}` : param;
    const isFractional = fractional.includes(param);
    return { ...control, key, label: control?.label ?? param, fallback, param, isFractional };
  });
}

/** Reads text as `--set` does. */
export function readField(field: Field, text: string): { value: Params[string]; problem?: string } {
  const { fallback } = field;
  const trimmed = typeof fallback === "string" ? text : text.trim();
  const { value } = fromText({ value: fallback }, [["value", trimmed]]);
  return { value, problem: value === fallback ? undefined : problemOf(field, value) };
}

function problemOf(field: Field, value: Params[string]): string | undefined {
  const { fallback, options, min = -Infinity, max = Infinity, step } = field;
  if (options) {
    return options.includes(value) ? undefined : `${show(value)} is not one of the choices.`;
  }
  if (typeof value !== typeof fallback) {
    const expected = typeof fallback === "number" ? "a number" : "true or false";
    return value === "" ? `Enter ${expected}.` : `${show(value)} is not ${expected}.`;
  }
  if (typeof value !== "number") return undefined;
  if (value < min || value > max) {
    if (min > -Infinity && max < Infinity) return `Enter a number from ${min} to ${max}.`;
    return value < min ? `Enter ${min} or more.` : `Enter ${max} or less.`;
  }
  if (step === undefined) return undefined;
  const origin = field.min ?? 0;
  const steps = (value - origin) / step;
  if (Math.abs(steps - Math.round(steps)) < 1e-9 && Math.abs(steps) < 2 ** 53) return undefined;
  if (step === 1 && Number.isInteger(origin)) return "Enter a whole number.";
  return `Enter a number in steps of ${step}, from ${origin}.`;
}

/** The next value up or down. Without a step of its own, a number moves in its default's last digit. */
export function stepped(field: Field, value: number, direction: 1 | -1): number {
  const { fallback, min = -Infinity, max = Infinity } = field;
  const decimals = (/\.(\d+)/.exec(String(fallback))?.[1].length ?? 0) +
    Number(/e-(\d+)/.exec(String(fallback))?.[1] ?? 0);
  const step = field.step ?? 10 ** -(field.isFractional ? 1 : decimals);
  const origin = field.step === undefined ? value : field.min ?? 0;
  const steps = direction * (value - origin) / step;
  const next = origin + direction * (Math.floor(steps + 1e-9) + 1) * step;
  const isNought = Math.abs(next) < step * 1e-9;
  return Math.min(Math.max(isNought ? 0 : Number(next.toPrecision(15)), min), max);
}
