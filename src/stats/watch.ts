import { invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import { Container } from "../resources/container.ts";
import { Processor } from "../resources/processor/processor.ts";
import type { Pool } from "../resources/resource/pool.ts";
import type { Keeper } from "../resources/site.ts";
import { Resource } from "../resources/resource/resource.ts";
import { Store } from "../resources/store/store.ts";
import { QueueWatch, type Shared } from "./queue_watch.ts";
import { TimeAverage } from "./time_average.ts";

/** What can be watched. */
export type Watchable<T = unknown> = Resource | Store<T> | Container | Processor;

/**
 * Keeps the figures of a resource, store, container or processor, from now on. For a store or container, the
 * queue is that of its gets, and `puts` has the other. With no data, a figure is `null`.
 *
 * @example
 * ```ts
 * import { Environment, Resource, Watch } from "@tickless/sim";
 *
 * const env = new Environment();
 * const desk = new Resource(env);
 * const watch = new Watch(desk);
 * env.process(desk.use(4));
 * env.process(desk.use(4));
 * env.run(10);
 * console.log(watch.utilization, watch.queueLength, watch.wait.mean); // 0.8 0.4 2
 * ```
 */
export class Watch<T = unknown> extends QueueWatch {
  /** The queue of puts, for a store or container. */
  readonly puts: QueueWatch | undefined;
  readonly #env: Environment;
  readonly #inUse: TimeAverage;
  readonly #capacity: TimeAverage;
  readonly #down: TimeAverage;

  /** Starts to watch. */
  constructor(subject: Watchable<T>) {
    if (!isWatchable(subject)) {
      throw invalid(
        "watch",
        "the subject",
        subject,
        "a Resource, Store or Container, or a Processor",
      );
    }
    const { engine, engine: { env }, keeper } = subject._site;
    const { putsWaiting = 0 }: Keeper = keeper;
    const shared = subject instanceof Resource ? sharedBy(keeper) : undefined;
    super(engine, subject.queueLength - putsWaiting - (shared?.().waiting ?? 0), shared);
    this.#env = env;
    this.#inUse = new TimeAverage(amountIn(subject), env.now);
    this.#capacity = new TimeAverage(subject.capacity, env.now);
    this.#down = new TimeAverage(0, env.now);
    if (subject instanceof Resource) this.#followResource(keeper);
    else if (subject instanceof Processor) this.#followOther(subject, this);
    else this.#followOther(subject, this.puts = new QueueWatch(engine, putsWaiting));
  }

  /** The time average of the units held, the items stored, the level, or the cores busy. */
  get inUse(): number | null {
    return this.#inUse.mean(this.#env.now);
  }

  /**
   * Busy time over available time: `null` if that is 0 or infinite. Holders that finish after a cut
   * in capacity can take it above 1.
   */
  get utilization(): number | null {
    const now = this.#env.now;
    const capacity = this.#capacity.area(now);
    return capacity > 0 && capacity < Infinity ? this.#inUse.area(now) / capacity : null;
  }

  /** The time average of a resource's units that outages have out, once their holders are done. */
  get down(): number | null {
    return this.#down.mean(this.#env.now);
  }

  /** Forgets the past, as at the end of a warm-up. */
  override reset(): void {
    super.reset();
    this.puts?.reset();
    this.#inUse.reset(this.#env.now);
    this.#capacity.reset(this.#env.now);
    this.#down.reset(this.#env.now);
  }

  #followResource(pool: Pool): void {
    const { site: { engine }, supply, holders, queue } = pool;
    const inUse = this.#inUse;
    const noteSupply = () => {
      // A unit is not down while an outage waits for its holder to finish.
      const held = Math.min(holders.count, supply.leftAfter(supply.outages?.begun ?? 0));
      const finishing = Math.max(held - supply.available, 0);
      this.#capacity.set(supply.available + finishing, engine.readClock());
      this.#down.set(Math.min(supply.out, supply.capacity) - finishing, engine.now);
    };
    noteSupply();
    pool.site.addProbe((happening, claim) => {
      if (claim === null || supply.outages !== null) {
        if (claim === null || supply.out > 0) noteSupply();
        if (claim?.kind.role === "outage") return;
      }
      if (happening === "deliver") return this._deliver(claim!);
      const now = engine.readClock();
      inUse.set(holders.total, now);
      this._note(happening, claim, queue.size + pool.jointsWaiting, now);
    });
  }

  #followOther(subject: Store<T> | Container | Processor, puts: QueueWatch): void {
    const keeper: Keeper = subject._site.keeper;
    subject._site.addProbe((happening, claim) => {
      const queue = claim?.kind.role === "put" ? puts : this;
      if (happening === "deliver") return queue._deliver(claim!);
      const { now } = this.#env;
      const { putsWaiting = 0 } = keeper;
      if (claim === null) this.#capacity.set(subject.capacity, now);
      this.#inUse.set(amountIn(subject), now);
      queue._note(
        happening,
        claim,
        queue === this ? keeper.queueLength - putsWaiting : putsWaiting,
        now,
      );
    });
  }
}

/** @internal */
export function isWatchable(subject: unknown): subject is Watchable {
  return [Resource, Store, Container, Processor].some((Kind) => subject instanceof Kind);
}

function sharedBy({ residents, site }: Pool): Shared {
  return () => {
    const totals = { area: 0, waiting: 0, gaveUp: 0 };
    for (const team of residents) {
      totals.area += team.area(site.engine.readClock());
      totals.waiting += team.queue.size;
      totals.gaveUp += team.gaveUp;
    }
    return totals;
  };
}

/** @internal */
export function amountIn<T>(subject: Watchable<T>): number {
  if (subject instanceof Store) return subject.size;
  if (subject instanceof Container) return subject.level;
  return subject instanceof Resource ? subject.count : Math.min(subject.count, subject.capacity);
}
