import { invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import { Container } from "../resources/container.ts";
import type { Pool } from "../resources/resource/pool.ts";
import type { Keeper } from "../resources/site.ts";
import { Resource } from "../resources/resource/resource.ts";
import { Store } from "../resources/store/store.ts";
import { QueueWatch } from "./queue_watch.ts";
import { TimeAverage } from "./time_average.ts";

/** What can be watched. */
export type Watchable<T = unknown> = Resource | Store<T> | Container;

/**
 * Keeps the figures of a resource, store or container, from now on. For a store or container, the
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

  /** Starts to watch. */
  constructor(subject: Watchable<T>) {
    if (
      !(subject instanceof Resource || subject instanceof Store || subject instanceof Container)
    ) {
      throw invalid("watch", "the subject", subject, "a Resource, Store or Container");
    }
    const { engine, engine: { env } } = subject._site;
    const { putsWaiting = 0 }: Keeper = subject._site.keeper;
    super(engine, subject.queueLength - putsWaiting);
    this.#env = env;
    this.#inUse = new TimeAverage(amountIn(subject), env.now);
    this.#capacity = new TimeAverage(subject.capacity, env.now);
    if (subject instanceof Resource) this.#followResource(subject._site.keeper);
    else this.#followExchange(subject, this.puts = new QueueWatch(engine, putsWaiting));
  }

  /** The time average of the units held, the items stored, or the level. */
  get inUse(): number | null {
    return this.#inUse.mean(this.#env.now);
  }

  /**
   * Busy time over capacity time: `null` if that is 0 or infinite. Holders that finish after a cut
   * in capacity can take it above 1.
   */
  get utilization(): number | null {
    const now = this.#env.now;
    const capacity = this.#capacity.area(now);
    return capacity > 0 && capacity < Infinity ? this.#inUse.area(now) / capacity : null;
  }

  /** Forgets the past, as at the end of a warm-up. */
  override reset(): void {
    super.reset();
    this.puts?.reset();
    this.#inUse.reset(this.#env.now);
    this.#capacity.reset(this.#env.now);
  }

  #followResource(pool: Pool): void {
    const [{ engine }, inUse] = [pool.site, this.#inUse];
    pool.site.addProbe((happening, claim) => {
      if (happening === "change") this.#capacity.set(pool.supply.capacity, engine.readClock());
      else inUse.set(pool.holders.count, engine.readClock());
      this._note(happening, claim, pool.queueLength);
    });
  }

  #followExchange(exchange: Store<T> | Container, puts: QueueWatch): void {
    const keeper: Keeper = exchange._site.keeper;
    exchange._site.addProbe((happening, claim) => {
      this.#inUse.set(amountIn(exchange), this.#env.now);
      if (claim?.kind.role === "put") puts._note(happening, claim, keeper.putsWaiting!);
      else this._note(happening, claim, keeper.queueLength - keeper.putsWaiting!);
    });
  }
}

/** @internal */
export function amountIn<T>(subject: Watchable<T>): number {
  if (subject instanceof Resource) return subject.count;
  return subject instanceof Store ? subject.size : subject.level;
}
