/**
 * Parallel DEVS: a system as components with typed ports, on the library's clock and schedulers.
 *
 * @module
 */

export { Atomic } from "./atomic.ts";
export type { Component } from "./component.ts";
export { Coupled } from "./coupled.ts";
export type { Port } from "./port.ts";
export { Simulator, type SimulatorOptions } from "./simulator.ts";
