import { invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Facility } from "../resources/facility.ts";
import type { Monitor } from "../resources/monitor.ts";
import { QueueWatch } from "./queue_watch.ts";
import { ShareAverages } from "./share_averages.ts";
import { TimeAverage } from "./time_average.ts";

/**
 * Keeps the figures of a facility, from now on. Where it takes puts, `puts` has their queue, and the
 * rest is of its other claims. With no data, a figure is `null`.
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
export class Watch<_T = unknown> extends QueueWatch {
  /** The queue of puts, where the facility takes any. */
  readonly puts: QueueWatch | undefined;
  readonly #env: Environment;
  readonly #inUse: TimeAverage;
  readonly #capacity: TimeAverage;
  readonly #down: TimeAverage;
  readonly #shares: ShareAverages;
  readonly #quoted: string;
  /** The bound that `inUse` is moving toward, if it is moving. */
  #rampEnd: number | undefined;
  #hasNoShares = true;

  /** Starts to watch. */
  constructor(subject: Facility) {
    const monitor = subject?._monitor;
    if (monitor === undefined) {
      const expected = "a Resource, Store or Container, or another Facility";
      throw invalid("watch", "the subject", subject, expected);
    }
    const { core, engine } = monitor;
    super(core, false);
    const { now } = this.#env = engine.env;
    this.puts = core.takes("put") ? new QueueWatch(core, true) : undefined;
    this.#inUse = new TimeAverage(0, now);
    this.#capacity = new TimeAverage(0, now);
    this.#down = new TimeAverage(0, now);
    this.#shares = new ShareAverages(now);
    this.#quoted = monitor.quoted;
    this.#noteState(monitor, now);
    monitor.listen((change, claim) => {
      const role = claim?.role;
      const queue = role === "put" ? this.puts! : this;
      const counts = role === undefined || core.counts(role);
      if (change === "deliver") return void (counts && queue._deliver(claim!));
      const now = engine.readClock();
      if (change !== "queue" && change !== "withdraw") {
        const inUse = claim !== null && this.#hasNoShares ? core.inUseAlone() : -1;
        if (inUse < 0) this.#noteState(monitor, now);
        else this.#inUse.set(inUse, now);
      }
      if (counts) queue._note(change, claim, core.countWaiting(role === "put"), now);
    });
  }

  /** The time average of the units held, the items stored, the level, or the cores busy. */
  get inUse(): number | null {
    this.#checkRamp(this.#env.now);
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

  /** The time average of the capacity that is out of service, once its holders are done. */
  get down(): number | null {
    return this.#down.mean(this.#env.now);
  }

  /** The time average of each of the facility's own shares, such as a state's values. */
  get shares(): Record<string, number | null> {
    const { averages, fault } = this.#shares;
    if (fault !== undefined) throw this.#shares.errorFor(this.#quoted);
    return Object.fromEntries(
      [...averages].map(([name, each]) => [name, each.mean(this.#env.now)]),
    );
  }

  /** Forgets the past, as at the end of a warm-up. */
  override reset(): void {
    super.reset();
    this.puts?.reset();
    this.#inUse.reset(this.#env.now);
    this.#capacity.reset(this.#env.now);
    this.#down.reset(this.#env.now);
    this.#shares.reset(this.#env.now);
  }

  #noteState(monitor: Monitor, now: number): void {
    const { inUse, capacity, down = 0, rate, shares } = monitor.readState();
    if (shares !== undefined) this.#shares.note(shares, now);
    this.#hasNoShares &&= shares === undefined;
    if (this.#rampEnd !== undefined) this.#checkRamp(now);
    this.#rampEnd = rate ? (rate > 0 ? Math.max(capacity, inUse) : 0) : undefined;
    if (rate) this.#inUse.ramp(inUse, now, rate);
    else this.#inUse.set(inUse, now);
    this.#down.set(down, now);
    // With endless units all down, only those whose holders finish are in service.
    this.#capacity.set(down < Infinity ? capacity - down : inUse, now);
  }

  #checkRamp(now: number): void {
    const ramp = this.#inUse.rampAt(now);
    if (ramp === undefined) return;
    const { value, rate } = ramp;
    const rounding = 1e-6 * Math.max(this.#inUse.value, value, 1) + 1e-12 * Math.abs(rate * now);
    if (Math.sign(rate) * (value - this.#rampEnd!) <= rounding) return;
    this.#env._engine.warner.warn(
      "option",
      `the rate of ${this.#quoted} took it past ${
        rate > 0 ? "full" : "empty"
      }, so its averages are wrong`,
      "set a timeout that calls stateChanged() when it gets there",
    );
  }
}

/** @internal Whether what it has in use is stock, which claims put in or get out. */
export function isStorage({ _monitor: { core } }: Facility): boolean {
  return core.takes("put") || core.takes("get") || core.takes("activity");
}
