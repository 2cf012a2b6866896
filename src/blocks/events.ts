/** Something that is scheduled: one action, or a series of them. */
export interface Handle {
  /** Stops whatever is still to come. It can be called at any time, from the action too. */
  cancel(): void;
}

/** The ways to schedule plain functions, which `EventQueue` and the `withEvents` mixin share. */
export interface Events {
  /** The model time. */
  readonly now: number;
  /** Runs `action` at `time`. */
  at(time: number, action: () => void): Handle;
  /** Runs `action` after `delay`. With a delay of 0, it runs behind what is already due. */
  after(delay: number, action: () => void): Handle;
  /**
   * Runs `action` again and again. With a number: at `start` (default now), then at
   * `start + k * interval`, with no drift. With a function: it gives the gap before each firing,
   * the first one too, which is counted from `start`.
   */
  every(
    interval: number | (() => number),
    action: () => void,
    options?: { start?: number },
  ): Handle;
  /** Inside an action, once: runs this action again after `delay`. */
  recurAfter(delay: number): Handle;
  /** Runs `action` for each item, at its time. Items are read one at a time, in order of time. */
  atEach<T>(items: Iterable<T>, timeOf: (item: T) => number, action: (item: T) => void): Handle;
  /** The same as `handle.cancel()`. */
  cancel(handle: Handle): void;
}
