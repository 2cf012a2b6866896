import type { Engine } from "./engine.ts";

/**
 * The fields that are the same for most events, kept once for all of them, as a model can hold
 * millions. An event with a name, a value or a priority gets a copy of its own.
 */
export class Context {
  name: string | undefined = undefined;
  value: unknown = undefined;
  rank = 0;

  /** The serial numbers of timeouts and of processes count on from these two. */
  constructor(readonly engine: Engine, readonly timeouts: number, readonly processes: number) {}

  copy(): Context {
    return new Context(this.engine, this.timeouts, this.processes);
  }
}
