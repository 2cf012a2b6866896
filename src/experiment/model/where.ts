// A model's `where`: which combinations of parameters make sense, and which rule says otherwise.

import { checkFunction, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { abridge, show } from "../../checks/text.ts";
import { describeParams, type Params } from "./params.ts";

/** How many combinations a rule of the model's `where` turned down. */
export interface Skipped {
  /** Its name, or `"where"` for a plain function. A combination counts under the first it breaks. */
  rule: string;
  /** How many. */
  count: number;
}

type Rule = (params: never) => boolean;

/** On the function that stands for named rules, so that they survive `{ ...model }`. */
const RULES = Symbol.for("tickless.rules");
const UNNAMED = "where";

/** @internal Either form of `where`, as one function. */
export function checkWhere<R extends Rule>(where: R | Readonly<Record<string, R>>): R {
  const action = "define model";
  if (typeof where === "function") return where;
  if (typeof where !== "object" || where === null || Array.isArray(where)) {
    const expected = 'a function, or rules by name: { "Enough rooms": (params) => … }';
    throw invalid(action, "where", where, expected);
  }
  const rules = Object.entries(where);
  for (const [name, rule] of rules) checkFunction(action, `the rule ${show(name)}`, rule);
  const all = (params: never) => rules.every(([, rule]) => rule(params));
  return Object.assign(all as R, { [RULES]: rules });
}

/** @internal The name of the first rule that `params` break, if they break one. */
export function brokenRule(model: { where?: Rule }, params: Params): string | undefined {
  if (model.where === undefined) return undefined;
  const rules: [string, Rule][] = Reflect.get(model.where, RULES) ?? [[UNNAMED, model.where]];
  for (const [name, rule] of rules) {
    let problem: string, options: ErrorOptions | undefined;
    try {
      const answer = rule.call(model, params as never);
      if (answer === true) continue;
      if (answer === false) return name;
      problem = `gave ${show(answer)}, expected true or false`;
    } catch (error) {
      [problem, options] = [`threw ${error}`, { cause: error }];
    }
    throw new TicklessError(
      `Cannot sweep: for ${describeParams(params)}, ${describeRule(name)} ${problem}`,
      options,
    );
  }
}

/** @internal Why an app cannot run these settings, if so. Only a plain `false` refuses them. */
export function refusalOf(model: { where?: Rule }, params: Params): string | undefined {
  const rules: [string, Rule][] = model.where && Reflect.get(model.where, RULES) || [];
  const [name] = rules.find(([, rule]) => rule(params as never) === false) ?? [];
  if (name === undefined && model.where?.(params as never) !== false) return undefined;
  return `The model does not allow this combination of settings${name ? `: ${name}` : "."}`;
}

/** @internal */
export function describeRule(name: string): string {
  return name === UNNAMED ? "the model's where" : `the rule ${show(name)}`;
}

/** @internal */
export function areNamed(skipped: readonly Skipped[]): boolean {
  return skipped.some(({ rule }) => rule !== UNNAMED);
}

/** @internal Adds `more` to the counts of `skipped`. */
export function addSkipped(skipped: Skipped[], more: readonly Skipped[]): void {
  for (const { rule, count } of more) {
    const known = skipped.find((each) => each.rule === rule);
    if (known) known.count += count;
    else skipped.push({ rule, count });
  }
}

/** @internal `3 by the rule "A", 1 by the rule "B"`. */
export function listSkipped(skipped: readonly Skipped[]): string {
  const most = skipped.toSorted((a, b) => b.count - a.count);
  return abridge(most, 10, ({ rule, count }) => `${count} by ${describeRule(rule)}`).join(", ");
}

/** @internal A sentence, if any were skipped. `what` is one of them. */
export function describeSkipped(skipped: readonly Skipped[] = [], what = "combination"): string[] {
  if (skipped.length === 0) return [];
  const total = skipped.reduce((sum, { count }) => sum + count, 0);
  const by = skipped.length > 1
    ? `: ${listSkipped(skipped)}`
    : `, by ${describeRule(skipped[0].rule)}`;
  return [`Skipped ${total} ${what}${total === 1 ? "" : "s"}${by}.`];
}
