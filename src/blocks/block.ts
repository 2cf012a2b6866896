import type { Environment } from "../kernel/environment.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { addWaiter, type Waiter } from "../kernel/waiters.ts";
import type { Handle } from "./events.ts";

/** What the blocks of one queue share. */
export interface BlockContext {
  readonly env: Environment;
  /** The block whose action is running. */
  current: Block | null;
}

/** An action that waits on a timeout. Invariant: at most one firing is pending. */
export class Block implements Handle, Waiter {
  readonly #stage: BlockContext;
  readonly #action: () => void;
  /** For a series: schedules the next firing, after each action. */
  readonly #continue: (() => void) | null;
  #pending: Timeout | null = null;
  #cancelled = false;

  constructor(stage: BlockContext, action: () => void, next: (() => void) | null) {
    this.#stage = stage;
    this.#action = action;
    this.#continue = next;
  }

  /** Whether something other than `recurAfter` decides the next firing. */
  get isTaken(): boolean {
    return this.#continue !== null || this.#pending !== null;
  }

  fireAt(time: number): this {
    if (this.#cancelled) return this;
    this.#pending = this.#stage.env._engine.timeoutAt(time, 0);
    addWaiter(this.#pending, this);
    return this;
  }

  cancel(): void {
    this.#cancelled = true;
    this.#pending?.cancel();
  }

  _notify(): void {
    this.#pending = null;
    this.#stage.current = this;
    this.#attempt(this.#action);
    this.#stage.current = null;
    // A series goes on after an error, as the rest of the model does.
    if (this.#continue !== null && !this.#cancelled) this.#attempt(this.#continue);
  }

  _cancelled(): void {}

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#stage.env._engine.raise(error);
    }
  }
}
