import { show } from "../../checks/text.ts";
import { describeWaits } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Process } from "../../kernel/process.ts";
import type { Keeper } from "../../resources/site.ts";
import type { Ticket } from "../../resources/ticket.ts";
import type { Container } from "../../resources/container.ts";
import { findGridlock } from "../../resources/resource/gridlock.ts";
import { Resource } from "../../resources/resource/resource.ts";
import type { Store } from "../../resources/store/store.ts";
import type { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import type { Watch, Watchable } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { Evidence } from "./gather.ts";
import { BacklogMeter } from "./unfinished.ts";
import { Trends } from "./unstable.ts";
import type { Doubt } from "./warning.ts";

/** A pool of consumers is among the first to be served, so later processes need no remembering. */
const MOST_REGULARS = 1000;

/** Looks on during one replication, and keeps what may come to a warning. */
export class Inspector {
  readonly doubts: Doubt[] = [];
  readonly trends: Trends;
  readonly #env: Environment;
  readonly #warmUp: number;
  readonly #isOpenEnded: boolean;
  readonly #backlogs: BacklogMeter[] = [];
  readonly #notFinite: string[] = [];

  constructor(env: Environment, { warmUp, duration }: Model) {
    this.#env = env;
    this.#warmUp = warmUp;
    this.#isOpenEnded = duration === Infinity;
    this.trends = new Trends(warmUp + duration);
  }

  followLevel(name: string, level: Level, since: number): void {
    this.trends.follow(`The level ${show(name)}`, false, () => level.mean, since, level.value);
  }

  followWatch(subject: Watchable, watch: Watch): void {
    if (this.#env.now > Math.max(subject._site.madeAt, this.#warmUp)) {
      this.doubts.push({
        kind: "missing",
        message:
          `The figures of ${subject._site.quoted} leave out the time before stats.watch was ` +
          "first called for it. Watch it where it is made.",
      });
    }
    if (subject instanceof Resource) {
      this.#followQueue(subject.name, watch, () => (subject._site.keeper as Keeper).waiting());
    } else this.#followExchange(subject, watch);
  }

  noteNotFinite(metric: string): void {
    this.#notFinite.push(metric);
  }

  /** Call it just before the metrics are reset. */
  endWarmUp(): void {
    this.trends.carryOver(this.#env.now);
    for (const backlog of this.#backlogs) backlog.reset(this.#env.now);
  }

  read(wasMeasured: boolean): Evidence {
    const env = this.#env;
    const cycle = findGridlock(env);
    const isStranded = env.peek() === Infinity;
    return {
      doubts: this.doubts,
      ...cycle && { deadlock: describeWaits(cycle, 4).join("; ") },
      ...!wasMeasured ? { endedInWarmUp: true } : {
        // The figures of a run that has ended by itself depend on no duration.
        trends: isStranded && this.#isOpenEnded ? [] : this.trends.read(),
        backlogs: this.#backlogs.map((backlog) => backlog.read(env.now, isStranded)),
        notFinite: this.#notFinite,
      },
    };
  }

  #followQueue(name: string, queue: QueueWatch, waiting: () => Ticket[]): void {
    const { now } = this.#env;
    this.trends.follow(`The queue of ${show(name)}`, true, () => queue.queueLength, now);
    this.#backlogs.push(new BacklogMeter(name, queue, waiting, now));
  }

  /** A process that comes back for more is an idle consumer or producer, and no backlog. */
  #followExchange(exchange: Store | Container, watch: Watch): void {
    const regulars = new Set<Process>();
    exchange._site.addProbe((happening, claim) => {
      if (happening !== "deliver" || regulars.size >= MOST_REGULARS) return;
      if (claim!.owner !== null) regulars.add(claim!.owner);
    });
    const waiting = (puts: boolean) => () =>
      (exchange._site.keeper as Keeper).waiting().filter((claim) =>
        (claim.kind.role === "put") === puts &&
        !regulars.has(claim.owner!)
      );
    this.#followQueue(exchange.name, watch, waiting(false));
    if (exchange.capacity < Infinity) {
      this.#followQueue(`${exchange.name}.puts`, watch.puts!, waiting(true));
    }
    const subject = `What ${exchange._site.quoted} holds`;
    this.trends.follow(subject, false, () => watch.inUse, this.#env.now);
  }
}
