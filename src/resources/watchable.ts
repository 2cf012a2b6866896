import type { Container } from "./container.ts";
import type { Processor } from "./processor/processor.ts";
import type { Resource } from "./resource/resource.ts";
import type { Store } from "./store/store.ts";

/** The built-in facilities that have a `capacity`. A `Watch` takes any other `Facility` too. */
export type Watchable<T = unknown> = Resource | Store<T> | Container | Processor;
