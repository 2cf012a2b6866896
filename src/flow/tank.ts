import { argumentError, Facility } from "../../mod.ts";
import type { Claim, ClaimOptions, Environment, FacilityState } from "../../mod.ts";
import { checkAmount, checkLimit, checkNames } from "./checks.ts";
import { Pipe } from "./pipe.ts";
import { type Goal, Vessel } from "./vessel.ts";

/** Options for a new {@linkcode Tank}. */
export interface TankOptions {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** The most that it can hold. Default `Infinity`. With 0, it is a junction of pipes. */
  capacity?: number;
  /** What it holds at first. Default 0. */
  level?: number;
}

/** Options for `tank.fill()` and `tank.drain()`. */
export interface FlowOptions {
  /** The most that moves in each unit of time. */
  rate: number;
  /** How much to move. Default `Infinity`. */
  amount?: number;
  /** Go on flowing after an interrupt, or after losing a `firstOf`. */
  keep?: boolean;
}

/**
 * A flow into or out of a tank. As an event, it fires once its amount has moved, and gives that.
 * `using`, an interrupt and a lost race end it, and what has moved stays moved.
 */
export interface Flow extends Claim<number> {
  /** The most that moves in each unit of time. A change acts at once, and 0 pauses it. */
  rate: number;
  /** How much has moved so far. */
  readonly moved: number;
  /** Ends it now. It fires with what has moved, unless it was over already. */
  stop(): void;
}

const PIPE = Symbol("pipe");

/** What a flow has beyond a claim. All flows share these functions, which keeps claims fast. */
const FLOW: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(
  {
    get rate(): number {
      return this[PIPE].rate;
    },
    set rate(rate: number) {
      this[PIPE].setRate(checkAmount("set rate", "rate", rate));
    },
    get moved(): number {
      return this[PIPE].moved;
    },
    stop(): void {
      this[PIPE].stop();
    },
  } satisfies ThisType<{ [PIPE]: Pipe }> & object,
);

/**
 * A level that changes continuously. While it is full its inflows are cut to its outflow, and while
 * it is empty the reverse, in proportion to their rates.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 * import { Tank } from "@tickless/sim/flow";
 *
 * const env = new Environment();
 * const tank = new Tank(env, { capacity: 100, level: 60 });
 * tank.fill({ rate: 10 });
 * env.run(tank.drain({ rate: 40, amount: 200 }));
 * console.log(env.now); // 14
 * ```
 */
export class Tank extends Facility {
  readonly #vessel: Vessel;

  readonly #untils = this.claimQueue({
    role: "wait",
    fits: (goal: Goal) => goal.isMet,
    take: (goal) => {
      this.#vessel.goals.delete(goal);
      return goal.level;
    },
    withdraw: (goal) => this.#vessel.update(() => this.#vessel.goals.delete(goal)),
    describe: ({ level }, name) => `a level of ${level} in ${name}`,
    whyNever: () => this.#vessel.rate === 0 ? `the level stands at ${this.level}` : undefined,
  });

  readonly #flows = this.claimQueue({
    role: "activity",
    fits: (pipe: Pipe) => pipe.isClosed,
    take: (pipe) => pipe.moved,
    withdraw: (pipe) => pipe.stop(),
    isComing: (pipe) => pipe.gauge.rate > 0,
    route: ({ from, to }) => ({ from: from?.tank, to: to?.tank }),
    describe: ({ amount, from }, name) =>
      `a flow${amount < Infinity ? ` of ${amount}` : ""} ${from ? "from" : "into"} ${name}`,
    whyNever: ({ amount, rate, gauge, from }) => {
      if (amount === Infinity || gauge.rate > 0) return undefined;
      if (rate === 0) return "its rate is 0";
      return from?.gives === 0
        ? "the tank is empty, and nothing flows in"
        : `the tank${from ? " that it runs into" : ""} is full, and nothing flows out`;
    },
  });

  /** Makes a tank with no flows. */
  constructor(env: Environment, options: TankOptions = {}) {
    super(env, "tank", options, ["capacity", "level"]);
    const { capacity = Infinity, level = 0 } = options;
    checkLevel("create tank", level, checkLimit("create tank", "capacity", capacity));
    this.#vessel = new Vessel(env, this, capacity, level, () => this.stateChanged());
  }

  /** The most that it can hold. */
  get capacity(): number {
    return this.#vessel.capacity;
  }

  /** What it holds at this moment. */
  get level(): number {
    return this.#vessel.level;
  }

  /** Starts a flow into it. */
  fill(options: FlowOptions): Flow {
    checkNames("fill tank", options, ["rate", "amount", "keep"]);
    return this.#start("fill tank", undefined, this.#vessel, options);
  }

  /** Starts a flow out of it, which may run `into` another tank. */
  drain(options: FlowOptions & { into?: Tank }): Flow {
    const action = "drain tank";
    checkNames(action, options, ["rate", "amount", "into", "keep"]);
    const { into } = options;
    const to = into instanceof Tank ? into.#vessel : undefined;
    if (into !== undefined && (into === this || to?.env !== this.#vessel.env)) {
      throw argumentError(action, "into", into, "another Tank of the same environment");
    }
    return this.#start(action, this.#vessel, to, options);
  }

  /** Waits until the level is there, from either side, which may be at once. */
  until(level: number, options?: ClaimOptions): Claim<number> {
    const goal = { level: checkLevel("wait for level", level, this.capacity), isMet: false };
    const claim = this.#untils.claim(goal, options);
    this.#vessel.goals.add(goal);
    this.#vessel.update();
    return claim;
  }

  /** Its level, how fast that changes, and whether it stands `empty` or `full`. */
  readState(): FacilityState {
    const { level, capacity, rate, isEmpty, isFull } = this.#vessel;
    const shares = { empty: Number(isEmpty && rate <= 0), full: Number(isFull && rate >= 0) };
    return { inUse: level, capacity, rate, shares };
  }

  #start(
    action: string,
    from: Vessel | undefined,
    to: Vessel | undefined,
    options: FlowOptions,
  ): Flow {
    const { rate, amount = Infinity, keep } = options;
    checkAmount(action, "rate", rate);
    const pipe = new Pipe(from, to, rate, checkLimit(action, "amount", amount));
    const claim = this.#flows.claim(pipe, { keep });
    pipe.open();
    this.#vessel.updateOrUndo(() => claim.cancel());
    return Object.defineProperties(Object.assign(claim, { [PIPE]: pipe }), FLOW) as never;
  }
}

function checkLevel(action: string, level: number, capacity: number): number {
  if (checkAmount(action, "level", level) <= capacity) return level;
  throw argumentError(action, "level", level, `at most the capacity, ${capacity}`);
}
