import { checkOptions, invalid } from "../checks/arguments.ts";
import { INSPECT, show } from "../checks/text.ts";
import type { Blocked } from "../kernel/blocked.ts";
import { Environment } from "../kernel/environment.ts";
import type { Claim } from "./claim.ts";

/**
 * @internal What a probe hears of. `change` is any that comes with no claim, such as a new
 * capacity.
 */
export type Happening =
  | "queue"
  | "grant"
  | "deliver"
  | "withdraw"
  | "undo"
  | "release"
  | "evict"
  | "change";

/** @internal Called after each change to a facility. Statistics and traces are built on it. */
export type Probe = (happening: Happening, claim: Claim | null) => void;

/** What a resource, store, container, barrier and state have in common: claims queue for them. */
export abstract class Facility {
  /** The name that it was given, or else its kind and a number. */
  readonly name: string;
  /** @ignore @internal */ readonly _environment: Environment;
  /** @ignore @internal */ readonly _madeAt: number;
  /** @ignore @internal */ _probe: Probe | null = null;
  /** @ignore @internal Whether `env.blocked()` knows of it. */ _listed = false;

  /** @ignore @internal */
  constructor(env: Environment, kind: string, options: { name?: string }, keys: string[] = []) {
    const action = `create ${kind}`;
    if (!(env instanceof Environment)) throw invalid(action, "env", env, "an Environment");
    checkOptions(action, options, [...keys, "name"]);
    const { name = `${kind} ${++env._facilities}` } = options;
    if (typeof name !== "string") throw invalid(action, "name", name, "a string");
    this.name = name;
    this._environment = env;
    this._madeAt = env.now;

    const observer = env._observer;
    if (observer === null) return;
    this._probe = (happening, claim) => {
      if (claim === null || happening === "deliver" || happening === "change") return;
      const type = happening === "undo" ? "withdraw" : happening;
      observer({ type, time: env.now, process: claim._owner ?? undefined, claim, resource: this });
    };
  }

  /** How many claims wait. */
  abstract get queueLength(): number;

  /** @ignore @internal */
  abstract _waiting(): Claim[];

  /** @ignore @internal Grants every claim that fits. */
  abstract _retry(): void;

  /** @ignore @internal */
  [INSPECT](): string {
    return `[${this.constructor.name} ${this._quoted()}]`;
  }

  /** @ignore @internal */
  _quoted(): string {
    return show(this.name);
  }

  /** @ignore @internal */
  _addProbe(probe: Probe): void {
    const earlier = this._probe;
    this._probe = earlier === null ? probe : (happening, claim) => {
      earlier(happening, claim);
      probe(happening, claim);
    };
  }

  /** @ignore @internal Grants every claim that fits, here and wherever that leads. */
  _settleNow(): void {
    this._environment._unsettle(this);
    this._environment._settle();
  }

  /** @ignore @internal Ends a call that put `claim` in a queue and tried that queue. */
  _joined<C extends Claim>(claim: C): C {
    if (claim._state === "idle") {
      if (!this._listed) this._environment._blockers.add(this);
      this._probe?.("queue", claim);
    }
    this._environment._settle();
    return claim;
  }

  /** @ignore @internal */
  _hasWaiters(): boolean {
    return this.queueLength > 0;
  }

  /** @ignore @internal */
  _waits(): Omit<Blocked, "process">[] {
    return this._waiting().map((claim) => ({
      claim,
      resource: this,
      since: claim._since,
      holders: [],
      reason: claim._whyNever(),
    }));
  }
}

/** @internal */
export function isCapacity(capacity: number, least: number): boolean {
  return capacity === Infinity || (Number.isInteger(capacity) && capacity >= least);
}

/** @internal */
export function checkCapacity(action: string, capacity: number, least: number): number {
  if (isCapacity(capacity, least)) return capacity;
  throw invalid(action, "capacity", capacity, `a whole number, ${least} or more, or Infinity`);
}
