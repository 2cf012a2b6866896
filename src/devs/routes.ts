import { Atomic } from "./atomic.ts";
import type { ScheduledAtomic } from "./network.ts";
import type { Port, Translate } from "./port.ts";

/**
 * A chain of couplings, flattened. It ends at an atomic model's input, or where a process listens.
 */
export interface Route {
  to: Port;
  receiver: ScheduledAtomic | null;
  translations: Translate[];
}

/**
 * Couplings go up, across and down, so they form no cycle. There is no recursion, for any depth.
 */
export function flatten(source: Port): Route[] {
  const routes: Route[] = [];
  const reached: [Port, Translate[]][] = [[source, []]];
  for (const [port, translations] of reached) {
    const receiver = port._isInput && port._owner instanceof Atomic ? port._owner._entry : null;
    if (receiver !== null || port._listener !== null) {
      routes.push({ to: port, receiver, translations });
    }
    for (const [next, translate] of port._couplings ?? []) {
      reached.push([next, translate ? [...translations, translate] : translations]);
    }
  }
  return routes;
}

/** Each route translates a copy, so that a change in place reaches no other route. */
export function translated({ translations }: Route, message: unknown): unknown {
  if (translations.length === 0) return message;
  return translations.reduce((value, translate) => translate(value), copyOfData(message));
}

/**
 * An instance of a user's class has an identity, and may have private fields, so it is not copied.
 */
function copyOfData(value: unknown, copies?: Map<unknown, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value) || value instanceof Date) return structuredClone(value);
  const seen = copies ?? new Map<unknown, unknown>();
  if (seen.has(value)) return seen.get(value);
  const begin = <C>(copy: C): C => (seen.set(value, copy), copy);

  const prototype = Object.getPrototypeOf(value);
  if (prototype === Map.prototype) {
    const copy = begin(new Map());
    for (const [key, item] of value as Map<unknown, unknown>) copy.set(key, copyOfData(item, seen));
    return copy;
  }
  if (prototype === Set.prototype) {
    const copy = begin(new Set());
    for (const item of value as Set<unknown>) copy.add(copyOfData(item, seen));
    return copy;
  }
  if (prototype !== Array.prototype && prototype !== Object.prototype) return value;
  const copy = begin(Array.isArray(value) ? [...value] : { ...value });
  for (const [key, item] of Object.entries(value)) Reflect.set(copy, key, copyOfData(item, seen));
  return copy;
}
