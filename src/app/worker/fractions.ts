// `tills: 1` counts, and `demand: 1` measures. Only the model can tell them apart, so it is asked.
import type { Model } from "../../experiment/model/model.ts";
import type { Driven } from "../../kernel/async/drive.ts";
import { firstDifference, sign, type Signature } from "./signature.ts";

const EVENTS = 3000;

/** The small whole numbers whose controls do not say how they move. */
export function stepless({ params, controls = {} }: Model): string[] {
  return Object.keys(params).filter((name) => {
    const [value, control] = [params[name], Object.hasOwn(controls, name) ? controls[name] : {}];
    return Number.isInteger(value) && Math.abs(+value) < 10 && !control?.step && !control?.options;
  });
}

/** Whether it runs with a fraction, and does something else than with the whole numbers beside it. */
export function* takesFractions(
  model: Model,
  name: string,
  beforeEach: () => void,
): Driven<boolean> {
  const value = +model.params[name];
  const side = value >= (model.controls?.[name]?.max ?? Infinity) ? -1 : 1;
  const runs: Signature[] = [];
  for (const each of [value + side / 2, value, value + side]) {
    beforeEach();
    runs.push(yield* sign({ ...model, params: { ...model.params, [name]: each } }, EVENTS));
  }
  const [between, ...wholes] = runs;
  // A figure such as a cost can follow the fraction while the run does not.
  const clockOf = ({ steps, figures }: Signature) => ({ steps, figures: figures.slice(-1) });
  const differ = (of: typeof clockOf) => (whole: Signature) =>
    firstDifference(of(between), of(whole)) !== undefined;
  const clockTells = firstDifference(clockOf(wholes[0]), clockOf(wholes[1])) !== undefined;
  return between.figures.length > 0 && wholes.every(differ(clockTells ? clockOf : (all) => all));
}
