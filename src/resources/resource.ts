import { noteBoolean } from "../checks/options.ts";
import type { Blocked } from "../kernel/blocked.ts";
import { invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import { Event } from "../kernel/event.ts";
import type { ProcessGenerator } from "../kernel/process.ts";
import { type Claim, waitQueue } from "./claim.ts";
import { checkCapacity, Facility } from "./facility.ts";
import { Holders } from "./holders.ts";
import { grantInTurn, type JointQueue } from "./joint_queue.ts";
import type { OrderedQueue } from "./ordered_queue.ts";
import { evict, evictFor, victimsFor } from "./preemption.ts";
import { Request, type RequestOptions } from "./request.ts";
import { type Shift, Shifts } from "./shifts.ts";
import { Units } from "./units.ts";
import { use, type UseOptions } from "./use.ts";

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
  /** @ignore @internal */ readonly _queue: OrderedQueue<Request> = waitQueue();
  /** @ignore @internal */ readonly _holders: Holders;
  /** @ignore @internal The queues of `requestAll` that it is in. */ readonly _jointQueues:
    JointQueue[] = [];
  /** @ignore @internal */ _jointsWaiting = 0;
  /** @ignore @internal */ _shifts: Shifts | null = null;
  readonly #units = new Units();
  #capacity: number;
  #count = 0;
  /** Releases that are not yet processed. Each will try the queue. */
  #releasing = 0;
  #severalFreed = false;

  /** Makes a resource with all its units free. */
  constructor(env: Environment, options: ResourceOptions = {}) {
    super(env, "resource", options, ["capacity", "preemptive"]);
    this.#capacity = checkCapacity("create resource", options.capacity ?? 1, 0);
    this.preemptive = noteBoolean(env._warner, "preemptive", options.preemptive);
    this._holders = new Holders(this.preemptive);
  }

  /** How many units are held. After a cut in capacity, it can be above the capacity. */
  get count(): number {
    return this.#count;
  }

  /** How many requests wait, those of `requestAll` too. */
  get queueLength(): number {
    return this._queue.size + this._jointsWaiting;
  }

  /** How many units it has. On a cut, holders finish; a preemptive resource evicts the worst. */
  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    this._resize(checkCapacity("set capacity", capacity, 0));
    this._adapt();
  }

  /** Asks for a unit. Yield the request to wait for it, and release it afterwards. */
  request(options?: RequestOptions): Request {
    return this._join(new Request(this, options));
  }

  /** Takes units only if they are free now, and no waiter could be served instead. */
  tryRequest(options?: Pick<RequestOptions, "priority" | "amount">): Request | undefined {
    const request = new Request(this, options, TRY_REQUEST);
    this._settleNow();
    if (!this._hasFree(request.amount)) return undefined;
    this._environment._debugger?.noteRequest(request);
    this._admit(request);
    return request;
  }

  /** The same as `request.release()`. */
  release(request: Request): Event<void> {
    if (request?._facility === this && request instanceof Request) return request.release();
    const expected = `one made by ${this._quoted()}; any request can also release() itself`;
    throw invalid("release", "request", request, expected);
  }

  /**
   * Requests, holds for `duration`, and releases: `yield* resource.use(5)`. An evicted job queues
   * again, in its old place among its equals.
   */
  use(duration: number, options: UseOptions = {}): ProcessGenerator {
    return use(this, duration, options);
  }

  /**
   * Sets the capacity by a plan, which replaces any earlier one. With a `period` the plan repeats,
   * counting from time 0, and keeps `run()` going only while someone queues.
   */
  follow(plan: readonly Shift[], options: { period?: number } = {}): void {
    const shifts = new Shifts(this, plan, options);
    this._shifts?.stop();
    this._shifts = shifts;
    shifts.start();
  }

  /** @ignore @internal `_adapt` must follow within the instant. */
  _resize(capacity: number): void {
    this.#capacity = capacity;
    this._probe?.("change", null);
  }

  /** @ignore @internal Evicts or grants, as a new capacity demands. */
  _adapt(): void {
    while (this.preemptive && this.#count > this.#capacity) evict(this._holders.worst, null);
    this._settleNow();
  }

  /** @ignore @internal The highest capacity that it has now, or that its plan has yet to set. */
  _mostCapacity(): number {
    return Math.max(this.#capacity, this._shifts?.mostToCome() ?? 0);
  }

  /** @ignore @internal */
  _hasFree(amount: number): boolean {
    return this.#count + amount <= this.#capacity;
  }

  /** @ignore @internal Whether the request fits, or can be made to. */
  _canServe(request: Request): boolean {
    return this._hasFree(request.amount) || (this.preemptive && victimsFor(request) !== null);
  }

  /** @ignore @internal */
  _join(request: Request): Request {
    this._environment._debugger?.noteRequest(request);
    if (this._queue.size === 0 && this._jointQueues.length === 0 && this._hasFree(request.amount)) {
      this._admit(request);
      return request;
    }
    this._queue.add(request);
    // With no release on its way, whoever was ahead has been tried already.
    if (this.#releasing > 0 || this._queue.first === request) this.#try(this.#releasing === 0);
    return this._joined(request);
  }

  /** @ignore @internal Grants a waiting request that `_canServe`. */
  _serve(request: Request): void {
    this._queue.remove(request);
    if (!this._hasFree(request.amount)) evictFor(request);
    this._admit(request);
  }

  /** @ignore @internal */
  _admit(request: Request): void {
    this._seat(request);
    request._succeed(request);
  }

  /** @ignore @internal */
  _seat(request: Request): void {
    this.#count += request.amount;
    request._units = this.#units.take(request.amount);
    if (this.preemptive) request._heldSince = this._environment.now;
    this._holders.add(request);
  }

  /** @ignore @internal */
  _unseat(request: Request): void {
    this.#count -= request.amount;
    this.#units.giveBack(request._units!);
    request._units = null;
    this._holders.remove(request);
  }

  /** @ignore @internal */
  _dequeue(request: Request): void {
    const blocksOthers = this._queue.first === request && !this._hasFree(request.amount);
    this._queue.remove(request);
    if (!this.preemptive && !this._hasFree(1)) return;
    if (blocksOthers || this._jointQueues.length > 0) this._environment._unsettle(this);
  }

  /** @ignore @internal */
  _reorder(request: Request, priority: number): void {
    const waits = request._state === "idle" && request._whole === null;
    const place = waits ? this._queue : request._units === null ? null : this._holders;
    place?.remove(request);
    request._priority = priority;
    place?.add(request);
    this._environment._unsettle(this);
  }

  /**
   * @ignore @internal Frees the units at once. The queue is tried when the returned event is
   * processed.
   */
  _release(request: Request): Event<void> {
    const event = new Event<void>(this._environment);
    event._waiter = this;
    event._trigger(undefined);
    this.#releasing++;
    if (request._units !== null) {
      this._unseat(request);
      request._report("release");
      if (request.amount > 1) this.#severalFreed = true;
    }
    return event;
  }

  /** @ignore @internal A release event is processed. */
  _notify(): void {
    const all = --this.#releasing === 0 || this.#severalFreed;
    this.#severalFreed = false;
    if (this._queue.size === 0 && this._jointQueues.length === 0) return;
    this.#try(all);
    this._environment._settle();
  }

  /** @ignore @internal A release event is cancelled, which must not strand the queue. */
  _cancelled(): void {
    this.#releasing--;
    this._environment._unsettle(this);
  }

  /** @ignore @internal */
  _retry(): void {
    this.#try(true);
  }

  /**
   * Grants the head request, or `all` that fit. One grant a try is SimPy's order. The last try of
   * a series takes all, which changes that order nowhere, and leaves no request of several units
   * or with `preempt: false` stranded behind one that has just gone.
   */
  #try(all: boolean): void {
    if (this._jointQueues.length > 0) return grantInTurn(this);
    do {
      const head = this._queue.first;
      if (head === null || !this._canServe(head)) return;
      this._serve(head);
    } while (all);
  }

  /** @ignore @internal */
  _waiting(): Claim[] {
    return this._queue.toArray();
  }

  /** @ignore @internal With the claims of `requestAll`. */
  _allWaiting(): Claim[] {
    return [...this._waiting(), ...this._jointQueues.flatMap(({ waiting }) => waiting.toArray())];
  }

  /** @ignore @internal */
  override _waits(): Omit<Blocked, "process">[] {
    const holders = [...new Set(this._holders.toArray().flatMap(({ _owner }) => _owner ?? []))];
    const joints = this._jointQueues.flatMap((queue) => queue.waitsOn(this));
    return [...super._waits(), ...joints].map((wait) => ({ ...wait, holders }));
  }
}
