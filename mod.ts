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
export type { PromiseOptions } from "./src/kernel/async/promises.ts";
export { type Blocked, DeadlockError } from "./src/kernel/blocked.ts";
export type { DebugOptions } from "./src/kernel/debugger.ts";
export { Event, type EventState } from "./src/kernel/event.ts";
export { Interrupt } from "./src/kernel/interrupt.ts";
export type { ClaimRecord, Observer, ProcessRecord, TraceRecord } from "./src/kernel/observer.ts";
export { AllOf, AnyOf, FirstOf, Operator } from "./src/kernel/operators.ts";
export type { AllOfValue, AnyOfValue, FirstOfValue } from "./src/kernel/operators.ts";
export type { Operands, ValueOf } from "./src/kernel/operators.ts";
export { Process, type ProcessGenerator } from "./src/kernel/process.ts";
export { Timeout, type TimeoutOptions } from "./src/kernel/timeout.ts";
export type { RunAsyncOptions, RunRealtimeOptions } from "./src/kernel/wall_clock.ts";

export { invalid as argumentError } from "./src/checks/arguments.ts";
export { Barrier } from "./src/resources/barrier.ts";
export type { Claim, ClaimOptions } from "./src/resources/claim.ts";
export { Container, type ContainerOptions } from "./src/resources/container.ts";
export type { ClaimQueue, ClaimRules, FacilityRequest } from "./src/resources/claim.ts";
export { Facility, type FacilityState, type ItemPosition } from "./src/resources/facility.ts";
export type { Preemption } from "./src/resources/resource/preemption.ts";
export type { JointRequest, Request, RequestOptions } from "./src/resources/resource/request.ts";
export { requestAll, requestAny } from "./src/resources/resource/request_all.ts";
export { Resource, type ResourceOptions } from "./src/resources/resource/resource.ts";
export type { StoreOrder } from "./src/resources/store/item_queue.ts";
export type { Outage, OutageOptions } from "./src/resources/resource/outages.ts";
export { Processor, type ProcessorOptions } from "./src/resources/processor/processor.ts";
export type { JobOptions, StartedJob } from "./src/resources/processor/processor.ts";
export type { EndlessPlan } from "./src/checks/endless_plan.ts";
export type { FollowOptions, Shift } from "./src/resources/resource/shifts.ts";
export { State } from "./src/resources/state.ts";
export { type BatchOptions, type GetOptions, Store } from "./src/resources/store/store.ts";
export type { StoreOptions } from "./src/resources/store/store.ts";
export type { Watchable } from "./src/resources/watchable.ts";
export type { UseOptions } from "./src/resources/resource/use.ts";

export { EventQueue } from "./src/blocks/event_queue.ts";
export type { Events, Handle } from "./src/blocks/events.ts";
export { Simulation } from "./src/blocks/simulation.ts";
export { withEvents } from "./src/blocks/with_events.ts";

export type { Prng, Sampler } from "./src/random/generator.ts";
export { Random } from "./src/random/random.ts";
export type { SamplerSource } from "./src/random/spec.ts";
export type { Rate } from "./src/random/tables.ts";

export { Level } from "./src/stats/level.ts";
export type { QueueWatch } from "./src/stats/queue_watch.ts";
export type { Bin, HistogramOptions } from "./src/stats/sketch.ts";
export { Tally } from "./src/stats/tally.ts";
export { Watch } from "./src/stats/watch.ts";
