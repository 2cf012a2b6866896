import { checkNotNegative, invalid } from "../checks/arguments.ts";
import type { Environment } from "../kernel/environment.ts";
import { type Claim, claimCall, type ClaimOptions } from "./claim.ts";
import { Exchange, Transfer } from "./exchange.ts";
import { Gauge } from "./gauge.ts";
import type { OrderedQueue } from "./ordered_queue.ts";

const [PUT, GET] = [claimCall("put"), claimCall("get")];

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
export class Container extends Exchange {
  /** The most that it can hold. */
  readonly capacity: number;
  /** @ignore @internal */ _gauge: Gauge;

  /** Makes a container. */
  constructor(env: Environment, options: ContainerOptions = {}) {
    super(env, "container", options, ["capacity", "level"]);
    const { capacity = Infinity, level = 0 } = options;
    this.capacity = checkNotNegative("create container", "capacity", capacity);
    this._gauge = Gauge.at(checkAmount("create container", "level", level));
    if (level > capacity) {
      throw invalid("create container", "level", level, `at most the capacity, ${capacity}`);
    }
  }

  /** What it holds. */
  get level(): number {
    return this._gauge.level;
  }

  /** Adds `amount`, once there is room for all of it. */
  put(amount: number, options?: ClaimOptions): Claim<void> {
    return this._put(
      new Pour<void>(this, this._puts, checkAmount("put", "amount", amount), options),
    );
  }

  /** Takes `amount`, once all of it is there. The claim's value is the amount. */
  get(amount: number, options?: ClaimOptions): Claim<number> {
    const claim = new Pour<number>(this, this._gets, checkAmount("get", "amount", amount), options);
    this._gets.add(claim);
    this._tryGets();
    return this._joined(claim);
  }

  /** @ignore @internal */
  _tryPuts(): void {
    this._try(this._puts, true);
  }

  /** @ignore @internal */
  _tryGets(): void {
    this._try(this._gets, true);
  }
}

/** A put or a get: a change in the level that must leave it within bounds. */
class Pour<T> extends Transfer<T> {
  declare readonly _facility: Container;
  readonly #queue: OrderedQueue<Transfer<unknown>>;
  readonly #amount: number;
  readonly #change: number;
  #before: Gauge | null = null;
  #after: Gauge | null = null;

  constructor(
    container: Container,
    queue: OrderedQueue<Transfer<unknown>>,
    amount: number,
    options: ClaimOptions | undefined,
  ) {
    super(container, options, queue === container._puts ? PUT : GET);
    this.#queue = queue;
    this.#amount = amount;
    this.#change = queue === container._puts ? amount : -amount;
  }

  _queue(): OrderedQueue<Transfer<unknown>> {
    return this.#queue;
  }

  _fits(): boolean {
    return this._facility._gauge.after(this.#change, this._facility.capacity) !== null;
  }

  _take(): void {
    const container = this._facility;
    this.#before = container._gauge;
    this.#after = container._gauge = container._gauge.after(this.#change, container.capacity)!;
    this._succeed((this.#queue === this._facility._gets ? this.#amount : undefined) as T);
  }

  override _canGiveBack(): boolean {
    return this.#gaugeWithout() !== null;
  }

  override _giveBack(): void {
    this._facility._gauge = this.#gaugeWithout()!;
  }

  override _describe(): string {
    const container = this._facility;
    return this.#queue === container._puts
      ? `room for ${this.#amount} in ${container._quoted()}`
      : `${this.#amount} from ${container._quoted()}`;
  }

  override _whyNever(): string | undefined {
    const { capacity } = this._facility;
    return Gauge.at(0).after(this.#amount, capacity) === null
      ? `it can never be met, as the capacity is ${capacity}`
      : undefined;
  }

  /** Subtracting what was added can round differently, and an undone claim must leave no trace. */
  #gaugeWithout(): Gauge | null {
    const { _gauge: gauge, capacity } = this._facility;
    return gauge === this.#after ? this.#before : gauge.after(-this.#change, capacity);
  }
}

function checkAmount(action: string, name: string, amount: number): number {
  if (Number.isFinite(amount) && amount >= 0) return amount;
  throw invalid(action, name, amount, "a finite number, 0 or more");
}
