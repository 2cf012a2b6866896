import type { Engine } from "./engine.ts";

/** A timeout or process keeps its serial number in its flags, from this bit up. */
export const SERIAL_SHIFT = 12;
/** The highest that fits there, in the small integers of every runtime. */
export const LAST_SERIAL = 2 ** 18 - 1;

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
