import { Component } from "./component.ts";
import type { ScheduledAtomic } from "./network.ts";

/**
 * A model with state and behaviour. Extend it, keep the state in fields, and override what is
 * needed. By default it is passive.
 *
 * @example
 * ```ts
 * import { Atomic, Simulator } from "@tickless/sim/devs";
 *
 * class Metronome extends Atomic {
 *   readonly beat = this.outPort<number>("beat");
 *   beats = 0;
 *   override timeAdvance() {
 *     return 0.5;
 *   }
 *   override output() {
 *     this.beat.send(this.beats);
 *   }
 *   override internal() {
 *     this.beats++;
 *   }
 * }
 * const metronome = new Metronome();
 * new Simulator(metronome).run(() => metronome.beats === 4);
 * ```
 */
export abstract class Atomic extends Component {
  /** @ignore @internal Its place in the schedule, while it is part of a simulation. */
  _entry: ScheduledAtomic | null = null;

  /** How long the current state lasts if no input comes. Default `Infinity`. */
  timeAdvance(): number {
    return Infinity;
  }

  /** Sends messages, just before an internal or confluent transition. It must not change state. */
  output(): void {}

  /** The transition when the time advance has run out. */
  internal(): void {}

  /** The transition on input, `elapsed` after the last transition. Read each port's `messages`. */
  external(elapsed: number): void {
    void elapsed;
  }

  /** The transition when both come at once. Default: `internal()`, then `external(0)`. */
  confluent(): void {
    this.internal();
    this.external(0);
  }
}
