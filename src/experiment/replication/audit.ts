// Mistakes that only `check` looks for, since looking costs time.

import type { Environment } from "../../kernel/environment.ts";
import { seeding } from "../../random/family.ts";
import type { Prng, Sampler } from "../../random/generator.ts";
import type { Audited, Task } from "../shared/task.ts";
import type { Recorder } from "./recorder.ts";

/** One seed that recurs is enough to tell, and a model may make one for each customer. */
const MOST_SEEDS = 20;
/** An arrival time is the same as its gap at time 0, and could be once more by chance. */
const LEAST_GAPS = 2;
/** A counter that starts with less than this share of its total loses nothing that matters. */
const SLIGHT = 0.01;

export class Audit {
  readonly #env: Environment;
  readonly #recorder: Recorder;
  /** What the keys of this replication's own streams begin with. */
  readonly #given: string;
  readonly #seeds = new Set<string>();
  #afterSetUp: Map<string, [total: number, weight: number]> | undefined;
  #gaps = 0;

  constructor(env: Environment, recorder: Recorder, { seed, replication }: Task) {
    this.#env = env;
    this.#recorder = recorder;
    this.#given = `${seed}\0replication ${replication}\0`;
  }

  /** Hears of each `Random` that is made in `action`. */
  listenDuring(action: () => void): void {
    const stopListening = this.listen();
    try {
      action();
    } finally {
      stopListening();
    }
  }

  /** Likewise, until the function that it gives is called. */
  listen(): () => void {
    const before = seeding.listener;
    seeding.listener = (key, prng) => key.startsWith(this.#given) ? prng : this.#noting(key, prng);
    return () => void (seeding.listener = before);
  }

  /** Notes when the model waits for the whole of an arrival time, and then draws the next. */
  watchArrivals(next: Sampler): Sampler {
    let ifGap = NaN;
    return () => {
      const [{ now }, time] = [this.#env, next()];
      if (now === ifGap) this.#gaps++;
      ifGap = now > 0 && time > 0 ? now + time : NaN;
      return time;
    };
  }

  endSetUp(): void {
    this.#afterSetUp = new Map([...this.#recorder.sums()].map(([name, ...sums]) => [name, sums]));
  }

  read(wasReset: boolean): Audited {
    const erased = [...wasReset ? this.#recorder.sums() : []].filter(([name, total, weight]) => {
      const [added, observations] = this.#afterSetUp?.get(name) ?? [0, 0];
      return observations > 0 ? weight === 0 : Math.abs(added) > SLIGHT * Math.abs(total);
    });
    return {
      ownSeeds: [...this.#seeds],
      tookTimesForGaps: this.#gaps >= LEAST_GAPS,
      erased: erased.map(([name]) => name),
    };
  }

  /** What `setup` alone draws from a fixed seed, such as a map, is meant to be the same each time. */
  #noting(key: string, prng: Prng): Prng {
    return () => {
      if (this.#afterSetUp && this.#seeds.size < MOST_SEEDS) this.#seeds.add(key);
      return prng();
    };
  }
}
