// The trial, from the inside: runs the model briefly with each choice that its controls offer.
import type { Control } from "../../experiment/model/controls.ts";
import type { Model } from "../../experiment/model/model.ts";
import type { Params } from "../../experiment/model/params.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import { describeError, ReplicationRunner } from "../../experiment/replication/runner.ts";
import type { Driven } from "../../kernel/async/drive.ts";
import { wallNow } from "../../kernel/async/host.ts";
import type { Host } from "../stand_ins/host.ts";
import { noticesOfPicture } from "./picture_notices.ts";
import { begin } from "./showing.ts";
import { placeOf } from "./faults.ts";
import { stepless, takesFractions } from "./fractions.ts";
import { firstDifference, sign, type Signature } from "./signature.ts";

export type TrialMessage =
  | { title: string; description?: string }
  | { notice: string }
  | { signature: Signature }
  | { isErratic: true }
  /** The milliseconds that the next try with a fraction may take. */
  | { probing: number }
  | { fractional: string[] }
  | { isOver: boolean };

/** How long the defaults run, each other choice, and all of those together, in milliseconds. */
const [FIRST, EACH, ALL] = [1000, 20, 5000];
const [MOST_STEPS, MOST_COMBINATIONS] = [100, 2000];
const SIGNED_EVENTS = 100_000;

export function* tryOut(model: Model, { post, files }: Host): Driven<void> {
  const tell = (finding: TrialMessage) => post(finding);
  tell({ title: model.name, description: model.description });
  const loaded = Object.keys(files).length;
  const readsLate = () => Object.keys(files).length > loaded;

  function* attempt(params: Params, milliseconds: number): Driven<string | undefined> {
    tell({ isOver: false });
    let replication: ReplicationRunner | undefined;
    try {
      replication = new ReplicationRunner(model, new Plan(model, { params }).tasks(1, 1)[0]);
      replication.setUp();
      const [steps, end] = [replication.measure(), wallNow() + milliseconds];
      do yield replication.env._engine; while (wallNow() < end && !steps.next().done);
    } catch (error) {
      const { message } = describeError(error);
      if (/__lack[s]_/.test(message)) post({ fatal: message });
      return message + placeOf(error);
    } finally {
      replication?.env._engine.bridge?.leave();
    }
  }

  const signature = yield* sign(model, SIGNED_EVENTS, FIRST);
  tell({ signature });
  const failure = yield* attempt({}, FIRST);
  if (failure) tell({ notice: `Warning: in a trial run, the model threw ${failure}` });
  tell({ isOver: false });
  const drift = firstDifference(signature, yield* sign(model, signature.steps));
  if (drift) {
    tell({ isErratic: true });
    tell({
      notice: `Warning: two trial runs with one seed differ: ${drift}. So the page's figures are ` +
        "not to be relied on, and it says so. Keep all that changes inside setup, and draw from " +
        "its random, not from Math.random",
    });
  }
  tell({ isOver: false });
  const begun = yield* begin(model, new Plan(model, {}).tasks(1, 1)[0]);
  for (const notice of "showing" in begun ? noticesOfPicture(begun.showing.atlas) : []) {
    tell({ notice });
  }
  const choices = Object.entries(model.params).map(([name, fallback]) =>
    valuesOf(model.controls?.[name] ?? {}, fallback, readsLate()).map((value) => ({
      [name]: value,
    }))
  );
  const end = wallNow() + ALL;
  // A model that reads files as it runs gets the time that it takes, or the page would lack them.
  function* tryAll(variants: Params[]) {
    for (const params of variants) {
      if (readsLate() || wallNow() < end) yield* attempt(params, variants.length > 100 ? 0 : EACH);
    }
  }
  yield* tryAll(choices.filter(({ length }) => length > 1).flat());
  if (readsLate()) {
    const count = choices.reduce((product, { length }) => product * length, 1);
    if (count <= MOST_COMBINATIONS) yield* tryAll(combinations(choices));
    tell({
      notice: "The model reads files as it runs. The page has those that the choices of its " +
        "controls led to, and says so if a setting needs another",
    });
  } else yield* findFractional(model, tell);
  tell({ isOver: true });
}

function* findFractional(model: Model, tell: (finding: TrialMessage) => void): Driven<void> {
  const [names, fractional, start] = [stepless(model), [] as string[], wallNow()];
  if (names.length === 0) return;
  tell({ isOver: false });
  yield* sign(model, 1);
  const probing = 1000 + 3 * (wallNow() - start);
  for (const name of names) {
    if (wallNow() > start + ALL) return;
    if (yield* takesFractions(model, name, () => tell({ probing }))) fractional.push(name);
    tell({ fractional });
  }
}

function valuesOf(control: Control, fallback: Params[string], withSteps: boolean) {
  const { options, min = NaN, max = NaN, step = NaN } = control;
  if (options) return options;
  if (typeof fallback === "boolean") return [false, true];
  const length = Math.floor((max - min) / step + 1e-9) + 1;
  if (!(withSteps && length <= MOST_STEPS)) return [fallback];
  return Array.from({ length }, (_, index) => Number((min + index * step).toPrecision(12)));
}

function combinations(choices: Params[][]): Params[] {
  return choices.reduce(
    (all, values) => all.flatMap((params) => values.map((value) => ({ ...params, ...value }))),
    [{}],
  );
}
