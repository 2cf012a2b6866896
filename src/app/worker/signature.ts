// The start of a model's first replication, in brief. If two runs of it differ, the model depends on
// more than its parameters and its seed, and figures from different places cannot agree.
import { show } from "../../checks/text.ts";
import type { Model } from "../../experiment/model/model.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import { ReplicationRunner } from "../../experiment/replication/runner.ts";
import type { Driven } from "../../kernel/async/drive.ts";
import { wallNow } from "../../kernel/async/host.ts";
import { runPart } from "../../kernel/run.ts";

export interface Signature {
  /** How many steps were run, each of one event. */
  steps: number;
  /** The metrics then, and the clock, by what a message would call them. It is plain JSON. */
  figures: [what: string, value: number | null][];
}

/** Runs at most `steps`, and for at most `milliseconds`. One that throws has no figures. */
export function* sign(model: Model, steps: number, milliseconds = Infinity): Driven<Signature> {
  const [end, deadline] = [model.warmUp + model.duration, wallNow() + milliseconds];
  let taken = 0;
  const replication = new ReplicationRunner(model, new Plan(model, {}).tasks(1, 1)[0]);
  const { env, recorder } = replication;
  try {
    env._engine.warner.listener = () => {};
    replication.setUp();
    yield env._engine;
    while (taken < steps && (taken === 0 || wallNow() < deadline)) {
      taken++;
      if (runPart(env, end, end === Infinity, 1) !== "paused") break;
      yield env._engine;
    }
    const figures = recorder.read(true).metrics!.map(([name, value]): Signature["figures"][0] => [
      show(name),
      Number.isFinite(value) ? value : null,
    ]);
    return { steps: taken, figures: [...figures, ["the time", env.now]] };
  } catch {
    return { steps: taken, figures: [] };
  } finally {
    env._engine.bridge?.leave();
  }
}

/** Browsers may differ in the last bit of `Math.exp` and the like, which is not worth a warning. */
const TOLERANCE = 1e-9;

/** The first figure that differs, and its two values, in words. */
export function firstDifference(first: Signature, second: Signature): string | undefined {
  const [ones, others] = [first, second].map(({ figures }) => new Map(figures));
  if ((ones.size === 0) !== (others.size === 0)) return "only one of the two failed";
  for (const what of new Set([...ones.keys(), ...others.keys()])) {
    const [one, other] = [ones.get(what) ?? null, others.get(what) ?? null];
    const isNear = one !== null && other !== null &&
      Math.abs(one - other) <= TOLERANCE * Math.max(Math.abs(one), 1);
    if (one !== other && !isNear) {
      return `${what} was ${one ?? "empty"}, against ${other ?? "empty"}`;
    }
  }
}
