import { checkOptions, invalid } from "../checks/arguments.ts";
import { INSPECT } from "../checks/text.ts";
import { Environment } from "../kernel/environment.ts";
import type { Claim } from "./claim.ts";
import { type Keeper, Site } from "./site.ts";

/** What a resource, store, container, barrier and state have in common: claims queue for them. */
export abstract class Facility {
  /** The name that it was given, or else its kind and a number. */
  readonly name: string;
  /** @ignore @internal */ readonly _site: Site;

  /** @ignore @internal */
  constructor(env: Environment, kind: string, options: { name?: string }, keys: string[] = []) {
    const action = `create ${kind}`;
    if (!(env instanceof Environment)) throw invalid(action, "env", env, "an Environment");
    checkOptions(action, options, [...keys, "name"]);
    const engine = env._engine;
    const { name = `${kind} ${++engine.unnamedFacilities}` } = options;
    if (typeof name !== "string") throw invalid(action, "name", name, "a string");
    this.name = name;
    this._site = new Site(engine, this);
    if (engine.observer === null) return;
    this._site.addProbe((happening, claim) => this._site.tellObserver(happening, claim));
    engine.onFacility?.(this);
  }

  /** A copy of the claims that wait, in the order of service. Any puts come before the gets. */
  get waiting(): Claim[] {
    return (this._site.keeper as Keeper).waiting();
  }

  /** How many claims wait. */
  get queueLength(): number {
    return (this._site.keeper as Keeper).queueLength;
  }

  /** @ignore @internal */
  [INSPECT](): string {
    return `[${this.constructor.name} ${this._site.quoted}]`;
  }
}
