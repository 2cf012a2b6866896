import { argumentError, State } from "../../mod.ts";
import type { Environment, ItemPosition, ProcessGenerator, Timeout } from "../../mod.ts";
import { checkAmount, checkFlag, checkNames } from "./checks.ts";

/** What a vehicle is doing: standing, driving `empty`, loading or unloading, or driving `loaded`. */
export type VehicleState = "idle" | "empty" | "handling" | "loaded";

/** One vehicle of a `Fleet`, whose places are of the type `P`. Only its holder can move it. */
export interface Vehicle<P = unknown> {
  /** Its place in `fleet.vehicles`. */
  readonly index: number;
  /** Where it is. On a leg, the place that it left. */
  readonly at: P;
  /** The length of all the legs that it has finished. */
  readonly travelled: number;
  /** What it is doing. */
  readonly state: State<VehicleState>;
  /** Drives one leg: `yield* vehicle.drive(to)`. After an interrupt it still finishes the leg. */
  drive(to: P, options?: { loaded?: boolean }): ProcessGenerator;
  /** Loads or unloads for this long: `yield* vehicle.handle(2)`. */
  handle(duration: number): ProcessGenerator;
}

/** What a vehicle needs of its fleet. */
export interface Depot<P> {
  readonly env: Environment;
  readonly name: string;
  distance(from: P, to: P): number;
  speed(): number;
  /** Its state has been set, and was `before`. */
  changed(vehicle: FleetVehicle<P>, before: VehicleState): void;
}

interface Leg<P> {
  to: P;
  start: number;
  end: Timeout;
}

export class FleetVehicle<P> implements Vehicle<P> {
  travelled = 0;
  readonly state: State<VehicleState>;
  /** Its state, as the fleet has counted it. */
  doing: VehicleState = "idle";
  holder: "request" | "outage" | undefined;
  /** How many outages wait for it. */
  outagesDue = 0;
  leg: Leg<P> | undefined;
  readonly #depot: Depot<P>;
  /** The `drive`, `handle` or `carry` that a process is in. */
  #task: object | undefined;

  constructor(depot: Depot<P>, readonly index: number, public at: P) {
    this.#depot = depot;
    this.state = new CountedState(depot.env, `${depot.name} ${index}`, (state) => {
      const before = this.doing;
      this.doing = state;
      depot.changed(this, before);
    });
  }

  get position(): ItemPosition {
    const { at: from, leg, doing: state } = this;
    if (leg === undefined) return { item: this, from, to: from, progress: 1, state };
    const progress = (this.#depot.env.now - leg.start) / (leg.end.time - leg.start) || 0;
    return { item: this, from, to: leg.to, progress, state };
  }

  drive(to: P, options?: { loaded?: boolean }): ProcessGenerator {
    if (options !== undefined) checkNames("drive", options, ["loaded"]);
    const { loaded = this.doing === "loaded" && this.leg === undefined } = options ?? {};
    const state = checkFlag("drive", "loaded", loaded) ? "loaded" : "empty";
    this.#depot.distance(this.leg === undefined ? this.at : this.leg.to, to);
    return this.#perform("drive", [() => this.#setOff(to, state)]);
  }

  handle(duration: number): ProcessGenerator {
    checkAmount("handle", "duration", duration);
    return this.#perform("handle", [() => this.#handle(duration)]);
  }

  carry(from: P, to: P, load: number, unload: number): ProcessGenerator {
    return this.#perform("carry", [
      () => this.#setOff(from, "empty"),
      ...load > 0 ? [() => this.#handle(load)] : [],
      () => this.#setOff(to, "loaded"),
      ...unload > 0 ? [() => this.#handle(unload)] : [],
    ]);
  }

  /** Its holder lets go. One that is on a leg is free once it gets there. */
  free(): void {
    this.holder = this.#task = undefined;
    if (this.leg === undefined) this.#rest();
  }

  /** Takes the steps in turn, and is idle only after the last. */
  *#perform(action: string, steps: (() => Timeout)[]): ProcessGenerator {
    this.#checkFree(action);
    const task = this.#task = {};
    let end: Timeout | undefined;
    try {
      if (this.leg !== undefined) yield this.leg.end;
      for (const begin of steps) if (this.#task === task) yield end = begin();
    } finally {
      if (this.#task === task) {
        this.#task = undefined;
        if (this.leg === undefined) this.#rest();
      }
      if (end !== this.leg?.end) end?.cancel();
    }
  }

  #setOff(to: P, state: VehicleState): Timeout {
    const { env } = this.#depot;
    const distance = this.#depot.distance(this.at, to);
    const end = env.timeout(distance / this.#depot.speed());
    end.addCallback(() => {
      this.at = to;
      this.travelled += distance;
      this.leg = undefined;
      if (this.#task === undefined) this.state.set("idle");
    });
    this.leg = { to, start: env.now, end };
    this.state.set(state);
    return end;
  }

  #handle(duration: number): Timeout {
    this.state.set("handling");
    return this.#depot.env.timeout(duration);
  }

  #rest(): void {
    if (this.doing !== "idle") this.state.set("idle");
  }

  #checkFree(action: string): void {
    if (this.holder !== undefined && this.#task === undefined) return;
    const expected = this.holder === undefined
      ? "one that is held. Get it with fleet.request() or fleet.outage(), and release it afterwards"
      : "one that no other process is driving or loading";
    throw argumentError(action, "the vehicle", this.state.name, expected);
  }
}

/** Tells the fleet of each change, whoever makes it. */
class CountedState extends State<VehicleState> {
  constructor(env: Environment, name: string, readonly onSet: (state: VehicleState) => void) {
    super(env, "idle", { name });
  }

  override set(state: VehicleState): void {
    super.set(state);
    this.onSet(state);
  }
}
