/**
 * Discrete-event simulation: a process is a `function*` that yields events.
 *
 * @example
 * ```ts
 * import { Environment, Resource } from "@tickless/sim";
 *
 * const env = new Environment();
 * const teller = new Resource(env);
 * function* customer(name: string) {
 *   yield* teller.use(5);
 *   console.log(`${name} leaves at ${env.now}`);
 * }
 * env.process(customer("Ada"));
 * env.process(customer("Grace"));
 * env.run();
 * ```
 *
 * @module
 */

export { BucketScheduler } from "./src/schedulers/bucket_scheduler.ts";
export { HeapScheduler } from "./src/schedulers/heap_scheduler.ts";
export { precedes, type Scheduler, type SchedulerItem } from "./src/schedulers/scheduler.ts";
export { SortedListScheduler } from "./src/schedulers/sorted_list_scheduler.ts";

export { Environment, type EnvironmentOptions } from "./src/kernel/environment.ts";
export { AllOf, type AllOfValue } from "./src/kernel/all_of.ts";
export { AnyOf, type AnyOfValue } from "./src/kernel/any_of.ts";
export { type Blocked, DeadlockError } from "./src/kernel/blocked.ts";
export type { DebugOptions } from "./src/kernel/debugger.ts";
export { Event, type EventState } from "./src/kernel/event.ts";
export { FirstOf, type FirstOfValue } from "./src/kernel/first_of.ts";
export { Interrupt } from "./src/kernel/interrupt.ts";
export type { ClaimRecord, Observer, ProcessRecord, TraceRecord } from "./src/kernel/observer.ts";
export type { Operands, ValueOf } from "./src/kernel/operands.ts";
export { Operator } from "./src/kernel/operator.ts";
export { Process, type ProcessGenerator } from "./src/kernel/process.ts";
export { Timeout, type TimeoutOptions } from "./src/kernel/timeout.ts";
export type { RunAsyncOptions, RunRealtimeOptions } from "./src/kernel/wall_clock.ts";

export { Barrier } from "./src/resources/barrier.ts";
export type { Claim, ClaimOptions } from "./src/resources/claim.ts";
export { Container, type ContainerOptions } from "./src/resources/container.ts";
export type { Facility } from "./src/resources/facility.ts";
export type { Preemption } from "./src/resources/preemption.ts";
export type { Request, RequestOptions } from "./src/resources/request.ts";
export { type JointRequest, requestAll } from "./src/resources/request_all.ts";
export { Resource, type ResourceOptions } from "./src/resources/resource.ts";
export type { StoreOrder } from "./src/resources/shelf.ts";
export type { Shift } from "./src/resources/shifts.ts";
export { State } from "./src/resources/state.ts";
export { type BatchOptions, type GetOptions, Store } from "./src/resources/store.ts";
export type { StoreOptions } from "./src/resources/store.ts";
export type { UseOptions } from "./src/resources/use.ts";

export { EventQueue } from "./src/blocks/event_queue.ts";
export type { Events, Handle } from "./src/blocks/events.ts";
export { Simulation } from "./src/blocks/simulation.ts";
export { withEvents } from "./src/blocks/with_events.ts";

export type { Prng, Sampler } from "./src/random/generator.ts";
export { Random } from "./src/random/random.ts";
export type { Rate } from "./src/random/tables.ts";

export { Level } from "./src/stats/level.ts";
export type { QueueWatch } from "./src/stats/queue_watch.ts";
export type { Bin, HistogramOptions } from "./src/stats/sketch.ts";
export { Tally } from "./src/stats/tally.ts";
export { Watch, type Watchable } from "./src/stats/watch.ts";
