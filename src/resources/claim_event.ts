import { checkObject, checkPriority, invalid } from "../checks/arguments.ts";
import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import { noteBoolean, noteOptions } from "../checks/options.ts";
import { Event } from "../kernel/event.ts";
import { CANCELLED, EVICTED, EVICTING, FAILED, KEEP, NOT_IDLE } from "../kernel/flags.ts";
import { PROCESSED, RESUMED, REVOCABLE, SCHEDULED, SERVED_ELSEWHERE } from "../kernel/flags.ts";
import { fire, markCancelled, triggerFailure } from "../kernel/lifecycle.ts";
import type { Process } from "../kernel/process.ts";
import type { GrantStatus, Reason, Revocable } from "../kernel/revocable.ts";
import type { ClaimOptions } from "./claim.ts";
import type { ClaimKind, ClaimMethod } from "./claim_kind.ts";
import type { Core } from "./core.ts";
import type { Change, ClaimView, Monitor, Role, Standstill } from "./monitor.ts";
import { type Linked, OrderedQueue } from "./ordered_queue.ts";
import type { Resource } from "./resource/resource.ts";

/**
 * Every claim: made on a core `C`, it asks for an `A`, its grant takes a `T`, and its value is a
 * `V`. Its `kind` says how it behaves, since V8 slows down beyond four classes of event.
 */
export class ClaimEvent<C extends Core = Core, A = unknown, T = unknown, V = unknown>
  extends Event<V>
  implements ClaimView, Revocable<V>, Linked {
  declare readonly kind: ClaimKind;
  declare readonly monitor: Monitor<C>;
  /** The process that made the claim. */
  declare owner: Process | null;
  declare since: number;
  declare rank: number;
  declare arrival: number;
  /** How many units it asks for. */
  declare amount: number;
  declare readonly ask: A;
  /** What its grant took. A request sets it to null again once it holds nothing. */
  declare taken: T | null;
  /** The joint claim that it is part of. */
  declare whole: ClaimEvent | null;
  declare grantStep: number;
  declare grantedAt: number | null;
  declare ahead: Linked | null;
  declare behind: Linked | null;
  declare slot: number;

  constructor(kind: ClaimKind<ClaimEvent<C, A, T>>, monitor: Monitor<C>, ask: A) {
    const { engine } = monitor;
    const { context, current: { active } } = engine;
    const now = engine.readClock();
    const arrival = ++engine.claims;
    super(undefined as never);
    this._context = context;
    this._flags = REVOCABLE;
    this._waiter = null;
    this.next = null;
    this._value = undefined;
    this.kind = kind;
    this.monitor = monitor;
    this.owner = active;
    this.since = now;
    this.rank = 0;
    this.arrival = arrival;
    this.amount = 1;
    this.ask = ask;
    this.taken = null;
    this.whole = null;
    this.grantStep = -1;
    this.grantedAt = null;
    this.ahead = null;
    this.behind = null;
    this.slot = 0;
  }

  get isWaiting(): boolean {
    return (this._flags & NOT_IDLE) === 0;
  }

  configure(options: ClaimOptions | undefined, method: ClaimMethod = this.kind.method): this {
    if (options === undefined) return this;
    const { warner } = this.monitor.engine;
    checkObject("make claim", "options", options, "{ priority: 1 } or { filter }");
    noteOptions(warner, method.name, options, method.options);
    this.rank = checkPriority("make claim", options.priority);
    if (noteBoolean(warner, "keep", options.keep)) this._flags |= KEEP;
    if (options.since !== undefined) this.since = checkSince(options.since, this.since);
    return this;
  }

  fits(): boolean {
    return this.kind.fits(this.monitor.core, this);
  }

  grant(): this {
    return this.grantWith(this.kind.take(this.monitor.core, this));
  }

  /** Call it last: a race that this decides calls off its other claims at once. */
  grantWith(value: unknown): this {
    const { engine, listener } = this.monitor;
    this.grantStep = engine.steps;
    this._value = value;
    this._flags |= SCHEDULED;
    engine.addDue(this);
    if (listener !== null) listener("grant", this);
    this._waiter?._granted?.(this);
    return this;
  }

  /** The user's filter or predicate threw, and whoever waits gets the error. */
  failWith(error: unknown): void {
    this.leave();
    triggerFailure(this, error);
  }

  report(change: Change): void {
    this.monitor.listener?.(change, this);
  }

  override cancel(): boolean {
    if (this.isWaiting || this.state === "cancelled" || this.kind.role === "clock") {
      return super.cancel();
    }
    const cure = this.kind.role === "outage"
      ? "Call its end()"
      : "Release a request, and take a get's item from its value";
    throw new TicklessError(`Cannot cancel ${this._describe()}: it is already granted. ${cure}`);
  }

  [Symbol.dispose](): void {
    if (this.kind.release !== undefined) this.release();
    else if (this.isWaiting) this.cancel();
  }

  get process(): Process | undefined {
    return this.owner ?? undefined;
  }

  // What the types `Request`, `JointRequest` and `Outage` add.

  release(amount?: number): Event<void> {
    const { kind, monitor } = this;
    if (kind.release === undefined) {
      throw new TicklessTypeError(
        `Cannot release ${this._describe()}: only a request holds anything`,
      );
    }
    // As a callback, it is passed an event.
    return kind.release(monitor.core, this, typeof amount === "object" ? undefined : amount);
  }

  end(): void {
    this.release();
  }

  get resource(): Resource {
    return this.single?.monitor.facility as Resource;
  }

  get priority(): number {
    return this.rank;
  }

  set priority(priority: number) {
    const { core, engine } = this.monitor;
    this.kind.reprioritize?.(core, this, checkPriority("set priority", priority));
    engine.runRetries();
  }

  get unit(): number | undefined {
    return this.single?.units[0]?.start;
  }

  get requests(): ClaimEvent[] | undefined {
    return this.kind.parts?.(this);
  }

  // What readers ask.

  get role(): Role {
    return this.kind.role;
  }

  get isGivingUp(): boolean {
    return (this._flags & (NOT_IDLE | SERVED_ELSEWHERE)) === 0 && this.role !== "activity";
  }

  get isResumed(): boolean {
    return (this._flags & RESUMED) !== 0;
  }

  get units(): ClaimView["units"] {
    return this.kind.units?.(this) ?? [];
  }

  canBeGranted(standstill: Standstill): boolean {
    return this.kind.canBeGranted?.(this.monitor.core, this, standstill) ?? true;
  }

  // What the kernel asks.

  deliver(): void {
    const { kind, monitor } = this;
    if (kind.delivering !== undefined) {
      kind.delivering(monitor.core);
      monitor.engine.runRetries();
      // What that granted may have decided a race that undid this claim.
      if ((this._flags & CANCELLED) !== 0) return;
    }
    if (monitor.listener !== null && this.grantStep >= 0) {
      this.grantedAt ??= monitor.engine.now;
      monitor.listener("deliver", this);
    }
    const { _flags: flags, _waiter: waiter } = this;
    if ((flags & FAILED) !== 0 || waiter === null) return fire(this);
    this._flags = flags | PROCESSED;
    this._waiter = null;
    waiter._notify(this, false, this._value);
  }

  withdraw(why: Reason): void {
    if (why === "left" && this.kind.role === "clock") return;
    if (why === "served") this._flags |= SERVED_ELSEWHERE;
    this._cancel();
  }

  undo(firstStep: number): void {
    const { kind, monitor } = this;
    if (this.grantStep < firstStep && !this.wasEvicted()) return;
    if (kind.canGiveBack?.(monitor.core, this) === false) return;
    kind.giveBack?.(monitor.core, this);
    this.report("undo");
    markCancelled(this);
  }

  grantStatus(): GrantStatus {
    const { kind, monitor } = this;
    if (this.grantStep < 0 || (this._flags & CANCELLED) !== 0) return "none";
    if (takesNothing(kind.role)) return "undoable";
    if (this.grantStep !== monitor.engine.steps) return "final";
    if (kind.canGiveBack?.(monitor.core, this) === false) return "built on";
    return (this._flags & EVICTING) !== 0 ? "evicting" : "undoable";
  }

  hasServed(): boolean {
    if (this.grantStep < 0 || (this._flags & CANCELLED) !== 0) return false;
    const { role } = this.kind;
    return role === "request" || role === "get" || role === "put";
  }

  mustBeAwaited(): boolean {
    return this.kind.role !== "outage";
  }

  holds(facility: object): boolean {
    return this.kind.role === "request" &&
      (this.requests ?? [this]).some(({ monitor, taken }) =>
        monitor.facility === facility && taken !== null
      );
  }

  wasEvicted(): boolean {
    return (this._flags & EVICTED) !== 0;
  }

  override _describe(): string {
    return this.kind.describe(this.monitor.core, this);
  }

  override _checkTrigger(verb: string): never {
    throw new TicklessError(
      `Cannot ${verb} ${this._describe()}: only its resource grants a claim, so yield it or ` +
        "cancel it",
    );
  }

  override _cancel(): void {
    if (this.isWaiting) this.leave();
    markCancelled(this);
  }

  private leave(): void {
    const { kind, monitor } = this;
    const queue = kind.queue(monitor.core);
    const wasFirst = queue.first === this;
    queue.remove(this);
    if (kind.left !== undefined) kind.left(monitor.core, this, wasFirst);
    else if (wasFirst && !this.fits()) {
      monitor.engine.retryLater({ retry: () => serve(queue, true) });
    }
    this.report("withdraw");
  }

  /** The request on one resource that this is, or that serves it. */
  private get single(): ClaimEvent | undefined {
    if (this.kind.role !== "request") return undefined;
    const parts = this.requests;
    return parts === undefined
      ? this
      : parts.length === 1 && this.state !== "cancelled"
      ? parts[0]
      : undefined;
  }
}

export function takesNothing(role: Role): boolean {
  return role === "wait" || role === "activity" || role === "clock";
}

/** For a released method on a `claimQueue`: warns of the options that the queue would refuse. */
export function lenient(
  { engine: { warner } }: Monitor,
  method: string,
  options: ClaimOptions | undefined,
): ClaimOptions | undefined {
  if (options === undefined) return undefined;
  checkObject("make claim", "options", options, "{ priority: 1 } or { filter }");
  noteOptions(warner, method, options, ["priority", "keep", "since"]);
  const { priority, keep, since } = options;
  return { priority, keep: noteBoolean(warner, "keep", keep), since };
}

export function checkSince(since: number, now: number): number {
  if (Number.isFinite(since) && since <= now) return since;
  throw invalid("make claim", "since", since, `a time no later than now, which is ${now}`);
}

export type AnyQueue = Pick<OrderedQueue<ClaimEvent>, "first" | "remove">;

/** The order of every wait queue: by priority, then arrival. */
export function isAhead(a: ClaimEvent, b: ClaimEvent): boolean {
  return a.rank !== b.rank ? a.rank < b.rank : a.arrival < b.arrival;
}

export function inQueueOrder<E extends ClaimEvent>(claims: E[]): E[] {
  return claims.sort((a, b) => isAhead(a, b) ? -1 : 1);
}

export function newQueue<E extends ClaimEvent>(): OrderedQueue<E> {
  return new OrderedQueue<E>(isAhead);
}

/** Grants the head of the queue if it fits, or `all` in a row that do. */
export function serve(queue: AnyQueue, all: boolean): void {
  do {
    const head = queue.first;
    if (head === null || !head.fits()) return;
    queue.remove(head);
    head.grant();
  } while (all);
}
