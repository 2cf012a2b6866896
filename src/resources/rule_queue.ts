// The queues that `claimQueue()` makes: users' rules, run so that no error or callback of theirs can
// leave a claim half granted.

import { checkFunction, checkOptions, invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { Wait } from "../kernel/blocked.ts";
import { Event } from "../kernel/event.ts";
import { trigger } from "../kernel/lifecycle.ts";
import type { Process } from "../kernel/process.ts";
import { Callback } from "../kernel/waiters.ts";
import type { ClaimOptions, ClaimRules } from "./claim.ts";
import { ClaimEvent, inQueueOrder, isAhead, newQueue, takesNothing } from "./claim_event.ts";
import { type ClaimKind, claimMethod } from "./claim_kind.ts";
import { Core } from "./core.ts";
import type { ClaimView, Role, Standstill } from "./monitor.ts";

const ROLES = ["request", "get", "put", "wait", "activity", "outage"];
const OPTIONAL = [
  "canGiveBack",
  "withdraw",
  "cost",
  "isComing",
  "route",
  "describe",
  "whyNever",
] as const;
const CLAIM = claimMethod("claim");

/** What a grant took: its value, and what the default `canGiveBack` goes by. */
interface Grant<V> {
  value: V;
  /** The core's `outflows` at the time. */
  outflows: number;
  /** For a get: `inUse` before it, and how much of that it took. */
  before: number;
  amount: number;
}

type RuleClaim<A = unknown, V = unknown> = ClaimEvent<RuleCore, A, Grant<V>, V>;

export class RuleCore extends Core {
  readonly queues: RuleQueue[] = [];
  holders: Set<RuleClaim> | null = null;
  /**
   * Counts the gets, and the changes that no claim made. After one, a put may have been used up;
   * and a facility that has changed once may do so again, so no wait on it is surely in vain.
   */
  outflows = 0;
  /** Whether a request has been released by another than its maker. */
  areHandedOn = false;
  /** The rule that is running. */
  running: "fits" | "another" | null = null;

  get queueLength(): number {
    return this.countWaiting(true) + this.countWaiting(false);
  }

  override get contents(): "amount" | "nothing" {
    const takes = this.queues.some(({ role }) => role !== "wait");
    return takes || this.monitor.readState().capacity > 0 ? "amount" : "nothing";
  }

  override takes(role: Role): boolean {
    return this.queues.some((queue) => queue.role === role);
  }

  /** Beside claims of other roles, a wait only looks on. */
  override counts(role: Role): boolean {
    if (role === "wait") return this.queues.every((queue) => queue.role === "wait");
    return role !== "outage" && role !== "activity";
  }

  override isComing(claim: ClaimView): boolean {
    const { kind, ask } = claim as RuleClaim;
    return (kind as RuleQueue).isComing(ask) ?? false;
  }

  override routeOf(claim: ClaimView): ReturnType<Core["routeOf"]> {
    const { kind, ask } = claim as RuleClaim;
    return (kind as RuleQueue).route(ask);
  }

  override countWaiting(puts: boolean): number {
    let count = 0;
    for (const { role, claims: { size } } of this.queues) {
      if (size > 0 && (role === "put") === puts && this.counts(role)) count += size;
    }
    return count;
  }

  override holdings(role: "request" | "outage"): RuleClaim[] {
    return this.inTheWay().filter((claim) => claim.role === role);
  }

  override inTheWay(): RuleClaim[] {
    return [...this.holders ?? []];
  }

  waiting(): RuleClaim[] {
    return this.#all().filter(({ role }) => this.counts(role));
  }

  override hasWaiters(): boolean {
    return this.queues.some(({ claims }) => claims.size > 0);
  }

  override waits(owners: Map<unknown, Process[]>): Wait[] {
    return this.#all().map((claim) => this.waitOf(claim, owners));
  }

  retry(): void {
    for (const queue of this.queues) queue.retry();
  }

  /** Waits are tried at once, as the state that they wait for may not last. */
  override changed(): void {
    if (this.running === "fits") {
      throw new TicklessError(`Cannot change ${this.monitor.quoted} in fits(): do that in take()`);
    }
    // Readers hear of a rule's changes with its claim.
    if (this.running !== null) return this.retryLater();
    this.outflows++;
    const { engine, listener } = this.monitor;
    listener?.("state", null);
    for (const queue of this.queues) {
      if (queue.size === 0) continue;
      if (queue.takesNothing) queue.retry();
      else engine.retryLater(queue);
    }
    engine.runRetries();
  }

  #all(): RuleClaim[] {
    const all = inQueueOrder(this.queues.flatMap(({ claims }) => claims.toArray()));
    return [...all.filter(isPut), ...all.filter((claim) => !isPut(claim))];
  }
}

const isPut = ({ role }: RuleClaim) => role === "put";

/** One queue, and the kind of its claims. */
export class RuleQueue<A = unknown, V = unknown> implements ClaimKind<RuleClaim<A, V>> {
  readonly method = CLAIM;
  readonly role: Role;
  readonly takesNothing: boolean;
  /** Whether the first claim holds up those behind it. */
  readonly #isStrict: boolean;
  readonly claims = newQueue<RuleClaim<A, V>>();
  readonly release: ClaimKind<RuleClaim<A, V>>["release"];
  readonly #action: string;
  readonly #core: RuleCore;
  readonly #rules: ClaimRules<A, V>;
  /** The facility's strict queues of this role, this one included. */
  readonly #rivals: RuleQueue<A, V>[];

  constructor(core: RuleCore, rules: ClaimRules<A, V>) {
    const action = `make a queue for ${core.monitor.quoted}`;
    checkOptions(action, rules, ["role", "fits", "take", "giveBack", ...OPTIONAL]);
    const { role } = rules;
    if (!ROLES.includes(role)) throw invalid(action, "role", role, `one of ${ROLES.join(", ")}`);
    this.#action = `make claim on ${core.monitor.quoted}`;
    this.takesNothing = takesNothing(role);
    this.#isStrict = !this.takesNothing && role !== "outage";
    for (const name of ["fits", "take", "giveBack", ...OPTIONAL] as const) {
      const isNeeded = name === "giveBack"
        ? !this.takesNothing
        : name === "fits" || name === "take";
      if (isNeeded || rules[name] !== undefined) checkFunction(action, name, rules[name]);
    }
    [this.role, this.#core, this.#rules] = [role, core, rules];
    if (role === "request" || role === "outage") this.release = this.#release;
    const rival = core.queues.find((queue) => queue.role === role) as this | undefined;
    (this.#rivals = rival ? rival.#rivals : []).push(this);
    core.queues.push(this as RuleQueue);
  }

  get size(): number {
    return this.claims.size;
  }

  claim(ask: A, options?: ClaimOptions): RuleClaim<A, V> {
    const core = this.#core;
    if (options !== undefined) {
      const action = this.#action;
      checkOptions(action, options, CLAIM.options);
      const { keep = false } = options;
      if (typeof keep !== "boolean") throw invalid(action, "keep", keep, "true or false");
    }
    const claim: RuleClaim<A, V> = new ClaimEvent(this, core.monitor, ask);
    this.claims.add(claim.configure(options));
    if (this.release) core.monitor.engine.debugger?.noteRequest(claim);
    if (core.running !== null) core.monitor.engine.retryLater(this);
    else if (this.#isStrict) this.retry();
    else this.#offer(claim);
    return core.joined(claim);
  }

  retry(): void {
    const { claims } = this;
    if (claims.size === 0) return;
    if (!this.#isStrict) {
      for (const claim of claims.toArray()) if (claim.isWaiting) this.#offer(claim);
    } else if (this.#rivals.length > 1) this.#retryRivals();
    else while (claims.size > 0 && this.#offer(claims.first!));
  }

  /** Their heads are served by priority and arrival, and each holds up only its own queue. */
  #retryRivals(): void {
    const open = new Set(this.#rivals);
    while (true) {
      let next: RuleQueue<A, V> | undefined;
      for (const queue of open) {
        const { first } = queue.claims;
        if (first !== null && (!next || isAhead(first, next.claims.first!))) next = queue;
      }
      if (next === undefined) return;
      if (!next.#offer(next.claims.first!)) open.delete(next);
    }
  }

  isComing(ask: A): boolean | undefined {
    return this.#rules.isComing?.(ask);
  }

  route(ask: A): ReturnType<Core["routeOf"]> {
    return this.#rules.route?.(ask);
  }

  queue() {
    return this.claims;
  }

  fits(_: RuleCore, { ask }: RuleClaim<A, V>): boolean {
    // A wait's rule is often a model's predicate, which has always been free to act.
    const fits = this.role === "wait" ? this.#rules.fits(ask) : this.#run("fits", "fits", ask);
    if (typeof fits === "boolean") return fits;
    throw invalid(`serve ${this.#core.monitor.quoted}`, "what fits() gave", fits, "true or false");
  }

  take(core: RuleCore, claim: RuleClaim<A, V>): V {
    const isWeighed = this.role === "get" && this.#rules.canGiveBack === undefined;
    const before = isWeighed ? core.monitor.readState().inUse : 0;
    const value = this.#run("another", "take", claim.ask) as V;
    const amount = isWeighed ? before - core.monitor.readState().inUse : 0;
    claim.taken = { value, outflows: core.outflows, before, amount };
    if (this.role === "get") core.outflows++;
    if (this.release) (core.holders ??= new Set()).add(claim);
    return value;
  }

  canGiveBack(core: RuleCore, { ask, taken }: RuleClaim<A, V>): boolean {
    if (taken === null) return true;
    if (this.#rules.canGiveBack) return Boolean(this.#runOrRaise("canGiveBack", ask, taken.value));
    if (this.role !== "get") return this.role !== "put" || core.outflows === taken.outflows;
    const { inUse, capacity } = core.monitor.readState();
    return inUse + taken.amount <= Math.max(capacity, taken.before) * (1 + 4 * Number.EPSILON);
  }

  giveBack(core: RuleCore, claim: RuleClaim<A, V>): void {
    // So that a put which this get had built on can be undone in its turn.
    if (this.role === "get" && core.outflows === claim.taken!.outflows + 1) core.outflows--;
    if (this.#restore(claim) && !this.takesNothing) core.retryLater();
  }

  left(core: RuleCore, claim: RuleClaim<A, V>, wasFirst: boolean): void {
    if (this.#rules.withdraw) {
      // It may set off grants, which must wait until a race has been called off whole.
      return core.monitor.engine.retryLater({
        retry: () => {
          this.#runOrRaise("withdraw", claim.ask);
          core.monitor.listener?.("state", null);
          core.retry();
        },
      });
    }
    if (!wasFirst || !this.#isStrict) return;
    try {
      // If it fits, a try is on its way already.
      if (core.running === null && this.fits(core, claim)) return;
    } catch {
      // It is leaving, so its error concerns nobody.
    }
    core.monitor.engine.retryLater(this);
  }

  delivering(core: RuleCore): void {
    if (this.takesNothing) return;
    for (const queue of core.queues) if (queue !== this && queue.size > 0) queue.retry();
  }

  describe({ monitor: { quoted } }: RuleCore, { ask }: RuleClaim<A, V>): string {
    if (this.#rules.describe) return this.#rules.describe(ask, quoted);
    if (this.role === "outage") return `an outage of ${quoted}`;
    if (this.takesNothing) return quoted;
    const isPlain = typeof ask === "number" || typeof ask === "string";
    return `a ${this.role}${isPlain ? ` for ${show(ask)}` : ""} on ${quoted}`;
  }

  whyNever(_: RuleCore, { ask }: RuleClaim<A, V>): string | undefined {
    return this.#rules.whyNever?.(ask);
  }

  /** Only where nothing but requests has ever changed the facility can its future be told. */
  canBeGranted(core: RuleCore, claim: RuleClaim<A, V>, { stuck }: Standstill): boolean {
    // One that has stalled may be set going again by anybody.
    if (this.role === "activity") return true;
    return (this.isComing(claim.ask) ?? core.outflows > 0) || core.areHandedOn ||
      core.takes("put") || core.takes("get") ||
      core.inTheWay().some(({ owner }) => !stuck.has(owner!)) || this.fits(core, claim);
  }

  reprioritize(core: RuleCore, claim: RuleClaim<A, V>, priority: number): void {
    if (claim.isWaiting) this.claims.remove(claim);
    claim.rank = priority;
    if (claim.isWaiting) this.claims.add(claim);
    core.retryLater();
  }

  #release(core: RuleCore, claim: RuleClaim<A, V>, amount: number | undefined): Event<void> {
    if (amount !== undefined) throw invalid("release", "amount", amount, "none, as all goes back");
    if (claim.isWaiting) claim.cancel();
    const { engine } = core.monitor;
    const event = new Event<void>(engine.env);
    event._waiter = new Callback(() => core.retryNow(), () => core.retryLater());
    trigger(event, undefined);
    if (this.#restore(claim)) {
      core.areHandedOn ||= claim.owner !== engine.current.active;
      claim.report("release");
      engine.runRetries();
    }
    return event;
  }

  /** Grants the claim if it fits, or a cheaper one, and returns whether any has left the queue. */
  #offer(claim: RuleClaim<A, V>): boolean {
    let value: V;
    try {
      if (!this.fits(this.#core, claim)) return false;
      if (this.#rules.cost && this.#isStrict && this.claims.size > 1) {
        let [cheapest, least] = [claim, Infinity];
        // `claim` is each in turn, so that an error fails the one that caused it.
        for (claim of this.claims.toArray()) {
          if (claim.rank !== cheapest.rank) break;
          const cost = this.fits(this.#core, claim) ? this.#costOf(claim) : Infinity;
          if (cost < least) [cheapest, least] = [claim, cost];
        }
        claim = cheapest;
      }
      value = this.take(this.#core, claim);
    } catch (error) {
      if (claim.isWaiting) claim.failWith(error);
      else this.#core.monitor.engine.raise(error);
      return true;
    }
    // What `take` set off may have decided a race against the claim.
    if (!claim.isWaiting) this.giveBack(this.#core, claim);
    else {
      this.claims.remove(claim);
      claim.grantWith(value);
    }
    return true;
  }

  #costOf({ ask }: RuleClaim<A, V>): number {
    const cost = this.#run("fits", "cost", ask);
    if (typeof cost === "number" && !Number.isNaN(cost)) return cost;
    throw invalid(`serve ${this.#core.monitor.quoted}`, "what cost() gave", cost, "a number");
  }

  /** Gives back what the claim holds. False if that is nothing. */
  #restore(claim: RuleClaim<A, V>): boolean {
    const { ask, taken } = claim;
    if (taken === null) return false;
    claim.taken = null;
    this.#core.holders?.delete(claim);
    this.#runOrRaise("giveBack", ask, taken.value);
    return true;
  }

  /** While a rule runs, no queue is tried but for the waits of other facilities. */
  #run(as: RuleCore["running"], rule: Exclude<keyof ClaimRules, "role">, ask: A, value?: V) {
    const core = this.#core;
    const { running, monitor: { engine }, monitor: { engine: { holdsRetries } } } = core;
    core.running = as;
    engine.holdsRetries = true;
    try {
      // The two commonest are called by name, which V8 can inline.
      if (rule === "fits") return this.#rules.fits(ask);
      return rule === "take" ? this.#rules.take(ask) : this.#rules[rule]?.(ask, value as never);
    } finally {
      core.running = running;
      engine.holdsRetries = holdsRetries;
    }
  }

  /** A race that is being called off must not stop halfway, so `run()` throws the error. */
  #runOrRaise(rule: "giveBack" | "canGiveBack" | "withdraw", ask: A, value?: V): unknown {
    try {
      return this.#run("another", rule, ask, value);
    } catch (error) {
      this.#core.monitor.engine.raise(error);
    }
  }
}
