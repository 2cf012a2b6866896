import { argumentError, Facility } from "../../mod.ts";
import type { ClaimOptions, ClaimQueue, Environment, FacilityRequest } from "../../mod.ts";
import type { FacilityState, ItemPosition, ProcessGenerator } from "../../mod.ts";
import { checkAboveZero, checkAmount, checkNames } from "./checks.ts";
import { type Depot, FleetVehicle, type Vehicle, type VehicleState } from "./vehicle.ts";

/** Options for a new {@linkcode Fleet}, whose places are of the type `P`. */
export interface FleetOptions<P = unknown> {
  /** Names it in errors, statistics and traces. */
  name?: string;
  /** The place where each vehicle starts. */
  vehicles: readonly P[];
  /** How far it is from one place to another. */
  distance: (from: P, to: P) => number;
  /** Distance for each unit of time. A function is called for each leg. */
  speed: number | (() => number);
  /** Which job of the best priority a freed vehicle takes. Default `"first"`. */
  dispatch?: "first" | "nearest";
}

/** Options for `fleet.carry()`. */
export interface CarryOptions {
  /** How long it takes to load. Default 0. */
  load?: number;
  /** How long it takes to unload. Default 0. */
  unload?: number;
  /** Lower is served first. Default 0. */
  priority?: number;
  /** It has waited since this earlier time, which counts in its wait and not in the order. */
  since?: number;
}

/** A request for a vehicle, which is also its value. `using` releases it. */
export interface VehicleRequest<P = unknown> extends FacilityRequest<Vehicle<P>> {
  /** The vehicle, once the request is granted. */
  readonly vehicle: Vehicle<P>;
}

const VEHICLE: PropertyDescriptor & ThisType<FacilityRequest> = {
  get() {
    return this.value;
  },
};

/**
 * Vehicles that carry loads between places, such as forklifts, porters or ambulances.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 * import { Fleet } from "@tickless/sim/flow";
 *
 * const env = new Environment();
 * const distance = (from: number, to: number) => Math.abs(to - from);
 * const trucks = new Fleet(env, { vehicles: [0, 100], distance, speed: 10 });
 * env.run(env.process(trucks.carry(80, 20, { load: 1, unload: 1 })));
 * console.log(env.now, trucks.vehicles[1].at); // 10 20
 * ```
 */
export class Fleet<P = unknown> extends Facility {
  /** The vehicles, in the order that they were listed. */
  readonly vehicles: readonly Vehicle<P>[];
  readonly #all: FleetVehicle<P>[];
  readonly #depot: Depot<P>;
  /** Those that a request can have. */
  readonly #idle: Set<FleetVehicle<P>>;
  /** Those that were released on a leg, and have yet to finish it. */
  readonly #rolling = new Set<FleetVehicle<P>>();
  readonly #inState = new Map<VehicleState, number>();
  #held = 0;
  #down = 0;
  readonly #requests: ClaimQueue<P | undefined, FacilityRequest<FleetVehicle<P>>>;

  readonly #outages = this.claimQueue({
    role: "outage",
    fits: ({ holder, leg }: FleetVehicle<P>) => holder === undefined && leg === undefined,
    take: (vehicle) => {
      vehicle.outagesDue--;
      vehicle.holder = "outage";
      this.#down++;
      return vehicle;
    },
    giveBack: (vehicle) => {
      this.#down--;
      this.#free(vehicle);
    },
    withdraw: (vehicle) => {
      vehicle.outagesDue--;
      this.#file(vehicle);
    },
    isComing: (vehicle) => this.#rolling.has(vehicle),
    describe: ({ index }, name) => `an outage of vehicle ${index} of ${name}`,
  });

  /** Makes a fleet whose vehicles are all idle. */
  constructor(env: Environment, options: FleetOptions<P>) {
    super(env, "fleet", options, ["vehicles", "distance", "speed", "dispatch"]);
    const { vehicles, distance, speed, dispatch } = checkFleet(options);
    const action = `move a vehicle of ${JSON.stringify(this.name)}`;
    this.#depot = {
      env,
      name: this.name,
      distance: (from, to) => checkDistance(action, from, to, distance(from, to)),
      speed: typeof speed === "number"
        ? () => speed
        : () => checkAboveZero(action, "what speed() gave", speed()),
      changed: (vehicle, before) => {
        this.#inState.set(before, (this.#inState.get(before) ?? 0) - 1);
        this.#inState.set(vehicle.doing, (this.#inState.get(vehicle.doing) ?? 0) + 1);
        this.#file(vehicle);
        this.stateChanged();
      },
    };
    this.#all = Array.from(vehicles, (at, index) => new FleetVehicle(this.#depot, index, at));
    this.vehicles = Object.freeze([...this.#all]);
    this.#idle = new Set(this.#all);
    this.#requests = this.claimQueue({
      role: "request",
      fits: (_: P | undefined) => this.#idle.size > 0,
      cost: dispatch === "nearest" ? (at) => this.#nearest(at).distance : undefined,
      take: (at) => {
        const { vehicle } = this.#nearest(at);
        vehicle.holder = "request";
        this.#idle.delete(vehicle);
        this.#held++;
        return vehicle;
      },
      giveBack: (_, vehicle) => {
        this.#held--;
        this.#free(vehicle);
      },
      isComing: () => this.#rolling.size > 0,
      describe: (_, name) => `a vehicle of ${name}`,
      whyNever: () => this.#all.length === 0 ? "it has no vehicles" : undefined,
    });
  }

  /**
   * `yield* fleet.carry(from, to)`: the nearest idle vehicle drives to `from`, loads, drives to `to`,
   * unloads, and stays there. Gives that vehicle.
   */
  carry(from: P, to: P, options: CarryOptions = {}): ProcessGenerator<Vehicle<P>> {
    checkNames("carry", options, ["load", "unload", "priority", "since"]);
    const { load = 0, unload = 0, ...claim } = options;
    checkAmount("carry", "load", load);
    checkAmount("carry", "unload", unload);
    // The claim is made only once the generator runs, which is too late to point at this call.
    const { now } = this.#depot.env;
    const { priority = 0, since = now } = claim;
    if (typeof priority !== "number" || Number.isNaN(priority)) {
      throw argumentError("carry", "priority", priority, "a number");
    }
    if (!(Number.isFinite(since) && since <= now)) {
      throw argumentError("carry", "since", since, `a time no later than now, which is ${now}`);
    }
    this.#depot.distance(from, to);
    return this.#carry(from, to, load, unload, claim);
  }

  /** Asks for the idle vehicle that is nearest to `at`, or else the first. It does not drive there. */
  request(options: ClaimOptions & { at?: P } = {}): VehicleRequest<P> {
    checkNames("request vehicle", options, ["at", "priority", "keep", "since"]);
    const { at, ...claim } = options;
    const request: FacilityRequest<Vehicle<P>> = this.#requests.claim(at, claim);
    return Object.defineProperty(request, "vehicle", VEHICLE) as VehicleRequest<P>;
  }

  /**
   * Takes one vehicle out of service, ahead of any job, once it has finished the one that it has.
   * Until it is released, the holder can drive it, and it counts as `down`.
   */
  outage(vehicle: Vehicle<P>): FacilityRequest<Vehicle<P>> {
    const own = this.#all[vehicle?.index];
    if (own === undefined || own !== vehicle) {
      throw argumentError("begin outage", "vehicle", vehicle, "one of fleet.vehicles");
    }
    own.outagesDue++;
    this.#file(own);
    return this.#outages.claim(own);
  }

  /** How many vehicles are in use and `down`, and the shares that are driving or handling. */
  readState(): FacilityState {
    const capacity = this.#all.length;
    const share = (state: VehicleState) => (this.#inState.get(state) ?? 0) / (capacity || 1);
    const shares = { empty: share("empty"), handling: share("handling"), loaded: share("loaded") };
    return { inUse: this.#held + this.#rolling.size, capacity, down: this.#down, shares };
  }

  /** Each vehicle, with the leg that it is on. */
  override readPositions(): ItemPosition[] {
    return this.#all.map(({ position }) => position);
  }

  *#carry(from: P, to: P, load: number, unload: number, options: ClaimOptions) {
    const request = this.#requests.claim(from, options);
    try {
      const vehicle = yield* request;
      yield* vehicle.carry(from, to, load, unload);
      return vehicle;
    } finally {
      request.release();
    }
  }

  #nearest(at: P | undefined): { vehicle: FleetVehicle<P>; distance: number } {
    let [vehicle, least] = [this.#all[0], Infinity];
    for (const each of this.#idle) {
      const distance = at === undefined ? 0 : this.#depot.distance(each.at, at);
      if (distance > least || (distance === least && each.index > vehicle.index)) continue;
      vehicle = each;
      least = distance;
    }
    return { vehicle, distance: least };
  }

  #free(vehicle: FleetVehicle<P>): void {
    vehicle.free();
    this.#file(vehicle);
  }

  /** Puts a vehicle that nobody holds in the set where it now belongs. */
  #file(vehicle: FleetVehicle<P>): void {
    if (vehicle.holder !== undefined) return;
    const isRolling = vehicle.leg !== undefined;
    this.#rolling[isRolling ? "add" : "delete"](vehicle);
    this.#idle[isRolling || vehicle.outagesDue > 0 ? "delete" : "add"](vehicle);
  }
}

function checkFleet<P>(options: FleetOptions<P>): FleetOptions<P> {
  const action = "create fleet";
  const { vehicles, distance, speed, dispatch = "first" } = options ?? {};
  if (!Array.isArray(vehicles)) {
    const expected = 'a list of where each one starts, such as Array(3).fill("depot")';
    throw argumentError(action, "vehicles", vehicles, expected);
  }
  if (typeof distance !== "function") {
    throw argumentError(action, "distance", distance, "a function (from, to) => number");
  }
  if (typeof speed !== "function") checkAboveZero(action, "speed", speed);
  if (dispatch === "first" || dispatch === "nearest") return options;
  throw argumentError(action, "dispatch", dispatch, '"first" or "nearest"');
}

function checkDistance(action: string, from: unknown, to: unknown, distance: number): number {
  if (Number.isFinite(distance) && distance >= 0) return distance;
  // A table of distances often leaves out its diagonal.
  if (distance === undefined && from === to) return 0;
  const [a, b] = [from, to].map((place) =>
    typeof place === "string"
      ? JSON.stringify(place)
      : Object(place) === place
      ? "…"
      : String(place)
  );
  return checkAmount(action, `distance(${a}, ${b})`, distance);
}
