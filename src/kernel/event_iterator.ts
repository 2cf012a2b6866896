/**
 * What `yield* event` runs: it yields the event, then returns what the process was resumed with.
 * It is its own result object, which makes it much cheaper than a generator.
 */
export class EventIterator {
  done = false;
  value: unknown;
  #started = false;

  constructor(event: unknown) {
    this.value = event;
  }

  next(value?: unknown): this {
    if (this.#started) {
      this.done = true;
      this.value = value;
    }
    this.#started = true;
    return this;
  }

  throw(error: unknown): never {
    throw error;
  }
}
