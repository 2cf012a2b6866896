import { checkFunction } from "../checks/arguments.ts";
import { Run } from "../kernel/run.ts";
import { EventQueue } from "./event_queue.ts";

/**
 * An {@linkcode EventQueue} to extend: schedule the first actions in `start()`, then call `run()`.
 *
 * @example
 * ```ts
 * import { Simulation } from "@tickless/sim";
 *
 * class Clock extends Simulation {
 *   override start() {
 *     this.every(3, () => this.now > 10 && this.stop());
 *   }
 * }
 * const clock = new Clock();
 * clock.run(() => console.log(clock.now)); // 0, 3, 6, 9, 12
 * ```
 */
export class Simulation extends EventQueue {
  #started = false;

  /** Override it to schedule the first actions. `run()` calls it on a fresh or reset simulation. */
  start(): void {}

  /** Runs until no action is left or `stop()` is called, with `afterEach` after each action. */
  run(afterEach?: () => void): void {
    if (afterEach !== undefined) checkFunction("run", "afterEach", afterEach);
    const run = new Run(this._env, undefined);
    if (!this.#started) {
      this.#started = true;
      try {
        this.start();
      } catch (error) {
        this._env._engine.raise(error);
      }
    }
    run.complete(afterEach);
  }

  /** Ends the run after the current action. Another `run()` goes on from there. */
  stop(): void {
    this._env.stop();
  }

  /** Drops every action and sets the clock, so that the next `run()` calls `start()` again. */
  override reset(time: number = 0): void {
    super.reset(time);
    this.#started = false;
  }
}
