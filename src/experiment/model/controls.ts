import { checkFinite, checkObject, checkOptions } from "../../checks/arguments.ts";
import { checkPositive, invalid } from "../../checks/arguments.ts";
import { TicklessRangeError, TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { Defaults } from "./params.ts";

/** How `tickless app` lets people change a parameter. It limits nothing elsewhere. */
export interface Control {
  /** In place of the parameter's name. */
  label?: string;
  /** The least that a number can be. With `max`, it gets a slider. */
  min?: number;
  /** The most that a number can be. */
  max?: number;
  /** A number moves in these steps, counted from `min`, or else from 0. */
  step?: number;
  /** The only values on offer, the default among them. */
  options?: readonly (number | string | boolean)[];
}

const LIMITS = ["min", "max", "step"] as const;

/** @internal */
export function checkControls(controls: object, params: Defaults): void {
  checkObject("define model", "controls", controls, "{ servers: { min: 1, max: 9, step: 1 } }");
  for (const [name, control] of Object.entries(controls)) {
    const action = `define the control of ${show(name)}`;
    if (!Object.hasOwn(params, name)) {
      const known = Object.keys(params).map(show).join(", ") || "none";
      throw new TicklessTypeError(
        `Cannot ${action}: the model has no such parameter. It has ${known}`,
      );
    }
    checkOptions(action, control, ["label", ...LIMITS, "options"]);
    const { label, options } = control as Control;
    if (label !== undefined && (typeof label !== "string" || label.trim() === "")) {
      throw invalid(action, "label", label, "some text");
    }
    checkLimits(action, control, params[name]);
    if (options !== undefined) checkChoices(action, options, params[name]);
  }
}

function checkLimits(action: string, control: Control, fallback: unknown): void {
  const given = LIMITS.filter((name) => control[name] !== undefined);
  if (given.length === 0) return;
  if (typeof fallback !== "number" || control.options !== undefined) {
    const why = control.options ? "it has options" : `the parameter is a ${typeof fallback}`;
    throw new TicklessTypeError(`Cannot ${action}: ${why}, so leave out ${given.join(" and ")}`);
  }
  for (const name of given) {
    (name === "step" ? checkPositive : checkFinite)(action, name, control[name]!);
  }
  const { min = -Infinity, max = Infinity } = control;
  if (min > fallback) throw invalid(action, "min", min, `at most the default, ${fallback}`);
  if (max < fallback) throw invalid(action, "max", max, `at least the default, ${fallback}`);
}

function checkChoices(action: string, options: readonly unknown[], fallback: unknown): void {
  if (!Array.isArray(options)) throw invalid(action, "options", options, "an array of values");
  for (const option of options) {
    if (typeof option === typeof fallback && !Number.isNaN(option)) continue;
    throw invalid(action, "an option", option, `a ${typeof fallback}, as the default is`);
  }
  if (options.includes(fallback)) return;
  throw new TicklessRangeError(
    `Cannot ${action}: its options lack the default, so add ${show(fallback)}`,
  );
}
