import { abridge, show } from "../../checks/text.ts";
import { describeWaits } from "../../kernel/blocked.ts";
import type { Environment } from "../../kernel/environment.ts";
import { Processor } from "../../resources/processor/processor.ts";
import type { Ticket } from "../../resources/ticket.ts";
import type { Container } from "../../resources/container.ts";
import { Custom, findJam } from "./customs.ts";
import { findGridlock } from "./gridlock.ts";
import { Resource } from "../../resources/resource/resource.ts";
import type { Store } from "../../resources/store/store.ts";
import type { Level } from "../../stats/level.ts";
import type { QueueWatch } from "../../stats/queue_watch.ts";
import type { Watch, Watchable } from "../../stats/watch.ts";
import type { Model } from "../model/model.ts";
import type { Evidence, Stranded } from "../shared/evidence.ts";
import { BacklogMeter } from "./unfinished.ts";
import { Trends } from "./unstable.ts";
import type { BareWarning } from "../shared/warning.ts";

const MOST_STRANDED = 10;

/** Looks on during one replication, and keeps what may come to a warning. */
export class Inspector {
  readonly warnings: BareWarning[] = [];
  readonly trends: Trends;
  readonly #env: Environment;
  readonly #warmUp: number;
  readonly #isOpenEnded: boolean;
  readonly #backlogs: BacklogMeter[] = [];
  readonly #takers: Custom[] = [];
  readonly #notFinite: string[] = [];

  constructor(env: Environment, { warmUp, duration }: Model) {
    this.#env = env;
    this.#warmUp = warmUp;
    this.#isOpenEnded = duration === Infinity;
    this.trends = new Trends(warmUp, warmUp + duration);
  }

  followLevel(name: string, level: Level, since: number): void {
    this.trends.follow(`The level ${show(name)}`, false, () => level.mean, since, level.value);
  }

  followWatch(subject: Watchable, watch: Watch): void {
    if (this.#env.now > Math.max(subject._site.madeAt, this.#warmUp)) {
      this.warnings.push({
        kind: "missing",
        message:
          `The figures of ${subject._site.quoted} leave out the time before stats.watch was ` +
          "first called for it. Watch it where it is made.",
      });
    }
    if (subject instanceof Resource || subject instanceof Processor) {
      this.#followQueue(subject.name, watch, () => subject.waiting as Ticket[]);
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
    const isDry = env.peek() === Infinity;
    const evidence = { warnings: this.warnings, deadlock: this.#describeDeadlock() };
    if (!wasMeasured) return { ...evidence, endedInWarmUp: true };
    return {
      ...evidence,
      // The figures of a run that has ended by itself depend on no duration.
      trends: isDry && this.#isOpenEnded ? [] : this.trends.read(),
      backlogs: this.#backlogs.map((backlog) => backlog.read(env.now)),
      stranded: isDry && evidence.deadlock === undefined ? this.#countStranded() : [],
      notFinite: this.#notFinite,
    };
  }

  #describeDeadlock(): string | undefined {
    const cycle = findGridlock(this.#env);
    if (cycle !== undefined) {
      return `${describeWaits(cycle, 4).join("; ")}. Request the resources in one order, or ` +
        "together with requestAll()";
    }
    const jam = findJam(this.#takers);
    return jam && `${abridge(jam, 4, String).join("; ")}. Only they take from there, so give the ` +
        "loop more room, or let less into it";
  }

  /** A request that nothing can serve is a fault even on a resource that is not watched. */
  #countStranded(): Stranded[] {
    const requests = new Map<string, number>();
    for (const { claim, resource: { name } } of this.#env.blocked()) {
      if ((claim as Ticket).kind.role === "request") {
        requests.set(name, (requests.get(name) ?? 0) + 1);
      }
    }
    const watched = this.#backlogs.map(({ subject, waiting }) =>
      [subject, waiting().length] as const
    );
    return [...new Map([...watched, ...requests])].filter(([, count]) => count > 0)
      .slice(0, MOST_STRANDED).map(([subject, count]) => ({ subject, count }));
  }

  #followQueue(name: string, queue: QueueWatch, waiting: () => Ticket[]): void {
    const { now } = this.#env;
    this.trends.follow(`The queue of ${show(name)}`, true, () => queue.queueLength, now);
    this.#backlogs.push(new BacklogMeter(name, queue, waiting, now));
  }

  #followExchange(exchange: Store | Container, watch: Watch): void {
    const gets = new Custom(exchange._site, "get");
    this.#takers.push(gets);
    this.#followQueue(exchange.name, watch, () => gets.backlog());
    const puts = new Custom(exchange._site, "put");
    this.#followQueue(`${exchange.name}.puts`, watch.puts!, () => puts.backlog());
    const subject = `What ${exchange._site.quoted} holds`;
    this.trends.follow(subject, false, () => watch.inUse, this.#env.now);
  }
}
