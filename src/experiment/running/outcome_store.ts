// Every outcome of a run stays in memory. This keeps them small, and knows how many will fit.
import { TicklessRangeError } from "../../checks/errors.ts";
import { type HeapGauge, makeHeapGauge } from "../replication/heap_guard.ts";
import type { MetricReading, Outcome, Task } from "../shared/task.ts";

/** What one replication takes by the time it is in the results, and one of its metrics. */
const [BYTES_PER_REPLICATION, BYTES_PER_METRIC] = [800, 64];
/** Where the runtime names no limit. */
const USUAL_HEAP = 2 ** 32;
/** The rest is for the model, the collector and the outputs. */
const SHARE_OF_HEAP = 0.8;

/** The lists that most outcomes of a scenario have in common. */
const LISTS = ["origins", "untouched", "added", "own"] as const;
type Lists = Pick<Outcome, typeof LISTS[number]> & { names?: string[] };

/** An outcome whose `metrics` are made when they are read. As lists they take ten times the room. */
class PackedOutcome implements Outcome {
  declare seconds: number;
  readonly #names: string[];
  /** Values and counts, with NaN for none. Off the heap, which grows to several times its use. */
  readonly #numbers: Float64Array;
  readonly #points?: (number[] | undefined)[];

  constructor(names: string[], metrics: MetricReading[]) {
    this.#names = names;
    this.#numbers = new Float64Array(2 * metrics.length);
    for (let at = 0; at < metrics.length; at++) {
      const [, value, count, points] = metrics[at];
      this.#numbers[2 * at] = value ?? NaN;
      this.#numbers[2 * at + 1] = count ?? NaN;
      if (points !== undefined) (this.#points ??= [])[at] = points;
    }
  }

  get metrics(): MetricReading[] {
    return this.#names.map((name, at) => {
      const [value, count] = [this.#numbers[2 * at], this.#numbers[2 * at + 1]];
      if (isNaN(count)) return [name, isNaN(value) ? null : value];
      const points = this.#points?.[at];
      return points === undefined ? [name, value, count] : [name, value, count, points];
    });
  }
}

export class OutcomeStore {
  readonly #heap: number;
  /** Those of each scenario's latest outcome. */
  readonly #lists = new Map<number, Lists>();
  #latest: Lists = {};
  /** The results have a place for each of these in every replication. */
  readonly #names = new Set<string>();
  /** The bytes beside the metrics' values, in the first outcome of each scenario. */
  #extras = 0;

  static async open(): Promise<OutcomeStore> {
    return new OutcomeStore(await makeHeapGauge());
  }

  private constructor(gauge: HeapGauge | undefined) {
    this.#heap = gauge?.().limit ?? USUAL_HEAP;
  }

  /**
   * The same outcome in less room. Read it by its fields: a copy made with `...` has no metrics.
   * It throws as soon as it is plain that `total` outcomes like this one will not fit.
   */
  pack({ scenario }: Task, outcome: Outcome, total: number): Outcome {
    const { metrics } = outcome;
    if (metrics === undefined) return outcome;
    const lists = this.#listsOf(scenario, outcome);
    for (const key of LISTS) share(key, outcome, lists);
    if (
      lists.names?.length !== metrics.length ||
      metrics.some(([name], at) => name !== lists.names![at])
    ) {
      lists.names = metrics.map(([name]) => name);
      for (const name of lists.names) this.#names.add(name);
    }
    const refusal = this.refusalOf(total);
    if (refusal !== undefined) throw refusal;
    // With few metrics, the unpacking would cost more time than the room is worth.
    if (metrics.length < 10) return outcome;
    const { metrics: _, ...rest } = outcome;
    return Object.assign(new PackedOutcome(lists.names!, metrics), rest);
  }

  #listsOf(scenario: number, outcome: Outcome): Lists {
    if (!this.#lists.has(scenario)) {
      this.#extras += extraBytes(outcome);
      this.#lists.set(scenario, { ...this.#latest });
    }
    return this.#latest = this.#lists.get(scenario)!;
  }

  /** Why `total` replications cannot be kept, if they cannot. */
  refusalOf(total: number, cure = "Ask for fewer"): Error | undefined {
    const { size } = this.#names;
    const bytes = BYTES_PER_REPLICATION + BYTES_PER_METRIC * size +
      this.#extras / (this.#lists.size || 1);
    const room = Math.floor(SHARE_OF_HEAP * this.#heap / bytes);
    if (total <= room) return undefined;
    const [wanted, most] = [total, room].map((count) => count.toLocaleString("en"));
    return new TicklessRangeError(
      `Cannot keep ${wanted} replications of ${size} metric${size === 1 ? "" : "s"}: memory has ` +
        `room for ${most}. ${cure}, or raise the heap's limit with ${HEAP_FLAG}, where N is in MiB`,
    );
  }
}

const HEAP_FLAG = "Deno" in globalThis
  ? "--v8-flags=--max-old-space-size=N after `deno run`"
  : "NODE_OPTIONS=--max-old-space-size=N";

/** Gives the outcome the list that is kept, if they are equal, or else keeps the outcome's. */
function share<K extends typeof LISTS[number]>(
  key: K,
  outcome: Outcome,
  lists: Pick<Outcome, K>,
): void {
  if (!isSame(outcome[key], lists[key])) lists[key] = outcome[key];
  else if (key in outcome) outcome[key] = lists[key];
}

/** Only the first replications have recordings, so those do not count. */
function extraBytes({ metrics, evidence, profiles, trajectory }: Outcome): number {
  const bytesOf = (value: unknown): number =>
    typeof value === "object" && value !== null
      ? Object.values(value).reduce((sum: number, each) => sum + 8 + bytesOf(each), 32)
      : 0;
  const parts = [evidence, profiles, trajectory, ...metrics!.map((reading) => reading[3])];
  return parts.reduce((sum, part) => sum + bytesOf(part), 0);
}

function isSame(a: unknown, b: unknown): boolean {
  return a === b || Array.isArray(a) && Array.isArray(b) && a.length === b.length &&
      a.every((each, at) => isSame(each, b[at]));
}
