// The option `vary`: what goes down and up, and how far.

import { invalid } from "../../checks/arguments.ts";
import { TicklessRangeError, TicklessTypeError } from "../../checks/errors.ts";
import { abridge, show } from "../../checks/text.ts";
import { Grid, type WhereFilter } from "../model/grid.ts";
import { describeRule } from "../model/where.ts";
import { inputsOf, isWithin } from "../model/inputs.ts";
import type { Outline } from "../model/model.ts";
import type { Params } from "../model/params.ts";

/**
 * By the name of a parameter or an input: a share to go down and up by, or a low and a high value.
 * For an input those are factors.
 */
export type Vary = Readonly<Record<string, string | readonly number[]>>;

/** @internal */
export interface Variation {
  name: string;
  isInput: boolean;
  base: number;
  ends: number[];
  /** Whether its ends came from a share of a whole number, and so may have to be whole too. */
  mayBeWhole: boolean;
  /** For a value that the model's `where` turns down: by which rule. */
  refusals: Map<number, string>;
}

/** @internal `params` are those of the scenario that is varied. */
export function checkVary(vary: Vary, model: Outline, params: Params): Variation[] {
  if (typeof vary !== "object" || vary === null || Array.isArray(vary)) {
    throw invalid("run experiment", "vary", vary, '{ demand: "10%", beds: [98, 104] }');
  }
  const inputs = inputsOf(model).map(({ name }) => name);
  return Object.entries(vary).map(([name, amount]) => {
    const action = `vary ${show(name)}`;
    const isInput = inputs.some((input) => isWithin(input, name));
    const base = isInput ? 1 : params[name];
    if (isInput === Object.hasOwn(params, name) || typeof base !== "number") {
      throw new TicklessTypeError(`Cannot ${action}: ${whyNot(name, params, inputs, isInput)}`);
    }
    const refusals = new Map<number, string>();
    if (Array.isArray(amount)) {
      const isValid = (end: number) => isInput ? end > 0 && end < Infinity : !Number.isNaN(end);
      const isPair = amount.length === 2 && amount[0] !== amount[1];
      if (isPair && amount.every((end) => typeof end === "number" && isValid(end))) {
        return {
          name,
          isInput,
          base,
          ends: amount.toSorted((a, b) => a - b),
          mayBeWhole: false,
          refusals,
        };
      }
      const expected = isInput
        ? "two different factors above 0, such as [0.9, 1.1]"
        : "two different numbers";
      throw invalid(action, "its range", amount, expected);
    }
    const share = typeof amount === "string" && /^±?[\d.]+ ?%$/.test(amount)
      ? Number(amount.replace(/[±%]/g, "")) / 100
      : NaN;
    if (!(share > 0 && (isInput ? share < 1 : share <= 1))) {
      const expected = 'a share between 0 and 100%, such as "10%", or a low and a high value';
      throw invalid(action, "its amount", amount, expected);
    }
    if (base === 0 || !Number.isFinite(base)) {
      throw new TicklessRangeError(
        `Cannot ${action} by a share: it is ${base}, so give a low and a high value`,
      );
    }
    const ends = [-1, 1].map((sign) =>
      Number((base + sign * share * Math.abs(base)).toPrecision(12))
    );
    const isStepped = !isInput && Number.isInteger(model.controls?.[name]?.step);
    const mayBeWhole = !isInput && Number.isInteger(base);
    return {
      name,
      isInput,
      base,
      ends: isStepped && mayBeWhole ? wholeEnds(ends) : ends,
      mayBeWhole,
      refusals,
    };
  });
}

/** @internal Fills in the `refusals`, while the model can still be asked. */
export async function askRules(variations: Variation[], params: Params, whereFilter: WhereFilter) {
  for (const { name, ends, refusals } of variations.filter(({ isInput }) => !isInput)) {
    for (const value of new Set([...ends, ...wholeEnds(ends)])) {
      const { skipped } = await new Grid(params, { [name]: [value] }, []).allowed(
        params,
        whereFilter,
        1,
      );
      if (skipped.length > 0) refusals.set(value, describeRule(skipped[0].rule));
    }
  }
}

/** @internal */
export function wholeEnds([low, high]: number[]): number[] {
  return [Math.floor(low), Math.ceil(high)];
}

function whyNot(name: string, params: Params, inputs: string[], isInput: boolean): string {
  if (isInput) return "a parameter and an input both have that name, so rename one";
  if (Object.hasOwn(params, name)) {
    return `it is ${show(params[name])}, which is no number. Compare its values with a sweep, or ` +
      "if it is a fitted distribution, make it one of the model's inputs";
  }
  const numbers = Object.keys(params).filter((each) => typeof params[each] === "number");
  const known = abridge([...numbers, ...inputs], 30, show).join(", ") || "none";
  return `the model has no such parameter or input. Those that can be varied are: ${known}`;
}
