import type { PlanNote } from "../checks/endless_plan.ts";
import { show } from "../checks/text.ts";
import { Warner } from "../checks/warner.ts";
import type { Prng, Sampler } from "./generator.ts";

/** A stream for each customer must not fill the memory. One that repeats will soon do so again. */
const MOST_REMEMBERED = 10_000;

/** While a model is checked, this hears of each seeded `Random`, and gives what it is to draw from. */
export const seeding: { listener: ((key: string, prng: Prng) => Prng) | null } = { listener: null };

/** Hears of each `arrivalTimes`, and gives the sampler that the model gets. */
export type OnArrivals = (sampler: Sampler, plan: PlanNote) => Sampler;

/** What a `Random` shares with all the streams that come from it. */
export class StreamFamily {
  readonly #used = new Set<string>();
  /** A model that has busy days is not warned that its log had them. */
  hasBusyDays = false;

  constructor(readonly warner: Warner = new Warner(), readonly onArrivals?: OnArrivals) {}

  /** Only drawing counts: a stream that is taken again just for its own streams repeats nothing. */
  noteUse(key: string, name: string): void {
    if (this.#used.has(key)) {
      const what = `the stream ${show(name)} is taken twice, so its draws repeat`;
      return this.warner.warn("stream", what, "take it once and keep it, or use two names");
    }
    if (this.#used.size === MOST_REMEMBERED) this.#used.clear();
    this.#used.add(key);
  }
}
