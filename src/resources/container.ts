import { checkNotNegative, invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions } from "./claim.ts";
import { Facility } from "./facility.ts";
import { Gauge } from "./gauge.ts";
import { claimCall, defineKind, type Kind } from "./kind.ts";
import type { Keeper, Site } from "./site.ts";
import { newQueue, serve, Ticket } from "./ticket.ts";

/** Options for a new {@linkcode Container}. */
export interface ContainerOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** The most that it can hold. Default `Infinity`. */
  capacity?: number;
  /** What it holds at first. Default 0. */
  level?: number;
}

/**
 * An amount of something, such as fuel or cash. Puts and gets are each served strictly in queue
 * order, so a small one waits behind a large one.
 *
 * @example
 * ```ts
 * import { Container, Environment } from "@tickless/sim";
 *
 * const env = new Environment();
 * const tank = new Container(env, { capacity: 100, level: 20 });
 * const filled = tank.get(50);
 * tank.put(40);
 * env.run(filled);
 * console.log(tank.level); // 10
 * ```
 */
export class Container extends Facility {
  readonly #tank: Tank;

  /** Makes a container. */
  constructor(env: Environment, options: ContainerOptions = {}) {
    super(env, "container", options, ["capacity", "level"]);
    const { capacity = Infinity, level = 0 } = options;
    checkNotNegative("create container", "capacity", capacity);
    this.#tank = new Tank(
      this._site,
      capacity,
      Gauge.at(checkAmount("create container", "level", level)),
    );
    if (level > capacity) {
      throw invalid("create container", "level", level, `at most the capacity, ${capacity}`);
    }
  }

  /** The most that it can hold. On a cut nothing is lost, and puts wait. */
  get capacity(): number {
    return this.#tank.capacity;
  }

  set capacity(capacity: number) {
    this.#tank.capacity = checkNotNegative("set capacity", "capacity", capacity);
    this.#tank.changed();
  }

  /** What it holds. */
  get level(): number {
    return this.#tank.gauge.level;
  }

  /** Adds `amount`, once there is room for all of it. */
  put(amount: number, options?: ClaimOptions): Claim<void> {
    return this.#tank.claim(PUT, checkAmount("put", "amount", amount), options);
  }

  /** Takes `amount`, once all of it is there. The claim's value is the amount. */
  get(amount: number, options?: ClaimOptions): Claim<number> {
    return this.#tank.claim(GET, checkAmount("get", "amount", amount), options);
  }

  /** Adds `amount` only if there is room now, and no waiting put could have it. */
  tryPut(amount: number): boolean {
    return this.#tank.tryChange(checkAmount("put", "amount", amount));
  }

  /** Takes `amount` only if it is there now, and no waiting get could have it. */
  tryGet(amount: number): boolean {
    return this.#tank.tryChange(-checkAmount("get", "amount", amount));
  }
}

class Tank implements Keeper {
  readonly queues = { put: newQueue(), get: newQueue() };

  constructor(readonly site: Site, public capacity: number, public gauge: Gauge) {
    site.keep(this);
  }

  get queueLength(): number {
    return this.queues.put.size + this.queues.get.size;
  }

  get putsWaiting(): number {
    return this.queues.put.size;
  }

  claim<T>(kind: Kind<Tank>, amount: number, options: ClaimOptions | undefined): Claim<T> {
    const claim = new Ticket<T>(kind, this.site, amount).configure(options);
    kind.queue(this).add(claim);
    serve(kind.queue(this), true);
    return this.site.joined(claim);
  }

  tryChange(change: number): boolean {
    this.site.settleNow();
    const gauge = this.gauge.after(change, this.capacity);
    if (gauge === null) return false;
    this.gauge = gauge;
    this.changed();
    return true;
  }

  changed(): void {
    this.site.probe?.("change", null);
    this.site.settleNow();
  }

  retry(): void {
    serve(this.queues.get, true);
    serve(this.queues.put, true);
  }

  waiting(): Ticket[] {
    return [...this.queues.put.toArray(), ...this.queues.get.toArray()];
  }
}

const [PUT, GET] = (["put", "get"] as const).map((role) => {
  const changeOf = (claim: Ticket) => (role === "put" ? 1 : -1) * (claim.asked as number);
  /** Subtracting what was added can round differently, and an undone claim must leave no trace. */
  const without = ({ gauge, capacity }: Tank, claim: Ticket) => {
    const [before, after] = claim.taken as Gauge[];
    return gauge === after
      ? before
      : gauge.after(-changeOf(claim), Math.max(capacity, before.level));
  };
  return defineKind<Tank>({
    call: claimCall(role),
    role,
    queue: ({ queues }) => role === "put" ? queues.put : queues.get,
    fits: ({ gauge, capacity }, claim) => gauge.after(changeOf(claim), capacity) !== null,
    take(tank, claim) {
      claim.taken = [tank.gauge, tank.gauge = tank.gauge.after(changeOf(claim), tank.capacity)!];
      return role === "get" ? claim.asked : undefined;
    },
    canGiveBack: (tank, claim) => without(tank, claim) !== null,
    giveBack(tank, claim) {
      tank.gauge = without(tank, claim)!;
      tank.site.engine.unsettle(tank);
    },
    delivering: ({ queues }) => serve(role === "put" ? queues.get : queues.put, true),
    describe: ({ site }, { asked }) =>
      role === "put" ? `room for ${asked} in ${site.quoted}` : `${asked} from ${site.quoted}`,
    whyNever: ({ capacity }, { asked }) =>
      Gauge.at(0).after(asked as number, capacity) === null
        ? `it can never be met, as the capacity is ${capacity}`
        : undefined,
  });
});

function checkAmount(action: string, name: string, amount: number): number {
  if (Number.isFinite(amount) && amount >= 0) return amount;
  throw invalid(action, name, amount, "a finite number, 0 or more");
}
