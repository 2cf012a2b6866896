// A model's own rows, as lines of JSON, so that they are the same from any executor.

import { invalid } from "../../checks/arguments.ts";
import type { Environment } from "../../kernel/environment.ts";

/** Adds a row to the experiment's log. Unless something listens, it does nothing. */
export type Log = (row: Readonly<Record<string, unknown>>) => void;

/**
 * What a model logged. With a calendar it has a `date` too, as ISO text. A field of the model's own
 * with one of those names is `log.NAME`.
 */
export interface LogRow {
  /** The name of the scenario. */
  scenario: string;
  /** The number of the replication. */
  replication: number;
  /** The model time. */
  time: number;
  /** An object or an array has become text. */
  [field: string]: string | number | boolean | null;
}

/** @internal */
export const STAMPS: readonly string[] = ["scenario", "replication", "time"];
/** Those names, and what they become, so that no two fields get one name. */
const TAKEN = new RegExp(`^(log\\.)*(${STAMPS.join("|")}|__proto__)$`);

/** @internal */
export function logTo(write: ((line: string) => void) | undefined, env: Environment): Log {
  if (write === undefined) return () => {};
  return (row) => {
    if (typeof row !== "object" || row === null || Array.isArray(row)) {
      throw invalid("log", "the row", row, 'an object such as { event: "seen" }');
    }
    const cells: unknown[] = [env.now];
    for (const name of Object.keys(row)) {
      if (row[name] !== undefined) cells.push(name, encode(row[name]));
    }
    write(`${JSON.stringify(cells)}\n`);
  };
}

/** JSON has no `Infinity` or `NaN`, so those are text in an array. */
function encode(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : [String(value)];
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value !== "object") return String(value);
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
    return JSON.stringify(value);
  }
  const { name, toString } = value as { name?: unknown };
  if (typeof name === "string") return name;
  return toString && toString !== Object.prototype.toString ? String(value) : JSON.stringify(value);
}

/** @internal */
export function rowOf(
  line: string,
  scenario: string,
  replication: number,
  dateOf?: (time: number) => string,
): LogRow {
  const cells = JSON.parse(line);
  const row: LogRow = { scenario, replication, time: cells[0] };
  if (dateOf) row.date = dateOf(row.time);
  for (let at = 1; at < cells.length; at += 2) {
    const [name, value] = [cells[at], cells[at + 1]];
    const isTaken = TAKEN.test(name) || (dateOf && /^(log\.)*date$/.test(name));
    row[isTaken ? `log.${name}` : name] = Array.isArray(value) ? Number(value[0]) : value;
  }
  return row;
}
