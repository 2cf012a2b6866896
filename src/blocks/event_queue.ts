import {
  checkFunction,
  checkNotNegative,
  checkNotPast,
  checkPositive,
  invalid,
} from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { noteOptions } from "../checks/options.ts";
import { Environment } from "../kernel/environment.ts";
import { Run } from "../kernel/run.ts";
import { Block, type BlockContext } from "./block.ts";
import type { Events, Handle } from "./events.ts";

/**
 * Runs plain functions at model times: on a clock of its own, or among the processes of an
 * {@linkcode Environment}.
 *
 * @example
 * ```ts
 * import { EventQueue } from "@tickless/sim";
 *
 * const queue = new EventQueue();
 * const ticking = queue.every(2, () => console.log(`tick at ${queue.now}`));
 * queue.at(5, () => ticking.cancel());
 * queue.runTo(10);
 * ```
 */
export class EventQueue implements Events, Iterable<number> {
  #stage: BlockContext;
  readonly #shared: boolean;

  /** Makes a queue on the clock of `env`, or on one of its own. */
  constructor(env?: Environment) {
    if (env !== undefined && !(env instanceof Environment)) {
      throw invalid("create event queue", "env", env, "an Environment, or nothing");
    }
    this.#shared = env !== undefined;
    this.#stage = { env: env ?? new Environment(), current: null };
  }

  /** @ignore @internal */
  get _env(): Environment {
    return this.#stage.env;
  }

  /** The model time. */
  get now(): number {
    return this.#stage.env.now;
  }

  /** When the next action is due, or `undefined` if there is none. */
  get nextEventTime(): number | undefined {
    const time = this.#stage.env.peek();
    return time === Infinity ? undefined : time;
  }

  /** Runs `action` at `time`. */
  at(time: number, action: () => void): Handle {
    checkNotPast("schedule action", time, this.now);
    return this.#block(action, null).fireAt(time);
  }

  /** Runs `action` after `delay`. With a delay of 0, it runs behind what is already due. */
  after(delay: number, action: () => void): Handle {
    return this.#block(action, null).fireAt(this.#timeAfter(delay));
  }

  /** Runs `action` again and again: see {@linkcode Events}. */
  every(
    interval: number | (() => number),
    action: () => void,
    options?: { start?: number },
  ): Handle {
    noteOptions(this.#stage.env._engine.warner, "every", options, ["start"]);
    const start = checkNotPast("start series", options?.start ?? this.now, this.now);
    let time = start;
    let firings = 0;
    if (typeof interval !== "function") checkPositive("start series", "interval", interval);
    const next = () => {
      time = typeof interval === "function"
        ? time + this.#noted(checkNotNegative("continue series", "the gap", interval()))
        : start + firings++ * this.#noted(interval);
      block.fireAt(time);
    };
    const block = this.#block(action, next);
    next();
    return block;
  }

  /** Inside an action, once: runs this action again after `delay`. */
  recurAfter(delay: number): Handle {
    const block = this.#stage.current;
    if (block !== null && !block.isTaken) return block.fireAt(this.#timeAfter(delay));
    throw new TicklessError(
      block === null
        ? "Cannot recur: no action of this queue is running, so use after()"
        : "Cannot recur: this action already runs again, by recurAfter(), every() or atEach()",
    );
  }

  /**
   * Runs `action` for each item, at its time. It reads one item at a time, so they may be endless.
   */
  atEach<T>(items: Iterable<T>, timeOf: (item: T) => number, action: (item: T) => void): Handle {
    if (typeof items?.[Symbol.iterator] !== "function") {
      throw invalid("schedule items", "items", items, "an array or other iterable");
    }
    checkFunction("schedule items", "timeOf", timeOf);
    checkFunction("schedule items", "action", action);
    const iterator = items[Symbol.iterator]();
    let item: T;
    const next = () => {
      const result = iterator.next();
      if (result.done) return;
      item = result.value;
      block.fireAt(checkNotPast("schedule items out of order", timeOf(item), this.now));
    };
    const block = this.#block(() => action(item), next);
    next();
    return block;
  }

  /** The same as `handle.cancel()`. */
  cancel(handle: Handle): void {
    handle.cancel();
  }

  /** Runs the next action, or on a shared clock the next event. False if there was none. */
  runNext(): boolean {
    return this.#stage.env.step();
  }

  /** Runs every action up to and including `time`, and leaves the clock there. */
  runTo(time: number): void {
    new Run(this.#stage.env, checkNotPast("run", time, this.now), "inclusive").complete();
  }

  /** Runs every action before `time`, and leaves the clock there. */
  workTill(time: number): void {
    this.#stage.env.run(checkNotPast("run", time, this.now));
  }

  /** The same as `workTill(now + duration)`. */
  advance(duration: number): void {
    this.workTill(this.now + checkNotNegative("advance", "duration", duration));
  }

  /** Drops every action, and sets the clock to `time`. */
  reset(time: number = 0): void {
    if (this.#shared) {
      throw new TicklessError(
        "Cannot reset: the queue shares an Environment's clock, so make a new one",
      );
    }
    if (this.#stage.env._engine.running) {
      throw new TicklessError("Cannot reset from an action: stop the run first");
    }
    this.#stage = { env: new Environment({ initialTime: time }), current: null };
  }

  /** Runs the queue, and gives the time after each action. */
  *[Symbol.iterator](): Generator<number, void, unknown> {
    while (this.runNext()) yield this.now;
  }

  #block(action: () => void, next: (() => void) | null): Block {
    checkFunction("schedule action", "action", action);
    return new Block(this.#stage, action, next);
  }

  #timeAfter(delay: number): number {
    return this.now + this.#noted(checkNotNegative("schedule action", "delay", delay));
  }

  #noted(delay: number): number {
    this.#stage.env._engine.debugger?.noteDelay(delay);
    return delay;
  }
}
