import { checkPriority, invalid } from "../checks/arguments.ts";
import type { Event } from "../kernel/event.ts";
import { OTHER_ENVIRONMENT } from "../kernel/misuse.ts";
import { Claim, claimCall, type ClaimOptions } from "./claim.ts";
import type { Happening } from "./facility.ts";
import { JointQueue } from "./joint_queue.ts";
import { Request } from "./request.ts";
import { Resource } from "./resource.ts";

const REQUEST_ALL = claimCall("requestAll");

/**
 * Asks for one unit of each resource, granted when all are free at once. Until then it holds none
 * and blocks none, so it cannot deadlock. It evicts nobody.
 *
 * @example
 * ```ts
 * import { Environment, requestAll, Resource } from "@tickless/sim";
 *
 * const env = new Environment();
 * const [doctor, room] = [new Resource(env), new Resource(env)];
 * env.process(function* () {
 *   using both = requestAll([doctor, room], { priority: 1 });
 *   yield both;
 *   yield env.timeout(20);
 * });
 * env.run();
 * ```
 */
export function requestAll(resources: readonly Resource[], options?: ClaimOptions): JointRequest {
  if (!Array.isArray(resources) || resources.length === 0) {
    throw invalid("request all", "resources", resources, "an array of one resource or more");
  }
  resources.forEach((resource, index) => {
    if (!(resource instanceof Resource)) {
      throw invalid("request all", `resource ${index}`, resource, "a Resource");
    }
    const why = resource._environment !== resources[0]._environment
      ? OTHER_ENVIRONMENT
      : resources.indexOf(resource) < index &&
        "it is listed twice; for several units, use request({ amount })";
    if (why) throw new Error(`Cannot request ${resource._quoted()} with the others: ${why}`);
  });
  const claim = new JointRequest([...resources], options);
  resources[0]._settleNow();
  for (const resource of resources) resource._joined(claim);
  return claim;
}

/** The claim that {@linkcode requestAll} makes. Its value is itself. `using` releases it. */
export class JointRequest extends Claim<JointRequest> {
  /** A request for each resource, in order. Read its `unit`, or release it ahead of the rest. */
  declare readonly requests: readonly Request[];
  /** @ignore @internal */ declare readonly _queue: JointQueue;

  /** @ignore @internal */
  constructor(resources: readonly Resource[], options: ClaimOptions | undefined) {
    super(resources[0], options, REQUEST_ALL);
    this.requests = resources.map((resource) => {
      const request = new Request(resource, { priority: this._priority });
      request._whole = this;
      request._arrival = this._arrival;
      return request;
    });
    this._env._debugger?.noteRequest(this);
    this._queue = JointQueue.join(resources, this);
  }

  /** Lower is served first, and evicted last. A change keeps the time waited. */
  get priority(): number {
    return this._priority;
  }

  set priority(priority: number) {
    checkPriority("set priority", priority);
    const queue = this._state === "idle" ? this._queue.waiting : null;
    queue?.remove(this);
    this._priority = priority;
    queue?.add(this);
    for (const request of this.requests) request._facility._reorder(request, priority);
    this._env._settle();
  }

  /** Gives every unit back, or withdraws the claim if it still waits. Returns the release event. */
  release(): Event<void> {
    return this.requests.map((request) => request.release()).at(-1)!;
  }

  /** Calls `release()`. */
  override [Symbol.dispose](): void {
    this.release();
  }

  /** @ignore @internal */
  _serve(): void {
    this._queue.leave(this);
    for (const request of this.requests) {
      request._facility._seat(request);
      request._value = request;
      request._state = "processed";
    }
    this._succeed(this);
  }

  /** @ignore @internal */
  override _describe(): string {
    return `a unit each of ${this.requests.map(({ _facility }) => _facility._quoted()).join(", ")}`;
  }

  /** @ignore @internal */
  override _report(happening: Happening): void {
    for (const { _facility } of this.requests) _facility._probe?.(happening, this);
  }

  /** @ignore @internal */
  _leaveQueue(): void {
    this._queue.leave(this);
    for (const request of this.requests) request._state = "cancelled";
  }

  /** @ignore @internal */
  override _giveBack(): void {
    for (const request of this.requests) request._giveBack();
  }

  /** @ignore @internal */
  override _whyNever(): string | undefined {
    return this.requests.map((request) => request._whyNever()).find(Boolean);
  }
}
