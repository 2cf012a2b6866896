/**
 * Material flow: conveyors, tanks and vehicles. Each is a `Facility`, built on the public API alone.
 *
 * @module
 */

export { Conveyor, type ConveyorOptions } from "./conveyor.ts";
export { type CarryOptions, Fleet, type FleetOptions, type VehicleRequest } from "./fleet.ts";
export { type Flow, type FlowOptions, Tank, type TankOptions } from "./tank.ts";
export type { Vehicle, VehicleState } from "./vehicle.ts";
