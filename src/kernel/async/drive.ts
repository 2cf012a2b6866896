import type { Engine } from "../engine.ts";
import { turnsAsync } from "./bridge.ts";
import { beganUnseen } from "./strays.ts";

/**
 * Work on models that may be async. It yields a model's engine after its `setup` and after each
 * `runPart`, which is where its promise callbacks are to run.
 */
export type Driven<T> = Generator<Engine, T>;

export async function drive<T>(work: Driven<T>): Promise<T> {
  let step = work.next();
  while (!step.done) {
    const engine = step.value;
    const goesOn = () => !(step = work.next()).done && step.value === engine;
    if (engine.steps === 0) await turnsAsync(engine);
    let isSame = true;
    while (isSame && engine.bridge === null) isSame = goesOn();
    await checkNoneUnseen(engine);
    while (isSame) isSame = await engine.bridge!.burst(goesOn);
    engine.bridge?.leave();
  }
  return step.value;
}

/**
 * Call it after events that ran with no pause for promise callbacks. If those callbacks now turn to
 * the model, they have come too late, and the run fails.
 */
export async function checkNoneUnseen(engine: Engine): Promise<void> {
  if (!engine.bridge && await turnsAsync(engine)) engine.raise(beganUnseen());
}
