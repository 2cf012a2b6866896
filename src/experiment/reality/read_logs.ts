// What a model's `observed` gives, checked.

import { invalid } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { Dates } from "../../data/time/dates.ts";
import { checkDate } from "../../data/time/moment.ts";
import type { Model } from "../model/model.ts";
import type { ObservedStay } from "../model/observed.ts";

/** One that has not ended has a `to` of `Infinity`. */
export interface LoggedStay {
  from: number;
  to: number;
}

export type MetricLog = { metric: string } & ({ values: number[] } | { stays: LoggedStay[] });

export function comparing(metric: string): string {
  return `compare the observed ${show(metric)}`;
}

/** Calls the model's `observed`, which nothing else may do. */
export async function readLogs(model: Model): Promise<MetricLog[]> {
  if (model.observed === undefined) return [];
  const observed = await model.observed();
  const isRecord = Object.prototype.toString.call(observed) === "[object Object]";
  if (!isRecord || Object.keys(observed).length === 0) {
    const expected = 'one or more logs by metric, as in { "desk.wait": [4, 0, 7.5] }';
    throw invalid("compare the model with reality", "what observed gave", observed, expected);
  }
  const dates = model.calendar && new Dates(model.calendar);
  return Object.entries(observed).map(([metric, given]) => {
    const action = comparing(metric);
    if (!Array.isArray(given) && !ArrayBuffer.isView(given)) {
      const cure = given instanceof Promise ? "; await it" : "";
      throw invalid(action, "it", given, `an array of numbers, or of stays: { from, to }${cure}`);
    }
    const items = Array.from(given as unknown[]);
    if (items.length === 0) {
      throw new TicklessTypeError(`Cannot ${action}: it is empty, so look at what picks its rows`);
    }
    return typeof items[0] === "object" && items[0] !== null
      ? { metric, stays: items.map((item, at) => stayOf(action, item, at, dates)) }
      : { metric, values: items.map((item, at) => valueOf(action, item, at)) };
  });
}

function valueOf(action: string, item: unknown, at: number): number {
  if (Number.isFinite(item)) return item as number;
  throw invalid(action, `value ${at + 1}`, item, "a finite number; leave out rows that have none");
}

function stayOf(action: string, item: unknown, at: number, dates: Dates | undefined): LoggedStay {
  const name = `stay ${at + 1}`;
  if (typeof item !== "object" || item === null || !("from" in item)) {
    const fields = Object.keys(item ?? {}).join(", ");
    throw new TicklessTypeError(
      `Cannot ${action}: ${name} ${
        typeof item === "object" && fields ? `has only ${show(fields)}` : `is ${show(item)}`
      }, expected { from, to }`,
    );
  }
  const timeOf = (end: "from" | "to") => {
    const time = (item as ObservedStay)[end] ?? (end === "to" ? Infinity : undefined);
    if (Number.isFinite(time) || (end === "to" && time === Infinity)) return time as number;
    if (dates && time !== undefined && typeof time !== "number") {
      return dates.timeAt(checkDate(action, `the ${end} of ${name}`, time, dates.zone));
    }
    const expected = dates ? "a model time or a date" : "a model time; dates need a calendar";
    throw invalid(action, `the ${end} of ${name}`, time, expected);
  };
  const [from, to] = [timeOf("from"), timeOf("to")];
  if (to >= from) return { from, to };
  throw invalid(action, `the length of ${name}`, to - from, "0 or more; it ends before it begins");
}
