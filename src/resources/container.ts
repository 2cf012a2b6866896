import { checkNotNegative, invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimOptions, ClaimQueue } from "./claim.ts";
import { lenient } from "./claim_event.ts";
import { ExactLevel } from "./exact_level.ts";
import { Facility, type FacilityState } from "./facility.ts";

/** A put or get. Once granted, it has the level before and after, so that undoing it is exact. */
interface Transfer {
  amount: number;
  before: ExactLevel | null;
  after: ExactLevel | null;
}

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
  #capacity: number;
  #level: ExactLevel;
  readonly #gets = this.#queueOf("get", -1, (amount) => amount);
  readonly #puts = this.#queueOf("put", 1, () => {});

  /** Makes a container. */
  constructor(env: Environment, options: ContainerOptions = {}) {
    super(env, "container", options, ["capacity", "level"]);
    const { capacity = Infinity, level = 0 } = options;
    this.#capacity = checkNotNegative("create container", "capacity", capacity);
    this.#level = ExactLevel.at(checkAmount("create container", "level", level));
    if (level > capacity) {
      throw invalid("create container", "level", level, `at most the capacity, ${capacity}`);
    }
  }

  /** The most that it can hold. On a cut nothing is lost, and puts wait. */
  get capacity(): number {
    return this.#capacity;
  }

  set capacity(capacity: number) {
    this.#capacity = checkNotNegative("set capacity", "capacity", capacity);
    this.stateChanged();
  }

  /** What it holds. */
  get level(): number {
    return this.#level.level;
  }

  /** Adds `amount`, once there is room for all of it. */
  put(amount: number, options?: ClaimOptions): Claim<void> {
    return this.#puts.claim(transfer("put", amount), lenient(this._monitor, "put", options));
  }

  /** Takes `amount`, once all of it is there. The claim's value is the amount. */
  get(amount: number, options?: ClaimOptions): Claim<number> {
    return this.#gets.claim(transfer("get", amount), lenient(this._monitor, "get", options));
  }

  /** Adds `amount` only if there is room now, and no waiting put could have it. */
  tryPut(amount: number): boolean {
    return this.#tryChange(checkAmount("put", "amount", amount));
  }

  /** Takes `amount` only if it is there now, and no waiting get could have it. */
  tryGet(amount: number): boolean {
    return this.#tryChange(-checkAmount("get", "amount", amount));
  }

  /** Its level and capacity. */
  readState(): FacilityState {
    return { inUse: this.#level.level, capacity: this.#capacity };
  }

  #tryChange(change: number): boolean {
    // Those who wait go first.
    this.stateChanged();
    const level = this.#level.after(change, this.#capacity);
    if (level === null) return false;
    this.#level = level;
    this.stateChanged();
    return true;
  }

  #queueOf<V>(
    role: "put" | "get",
    sign: number,
    valueOf: (amount: number) => V,
  ): ClaimQueue<Transfer, Claim<V>> {
    // Subtracting what was added can round differently, and an undone claim must leave no trace.
    const without = ({ amount, before, after }: Transfer) =>
      this.#level === after
        ? before
        : this.#level.after(-sign * amount, Math.max(this.#capacity, before!.level));
    return this.claimQueue({
      role,
      fits: ({ amount }: Transfer) => this.#level.after(sign * amount, this.#capacity) !== null,
      take: (transfer) => {
        transfer.before = this.#level;
        transfer.after = this.#level = this.#level.after(sign * transfer.amount, this.#capacity)!;
        return valueOf(transfer.amount);
      },
      canGiveBack: (transfer) => without(transfer) !== null,
      giveBack: (transfer) => void (this.#level = without(transfer)!),
      describe: ({ amount }, name) =>
        role === "put" ? `room for ${amount} in ${name}` : `${amount} from ${name}`,
      whyNever: ({ amount }) =>
        ExactLevel.at(0).after(amount, this.#capacity) === null
          ? `it can never be met, as the capacity is ${this.#capacity}`
          : undefined,
    });
  }
}

function transfer(action: string, amount: number): Transfer {
  return { amount: checkAmount(action, "amount", amount), before: null, after: null };
}

function checkAmount(action: string, name: string, amount: number): number {
  if (Number.isFinite(amount) && amount >= 0) return amount;
  throw invalid(action, name, amount, "a finite number, 0 or more");
}
