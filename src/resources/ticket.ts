import * as checks from "../checks/arguments.ts";
import * as noting from "../checks/options.ts";
import { Event } from "../kernel/event.ts";
import * as FLAGS from "../kernel/flags.ts";
import * as life from "../kernel/life.ts";
import type { Process } from "../kernel/process.ts";
import type { Firmness, Reason, Revocable } from "../kernel/revocable.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import type { Call, Holding, Kind } from "./kind.ts";
import { type Linked, OrderedQueue } from "./ordered_queue.ts";
import type { Resource } from "./resource/resource.ts";
import type { Happening, Site } from "./site.ts";

const { noteBoolean, noteOptions } = noting;
const { checkObject, checkPriority, invalid } = checks;
const { fire, markCancelled, triggerFailure } = life;
const { CANCELLED, FAILED, FIRST_OWN_FLAG, KEEP, NOT_IDLE, PROCESSED, REVOCABLE, SCHEDULED } =
  FLAGS;

/** It was withdrawn because another claim served its process. */
export const SPARE = FIRST_OWN_FLAG;
/** Its grant cost another claim its own, so undoing it would leave a trace. */
export const FORCEFUL = FIRST_OWN_FLAG << 1;
/** Its grant was taken away. */
export const VOID = FIRST_OWN_FLAG << 2;
/** It carries on a job that was served before. */
export const RESUMED = FIRST_OWN_FLAG << 3;
/** The bits from here up are for each kind of claim to use as it likes. */
export const FIRST_KIND_FLAG = FIRST_OWN_FLAG << 4;

/** Every claim is one of these. Its `kind` says what sort it is. */
export class Ticket<T = unknown> extends Event<T> implements Claim<T>, Revocable<T>, Linked {
  declare readonly kind: Kind;
  declare readonly site: Site;
  /** The process that made the claim. */
  declare owner: Process | null;
  declare since: number;
  declare rank: number;
  declare arrival: number;
  /** How many units or items it asks for. */
  declare amount: number;
  /** What else it asks for, and what its grant took. Its kind knows their types. */
  declare asked: unknown;
  declare taken: unknown;
  /** The step in which it was granted, or -1. */
  declare grantStep: number;
  /** Set only where it may be needed: on a resource, for an eviction, and by a watch. */
  declare grantedAt: number | null;
  declare ahead: Linked | null;
  declare behind: Linked | null;
  declare slot: number;

  constructor(kind: Kind, site: Site, asked: unknown) {
    const { engine } = site;
    const { home, instant: { active } } = engine;
    const now = engine.readClock();
    const arrival = ++engine.claims;
    super(undefined as never);
    this._home = home;
    this._flags = REVOCABLE;
    this._waiter = null;
    this.next = null;
    this._value = undefined;
    this.kind = kind;
    this.site = site;
    this.owner = active;
    this.since = now;
    this.rank = 0;
    this.arrival = arrival;
    this.amount = 1;
    this.asked = asked;
    this.taken = null;
    this.grantStep = -1;
    this.grantedAt = null;
    this.ahead = null;
    this.behind = null;
    this.slot = 0;
  }

  get isWaiting(): boolean {
    return (this._flags & NOT_IDLE) === 0;
  }

  /** Reads the options that every claim takes. */
  configure(options: ClaimOptions | undefined, call: Call = this.kind.call): this {
    if (options === undefined) return this;
    const { warner } = this.site.engine;
    checkObject("make claim", "options", options, "{ priority: 1 } or { filter }");
    noteOptions(warner, call.name, options, call.options);
    this.rank = checkPriority("make claim", options.priority);
    if (noteBoolean(warner, "keep", options.keep)) this._flags |= KEEP;
    if (options.since !== undefined) this.since = checkSince(options.since, this.since);
    return this;
  }

  fits(): boolean {
    return this.kind.fits(this.site.keeper, this);
  }

  grant(): this {
    return this.grantWith(this.kind.take(this.site.keeper, this));
  }

  /** Call it last: a race that this decides calls off its other claims at once. */
  grantWith(value: unknown): this {
    const { engine, probe } = this.site;
    this.grantStep = engine.steps;
    this._value = value;
    this._flags |= SCHEDULED;
    engine.addDue(this);
    if (probe !== null) probe("grant", this);
    this._waiter?._granted?.(this);
    return this;
  }

  /** The user's filter or predicate threw, and whoever waits gets the error. */
  failWith(error: unknown): void {
    this.leave();
    triggerFailure(this, error);
  }

  report(happening: Happening): void {
    this.site.probe?.(happening, this);
  }

  override cancel(): boolean {
    if (this.isWaiting || this.state === "cancelled" || this.kind.role === "clock") {
      return super.cancel();
    }
    const cure = this.kind.role === "outage"
      ? "Call its end()"
      : "Release a request, and take a get's item from its value";
    throw new Error(`Cannot cancel ${this._describe()}: it is already granted. ${cure}`);
  }

  [Symbol.dispose](): void {
    if (this.kind.holding !== null) this.release();
    else if (this.isWaiting) this.cancel();
  }

  get process(): Process | undefined {
    return this.owner ?? undefined;
  }

  // What the types `Request`, `JointRequest` and `Outage` add.

  release(amount?: number): Event<void> {
    // As a callback, it is passed an event.
    const units = typeof amount === "object" ? undefined : amount;
    return this.holding("release").release(this.site.keeper, this, units);
  }

  end(): void {
    this.release();
  }

  get resource(): Resource {
    return this.single?.site.facility as Resource;
  }

  get priority(): number {
    return this.rank;
  }

  set priority(priority: number) {
    const { keeper, engine } = this.site;
    this.kind.holding?.reprioritize(keeper, this, checkPriority("set priority", priority));
    engine.settle();
  }

  get unit(): number | undefined {
    const held = this.single?.taken as number | { start: number }[] | null | undefined;
    return typeof held === "number" ? held : held?.[0].start;
  }

  get requests(): Ticket[] | undefined {
    return this.kind.holding?.parts?.(this.site.keeper, this);
  }

  // What the kernel asks.

  deliver(): void {
    const { kind: { delivering }, site } = this;
    if (delivering !== null) {
      delivering(site.keeper);
      site.engine.settle();
      // What that granted may have decided a race that undid this claim.
      if ((this._flags & CANCELLED) !== 0) return;
    }
    if (site.probe !== null && this.grantStep >= 0) site.probe("deliver", this);
    const { _flags: flags, _waiter: waiter } = this;
    if ((flags & FAILED) !== 0 || waiter === null) return fire(this);
    this._flags = flags | PROCESSED;
    this._waiter = null;
    waiter._notify(this, false, this._value);
  }

  withdraw(why: Reason): void {
    if (why === "left" && this.kind.role === "clock") return;
    if (why === "spare") this._flags |= SPARE;
    this._cancel();
  }

  undo(since: number): void {
    const { kind, site } = this;
    if ((this.grantStep < since && !this.isVoid()) || !kind.canGiveBack(site.keeper, this)) return;
    kind.giveBack(site.keeper, this);
    this.report("undo");
    markCancelled(this);
  }

  firmness(): Firmness {
    const { kind, site } = this;
    if (this.grantStep < 0 || (this._flags & CANCELLED) !== 0) return "none";
    if (kind.role === "signal" || kind.role === "clock") return "undoable";
    if (this.grantStep !== site.engine.steps) return "final";
    if (!kind.canGiveBack(site.keeper, this)) return "entangled";
    return (this._flags & FORCEFUL) !== 0 ? "forceful" : "undoable";
  }

  hasServed(): boolean {
    if (this.grantStep < 0 || (this._flags & CANCELLED) !== 0) return false;
    const { role } = this.kind;
    return role === "request" || role === "get" || role === "put";
  }

  needsWaiter(): boolean {
    return this.kind.role !== "outage";
  }

  holds(facility: object): boolean {
    return this.kind.role === "request" &&
      (this.requests ?? [this]).some(({ site, taken }) =>
        site.facility === facility && taken !== null
      );
  }

  isVoid(): boolean {
    return (this._flags & VOID) !== 0;
  }

  override _describe(): string {
    return this.kind.describe(this.site.keeper, this);
  }

  override _checkTrigger(verb: string): never {
    throw new Error(
      `Cannot ${verb} ${this._describe()}: only its resource grants a claim, so yield it or ` +
        "cancel it",
    );
  }

  override _cancel(): void {
    if (this.isWaiting) this.leave();
    markCancelled(this);
  }

  private leave(): void {
    const { kind, site } = this;
    const queue = kind.queue(site.keeper);
    const wasFirst = queue.first === this;
    queue.remove(this);
    if (kind.left !== null) kind.left(site.keeper, this, wasFirst);
    else if (wasFirst && !this.fits()) site.engine.unsettle({ retry: () => serve(queue, true) });
    this.report("withdraw");
  }

  /** The request on one resource that this is, or that serves it. */
  private get single(): Ticket | undefined {
    if (this.kind.role !== "request") return undefined;
    const parts = this.requests;
    return parts === undefined
      ? this
      : parts.length === 1 && this.state !== "cancelled"
      ? parts[0]
      : undefined;
  }

  private holding(verb: string): Holding<never> {
    if (this.kind.holding !== null) return this.kind.holding;
    throw new TypeError(`Cannot ${verb} ${this._describe()}: only a request holds anything`);
  }
}

export function checkSince(since: number, now: number): number {
  if (Number.isFinite(since) && since <= now) return since;
  throw invalid("make claim", "since", since, `a time no later than now, which is ${now}`);
}

export type Queue = OrderedQueue<Ticket>;

/** The order of every wait queue: by priority, then arrival. */
export function isAhead(a: Ticket, b: Ticket): boolean {
  return a.rank !== b.rank ? a.rank < b.rank : a.arrival < b.arrival;
}

export function newQueue(): Queue {
  return new OrderedQueue<Ticket>(isAhead);
}

/** Grants the head of the queue if it fits, or `all` in a row that do. */
export function serve(queue: Queue, all: boolean): void {
  do {
    const head = queue.first;
    if (head === null || !head.fits()) return;
    queue.remove(head);
    head.grant();
  } while (all);
}
