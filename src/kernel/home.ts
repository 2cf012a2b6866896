import type { Engine } from "./engine.ts";

/**
 * What most events have in common, kept once for all of them, as a model can hold millions. One
 * that has a name, a value or a priority gets a copy of its own.
 */
export class Home {
  name: string | undefined = undefined;
  value: unknown = undefined;
  rank = 0;

  /** The serial numbers of timeouts and of processes count on from these two. */
  constructor(readonly engine: Engine, readonly timeouts: number, readonly processes: number) {}

  copy(): Home {
    return new Home(this.engine, this.timeouts, this.processes);
  }
}
