import { isImminent, precedes } from "../schedulers/scheduler.ts";
import type { Scheduler, SchedulerItem } from "../schedulers/scheduler.ts";
import type { Counterexample } from "./shrink.ts";

/** Where item number `id` is to go. */
export interface Placing {
  id: number;
  time: number;
  rank: number;
}

export type Operation =
  | { type: "schedule"; placing: Placing }
  | { type: "unschedule"; id: number }
  | { type: "massReschedule"; placings: Placing[] }
  | { type: "getImminent"; time: number; epsilon: number }
  | { type: "readFirst" | "takeFirst" };

/** Plays the operations on a scheduler and on a plain map. Those on absent items are skipped. */
export function findMistake(
  scheduler: Scheduler,
  operations: Operation[],
): Counterexample<Operation> | undefined {
  const held = new Map<number, SchedulerItem>();
  const calls: string[] = [];

  /** Returns the actual and the expected result, as text. */
  function perform(operation: Operation): [string, string] | undefined {
    if (operation.type === "schedule") {
      const { id, time, rank } = operation.placing;
      held.set(id, { time, rank, sequence: id, slot: 0, previous: null, next: null });
      calls.push(`schedule(${describe(operation.placing)})`);
      scheduler.schedule(held.get(id)!);
    } else if (operation.type === "unschedule") {
      const item = held.get(operation.id);
      if (item === undefined) return;
      held.delete(operation.id);
      calls.push(`unschedule(#${operation.id})`);
      scheduler.unschedule(item);
    } else if (operation.type === "massReschedule") {
      const placings = operation.placings.filter(({ id }) => held.has(id));
      const retimed: SchedulerItem[] = [];
      const items = placings.map(({ id }) => held.get(id)!);
      calls.push(`massReschedule(${placings.map(describe).join(", ")})`);
      scheduler.massReschedule([...items], (item) => {
        const { time, rank } = placings[items.indexOf(item)];
        retimed.push(Object.assign(item, { time, rank }));
      });
      return [`retime for ${names(retimed)}`, `retime for ${names(items)}`];
    } else if (operation.type === "getImminent") {
      const { time, epsilon } = operation;
      calls.push(`getImminent(${time}, ${epsilon})`);
      const expected = [...held.values()].filter((item) => isImminent(item, time, epsilon));
      return [names(scheduler.getImminent(time, epsilon)), names(expected)];
    } else {
      const first = firstOf(held.values());
      if (operation.type === "takeFirst" && first !== undefined) held.delete(first.sequence);
      calls.push(`${operation.type}()`);
      return [name(scheduler[operation.type]()), name(first)];
    }
  }

  for (const [index, operation] of operations.entries()) {
    let problem: string;
    try {
      const [actual, expected] = perform(operation) ?? [];
      if (actual === expected) continue;
      problem = `gave ${actual}, expected ${expected}`;
    } catch (error) {
      problem = `threw ${error}`;
    }
    return { operations: operations.slice(0, index + 1), calls, problem };
  }
}

function firstOf<T extends SchedulerItem>(items: Iterable<T>): T | undefined {
  let first: T | undefined;
  for (const item of items) {
    if (item.time < Infinity && (first === undefined || precedes(item, first))) first = item;
  }
  return first;
}

function describe({ id, time, rank }: Placing): string {
  return `#${id} at ${time} rank ${rank}`;
}

function name(item: SchedulerItem | undefined): string {
  return item ? `#${item.sequence}` : String(item);
}

function names(items: SchedulerItem[]): string {
  return `[${items.toSorted((a, b) => a.sequence - b.sequence).map(name).join(", ")}]`;
}
