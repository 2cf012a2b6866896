import { checkCapacity, checkCount, checkNotNegative, invalid } from "../../checks/arguments.ts";
import type { EndlessPlan } from "../../checks/endless_plan.ts";
import { noteBoolean } from "../../checks/options.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Event } from "../../kernel/event.ts";
import { NO_PREEMPT } from "../../kernel/flags.ts";
import type { ProcessGenerator } from "../../kernel/process.ts";
import { ClaimEvent } from "../claim_event.ts";
import type { ClaimMethod } from "../claim_kind.ts";
import { Facility, type FacilityState } from "../facility.ts";
import { byGrant } from "./holders.ts";
import { type Outage, type OutageOptions, Outages } from "./outages.ts";
import type { Request, RequestOptions } from "./request.ts";
import { type FollowOptions, type Shift, Shifts } from "./shifts.ts";
import { REQUEST, UnitPool } from "./unit_pool.ts";
import { UsageMeter } from "./usage_meter.ts";
import { Job, type UseOptions } from "./use.ts";

const TRY_REQUEST = { name: "tryRequest", options: ["amount", "priority"] };

/** Options for a new {@linkcode Resource}. */
export interface ResourceOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** How many units it has: 0 or more, or `Infinity`. Default 1. */
  capacity?: number;
  /** Whether a request evicts holders of a strictly worse priority. Default false. */
  preemptive?: boolean;
}

/**
 * Identical units that processes request, hold and release: tellers, beds, machines.
 *
 * @example
 * ```ts
 * import { Environment, Resource } from "@tickless/sim";
 *
 * const env = new Environment();
 * const pump = new Resource(env, { name: "pump", capacity: 2 });
 * function* car() {
 *   using request = pump.request();
 *   yield request;
 *   console.log(`Pump ${request.unit} starts at ${env.now}`);
 *   yield env.timeout(5);
 * }
 * for (let i = 0; i < 3; i++) env.process(car());
 * env.run();
 * ```
 */
export class Resource extends Facility {
  /** Whether requests can evict holders. */
  readonly preemptive: boolean;
  readonly #pool: UnitPool;
  #meter: UsageMeter | null = null;

  /** Makes a resource with all its units free. */
  constructor(env: Environment, options: ResourceOptions = {}) {
    super(env, "resource", options, ["capacity", "preemptive"]);
    const capacity = checkCapacity("create resource", options.capacity ?? 1, 0);
    this.preemptive = noteBoolean(env._engine.warner, "preemptive", options.preemptive);
    this.#pool = new UnitPool(this._monitor, capacity, this.preemptive, "units");
  }

  /** How many units are held. After a cut, or with overtime, it can be above the capacity. */
  get count(): number {
    return this.#pool.holders.total;
  }

  /** How many requests wait, those of `requestAll` and `requestAny` too. */
  override get queueLength(): number {
    return this.#pool.queueLength;
  }

  /** How many units it has. On a cut, holders finish; a preemptive resource evicts the worst. */
  get capacity(): number {
    return this.#pool.supply.capacity;
  }

  set capacity(capacity: number) {
    this.#pool.resize(checkCapacity("set capacity", capacity, 0));
    this.#pool.adapt();
  }

  /** The capacity less the units that are out of service, and not below 0. */
  get available(): number {
    return this.#pool.supply.available;
  }

  /** A copy of the requests that hold units, in the order that they were granted. */
  get holders(): Request[] {
    return this.#pool.holders.toArray().sort(byGrant)
      // A `requestAny` is itself the request that its process knows.
      .map((request) => (request.whole?.resource === this ? request.whole : request) as Request);
  }

  /** Its `count` and `capacity`, and once it has had an outage, the units that are down. */
  readState(): FacilityState {
    const { holders: { total: inUse }, supply: { capacity, outages } } = this.#pool;
    return outages === null ? { inUse, capacity } : { inUse, capacity, down: outages.down };
  }

  /** Asks for a unit. Yield the request to wait for it, and release it afterwards. */
  request(options?: RequestOptions): Request {
    const request = new ClaimEvent(REQUEST, this.#pool.monitor, null);
    if (options !== undefined) configure(request, options, REQUEST.method);
    return this.#pool.join(request) as Request;
  }

  /** Takes units only if they are free now, and no waiter could be served instead. */
  tryRequest(options?: Pick<RequestOptions, "priority" | "amount">): Request | undefined {
    const request = new ClaimEvent(REQUEST, this.#pool.monitor, null);
    if (options !== undefined) configure(request, options, TRY_REQUEST);
    this.#pool.retryNow();
    if (!this.#pool.hasFree(request.amount)) return undefined;
    this._monitor.engine.debugger?.noteRequest(request);
    return request.grant() as Request;
  }

  /** The same as `request.release()`. */
  release(request: Request): Event<void> {
    if (request instanceof ClaimEvent && request.resource === this) return request.release();
    const expected = `one made by ${this._monitor.quoted}; any request can also release() itself`;
    throw invalid("release", "request", request, expected);
  }

  /**
   * Requests, holds for `duration`, and releases: `yield* resource.use(5)`. An evicted job queues
   * again, in its old place among its equals.
   */
  use(duration: number, options?: UseOptions): ProcessGenerator {
    if (!(typeof duration === "number" && duration >= 0)) {
      checkNotNegative("use resource", "duration", duration);
    }
    const job = new Job(this.#pool, duration);
    if (options !== undefined) job.configure(options);
    this._monitor.engine.debugger?.noteJob(job, this);
    return job as unknown as ProcessGenerator;
  }

  /**
   * Sets the capacity by a plan, which replaces any earlier one. With a `period` the plan repeats,
   * counting from time 0, and keeps `run()` going only while someone queues. So does the endless
   * plan of `calendar.shifts()`.
   */
  follow(plan: readonly Shift[] | EndlessPlan<"shifts">, options: FollowOptions = {}): void {
    const { supply } = this.#pool;
    const shifts = new Shifts(this._monitor.engine, this.#pool, plan, options);
    supply.shifts?.stop();
    supply.shifts = shifts;
    shifts.start();
  }

  /**
   * Takes units out of service until `end()`, or the end of `using`. Yield it to wait until they
   * are free of holders. Outages add up, and neither change nor depend on the capacity.
   */
  outage(options: OutageOptions = {}): Outage {
    const outages = this.#pool.supply.outages ??= new Outages(this.#pool);
    return outages.add(options) as Outage;
  }

  /** An event that fires after `duration` more unit-time in use, as for wear. It acts as a timeout. */
  worked(duration: number): Event<void> {
    checkNotNegative("wait for work", "duration", duration);
    return (this.#meter ??= new UsageMeter(this.#pool)).markAfter(duration);
  }
}

function configure(request: ClaimEvent, options: RequestOptions, method: ClaimMethod): void {
  request.configure(options, method);
  const { amount, preempt } = options;
  request.amount = checkCount("request", "amount", amount ?? 1);
  const { warner } = request.monitor.engine;
  if (!noteBoolean(warner, "preempt", preempt, preempt !== false)) request._flags |= NO_PREEMPT;
}
