import { checkObject, checkOptions, invalid } from "../checks/arguments.ts";
import { TicklessTypeError } from "../checks/errors.ts";
import { INSPECT } from "../checks/text.ts";
import { Environment } from "../kernel/environment.ts";
import type { Claim, ClaimQueue, ClaimRules, FacilityRequest } from "./claim.ts";
import { Monitor } from "./monitor.ts";
import { RuleCore, RuleQueue } from "./rule_queue.ts";

/** What a {@linkcode Facility} holds at one moment. */
export interface FacilityState {
  /** The units held, the items stored, or the level. */
  inUse: number;
  /** The most that it can hold, which may be `Infinity`. */
  capacity: number;
  /** How much of the capacity is out of service. */
  down?: number;
  /** How fast `inUse` changes from now on, until the next grant, release or `stateChanged()`. */
  rate?: number;
  /** Named figures from 0 to 1, such as `{ full: 1 }`. A watch averages each, and 0 where left out. */
  shares?: Readonly<Record<string, number>>;
}

/** Where one thing on a {@linkcode Facility} is at one moment. */
export interface ItemPosition {
  /** What it is: the same value for as long as it is there. */
  item: unknown;
  /** How far along it is, from 0 to 1: on its way between the places, or else along the facility. */
  progress: number;
  /** The place that it is at, or has left. */
  from?: unknown;
  /** The place that it is going to, or is at. */
  to?: unknown;
  /** What it is doing, such as `"loaded"`. */
  state?: string;
}

/**
 * Anything that claims queue for. Extend it for a facility of your own: it then obeys the rules of
 * races and interrupts, and can be watched, traced and drawn.
 *
 * @example
 * ```ts
 * import { Environment, Facility } from "@tickless/sim";
 *
 * class Lift extends Facility {
 *   #load = 0;
 *   readonly door = this.claimQueue({
 *     role: "request",
 *     fits: (kg: number) => this.#load + kg <= 600,
 *     take: (kg) => void (this.#load += kg),
 *     giveBack: (kg) => void (this.#load -= kg),
 *   });
 *   readState() {
 *     return { inUse: this.#load, capacity: 600 };
 *   }
 * }
 * new Lift(new Environment(), "lift").door.claim(80).release();
 * ```
 */
export abstract class Facility {
  /** The name that it was given, or else its kind and a number. */
  readonly name: string;
  /** @ignore @internal */ readonly _monitor: Monitor;

  /**
   * `kind` is a word for messages and the default name, such as `"lift"`. List your class's other
   * options in `known`, and any more are refused.
   */
  constructor(env: Environment, kind: string, options: { name?: string } = {}, known?: string[]) {
    if (typeof kind !== "string") throw invalid("create facility", "kind", kind, 'such as "lift"');
    const action = `create ${kind}`;
    if (!(env instanceof Environment)) throw invalid(action, "env", env, "an Environment");
    if (known === undefined) checkObject(action, "options", options, "{ name }");
    else checkOptions(action, options, [...known, "name"]);
    const { readState } = this as Facility;
    if (typeof readState !== "function") {
      throw invalid(action, "readState", readState, "a method that gives { inUse, capacity }");
    }
    const engine = env._engine;
    const { name = `${kind} ${++engine.unnamedFacilities}` } = options;
    if (typeof name !== "string") throw invalid(action, "name", name, "a string");
    this.name = name;
    // A resource, store or processor puts a core of its own in this one's place.
    const monitor = this._monitor = new RuleCore(new Monitor(engine, this)).monitor;
    if (engine.observer === null) return;
    monitor.listen((change, claim) => monitor.tellObserver(change, claim));
    engine.onFacility?.(this);
  }

  /** What it holds now. Watches, traces and pictures read this after each change. */
  abstract readState(): FacilityState;

  /** Where things move on it: where each is now. Only pictures read this. */
  readPositions?(): ItemPosition[];

  /** A copy of the claims that wait, in the order of service. Any puts come before the gets. */
  get waiting(): Claim[] {
    return this._monitor.core.waiting();
  }

  /** How many claims wait. */
  get queueLength(): number {
    return this._monitor.core.queueLength;
  }

  /** Makes a queue of requests or outages, which hold what they get until they are released. */
  protected claimQueue<A = void, V = void>(
    rules: ClaimRules<A, V> & { role: "request" | "outage" },
  ): ClaimQueue<A, FacilityRequest<V>>;
  /** Makes a queue of gets, puts, waits or activities, which are served by priority and arrival. */
  protected claimQueue<A = void, V = void>(rules: ClaimRules<A, V>): ClaimQueue<A, Claim<V>>;
  protected claimQueue<A, V>(rules: ClaimRules<A, V>): ClaimQueue<A, Claim<V>> {
    const { core, quoted } = this._monitor;
    if (core instanceof RuleCore) return new RuleQueue(core, rules);
    throw new TicklessTypeError(
      `Cannot add a queue to ${quoted}: it has its own, so extend Facility`,
    );
  }

  /** Call it after a change that no claim made: it tells the readers, and tries the queues. */
  protected stateChanged(): void {
    this._monitor.core.changed();
  }

  /** @ignore @internal */
  [INSPECT](): string {
    return `[${this.constructor.name} ${this._monitor.quoted}]`;
  }
}
