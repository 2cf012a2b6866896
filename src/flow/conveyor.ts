import { argumentError, Facility } from "../../mod.ts";
import type { Claim, ClaimOptions, ClaimQueue, Environment } from "../../mod.ts";
import type { FacilityState, ItemPosition } from "../../mod.ts";
import { Alarm } from "./alarm.ts";
import { Belt, type Load } from "./belt.ts";
import { checkAboveZero, checkAmount, checkFlag } from "./checks.ts";

/** Options for a new {@linkcode Conveyor}. */
export interface ConveyorOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** From the entry to the exit. */
  length: number;
  /** Length for each unit of time: 0 or more. */
  speed: number;
  /** The least distance from one item to the next: above 0, and at most the length. */
  pitch: number;
  /** At a blocked exit the items bunch up, or else the whole belt stands. Default true. */
  accumulating?: boolean;
}

/**
 * A belt. An item gets on at 0, once the one before is `pitch` along, and can leave at `length`.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 * import { Conveyor } from "@tickless/sim/flow";
 *
 * const env = new Environment();
 * const belt = new Conveyor<string>(env, { length: 4, speed: 1, pitch: 1 });
 * belt.put("crate");
 * console.log(env.run(belt.get()), env.now); // crate 4
 * ```
 */
export class Conveyor<T = unknown> extends Facility {
  readonly #env: Environment;
  readonly #belt: Belt<T>;
  /** Whether an item is at the exit. */
  #hasArrived = false;
  /** Whether an item can get on. It is kept up only while a put waits, which spares an alarm. */
  #isClear = true;
  readonly #arrival: Alarm;
  readonly #clearing: Alarm;

  // It comes first, so that it sees each item before a get takes it.
  readonly #readies = this.claimQueue({
    role: "wait",
    fits: () => this.#hasArrived,
    take: () => this.#belt.first!.item,
    describe: (_, name) => `an item to reach the end of ${name}`,
    whyNever: () => this.#whyNever(),
  });

  readonly #gets = this.claimQueue({
    role: "get",
    fits: () => this.#hasArrived,
    take: () => {
      const item = this.#belt.takeFirst(this.#env.now);
      this.#afterGet();
      return item;
    },
    canGiveBack: () => this.#belt.isExitFree(this.#env.now),
    giveBack: (_, item) => {
      this.#belt.putBack(item, this.#env.now);
      this.#afterGet();
    },
    describe: (_, name) => `an item from ${name}`,
    whyNever: () => this.#whyNever(),
  });

  readonly #puts: ClaimQueue<Load<T>, Claim<void>> = this.claimQueue({
    role: "put",
    fits: (_: Load<T>) => this.#isClear,
    take: (load) => {
      this.#belt.add(load, this.#env.now);
      this.#isClear = false;
      if (this.#puts.size > 1) this.#planEntry();
      if (this.size === 1) this.#planExit();
    },
    canGiveBack: (load) => this.#belt.has(load),
    giveBack: (load) => {
      const wasFirst = load === this.#belt.first;
      this.#belt.remove(load, this.#env.now);
      this.#planEntry();
      if (wasFirst) this.#planExit();
    },
    withdraw: () => {
      if (this.#puts.size === 0) this.#clearing.set(Infinity);
    },
    isComing: () => !this.#belt.isFull(this.#env.now),
    describe: (_, name) => `room on ${name}`,
    whyNever: () => this.#whyNever(),
  });

  /** Makes an empty belt. */
  constructor(env: Environment, options: ConveyorOptions) {
    super(env, "conveyor", options, ["length", "speed", "pitch", "accumulating"]);
    const action = "create conveyor";
    const { length, speed, pitch, accumulating = true } = options ?? {};
    checkAboveZero(action, "length", length);
    checkAmount(action, "speed", speed);
    if (checkAboveZero(action, "pitch", pitch) > length) {
      throw argumentError(action, "pitch", pitch, `at most the length, ${length}`);
    }
    this.#env = env;
    this.#belt = new Belt(length, pitch, checkFlag(action, "accumulating", accumulating), env.now);
    this.#belt.setSpeed(speed, env.now);
    this.#arrival = new Alarm(env, () => this.#update());
    this.#clearing = new Alarm(env, () => this.#update());
  }

  /** How fast it runs. Set it to 0 for a breakdown. */
  get speed(): number {
    return this.#belt.speed;
  }

  set speed(speed: number) {
    this.#belt.setSpeed(checkAmount("set speed", "speed", speed), this.#env.now);
    this.#update();
  }

  /** The most items that it holds: floor(length / pitch) + 1, as both ends count. */
  get capacity(): number {
    return this.#belt.capacity;
  }

  /** How many items are on it. */
  get size(): number {
    return this.#belt.count;
  }

  /** A copy of the items in the order of leaving, each with its distance from the entry. */
  get items(): { item: T; position: number }[] {
    return this.#belt.items(this.#env.now);
  }

  /** Puts an item on, once there is room at the entry. */
  put(item: T, options?: ClaimOptions): Claim<void> {
    if (!this.#isClear && this.#puts.size === 0) this.#planEntry();
    return this.#puts.claim({ item }, options);
  }

  /** Takes an item off, once one is at the exit. */
  get(options?: ClaimOptions): Claim<T> {
    return this.#gets.claim(undefined, options);
  }

  /** Gives the item at the exit, once one is there, and leaves it on the belt. */
  ready(options?: ClaimOptions): Claim<T> {
    return this.#readies.claim(undefined, options);
  }

  /** Its items and capacity, and whether it is `stopped` or its exit `blocked`. */
  readState(): FacilityState {
    const shares = { stopped: Number(this.speed === 0), blocked: Number(this.#hasArrived) };
    return { inUse: this.size, capacity: this.capacity, shares };
  }

  /** Its items, each with the share of the length that it has come. */
  override readPositions(): ItemPosition[] {
    const { length } = this.#belt;
    return this.items.map(({ item, position }) => ({ item, progress: position / length }));
  }

  #update(): void {
    this.#planExit();
    if (this.#puts.size > 0) this.#planEntry();
    else this.#clearing.set(Infinity);
    this.stateChanged();
  }

  #planExit(): void {
    const { now } = this.#env;
    const time = this.#belt.arrivalTime(now);
    this.#hasArrived = time === now;
    this.#arrival.set(this.#hasArrived ? Infinity : time);
  }

  #planEntry(): void {
    const { now } = this.#env;
    const time = this.#belt.clearTime(now);
    this.#isClear = time === now;
    this.#clearing.set(this.#isClear ? Infinity : time);
  }

  /** A get changes when the entry clears. The alarm must tell of that, as it tries the puts. */
  #afterGet(): void {
    this.#planExit();
    if (this.#isClear || this.#puts.size === 0) return;
    this.#clearing.set(this.#belt.clearTime(this.#env.now));
  }

  #whyNever(): string | undefined {
    return this.speed === 0 ? "the belt's speed is 0" : undefined;
  }
}
