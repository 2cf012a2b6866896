// deno-lint-ignore-file no-explicit-any
import { TicklessTypeError } from "../checks/errors.ts";
import type { Events, Handle } from "./events.ts";

/** A class with the methods of {@linkcode Events} and no others. */
export function withEvents(): abstract new (...args: any[]) => Events;
/**
 * Adds the methods of {@linkcode Events} to a class. They forward to `this.eventQueue`, which the
 * base or the subclass supplies, so that many objects can share one queue.
 *
 * @example
 * ```ts
 * import { EventQueue, withEvents } from "@tickless/sim";
 *
 * class Person {
 *   constructor(readonly name: string, readonly eventQueue: EventQueue) {}
 * }
 * class Sleeper extends withEvents(Person) {
 *   nap() {
 *     this.after(20, () => console.log(`${this.name} wakes at ${this.now}`));
 *   }
 * }
 * const queue = new EventQueue();
 * new Sleeper("Ada", queue).nap();
 * queue.runTo(60);
 * ```
 */
export function withEvents<B extends abstract new (...args: any[]) => object>(
  Base: B,
): B & (abstract new (...args: any[]) => Events);
export function withEvents(
  Base: abstract new (...args: any[]) => object = class {},
): abstract new (...args: any[]) => Events {
  abstract class WithEvents extends Base implements Events {
    get now(): number {
      return queueOf(this).now;
    }

    at(time: number, action: () => void): Handle {
      return queueOf(this).at(time, action);
    }

    after(delay: number, action: () => void): Handle {
      return queueOf(this).after(delay, action);
    }

    every(...args: Parameters<Events["every"]>): Handle {
      return queueOf(this).every(...args);
    }

    recurAfter(delay: number): Handle {
      return queueOf(this).recurAfter(delay);
    }

    atEach<T>(items: Iterable<T>, timeOf: (item: T) => number, action: (item: T) => void): Handle {
      return queueOf(this).atEach(items, timeOf, action);
    }

    cancel(handle: Handle): void {
      queueOf(this).cancel(handle);
    }
  }
  return WithEvents;
}

function queueOf(object: object): Events {
  const { eventQueue } = object as { eventQueue?: Events };
  if (typeof eventQueue?.at === "function") return eventQueue;
  throw new TicklessTypeError(
    `Cannot schedule from ${object.constructor.name}: it has no eventQueue, so set that property ` +
      "to an EventQueue first",
  );
}
