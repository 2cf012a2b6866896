import { checkFunction, invalid } from "../checks/arguments.ts";
import { noteOptions } from "../checks/options.ts";
import { escapeControls, show } from "../checks/text.ts";
import { Warner } from "../checks/warner.ts";
import { type CalendarSettings, Dates } from "../data/time/dates.ts";
import { grantStatusOf } from "../kernel/call_off.ts";
import type { Observer, TraceRecord } from "../kernel/observer.ts";
import type { ClaimView } from "../resources/monitor.ts";

/** A stretch of model time, both ends included. */
export interface TimeWindow {
  /** Default: from the start. */
  from?: number;
  /** Default: to the end. */
  to?: number;
}

/** What a log or a trace takes. */
export interface TraceOptions extends TimeWindow {
  /** Shows dates and local clock times too. */
  calendar?: CalendarSettings;
}

/** @internal */
export function checkWindow(window: TraceOptions): Required<TimeWindow> {
  noteOptions(new Warner(), "a trace", window, ["from", "to", "calendar"]);
  const { from = -Infinity, to = Infinity } = window;
  if (typeof from !== "number" || isNaN(from)) throw invalid("trace", "from", from, "a time");
  if (typeof to === "number" && to >= from) return { from, to };
  throw invalid("trace", "to", to, `a time no earlier than from, which is ${from}`);
}

/**
 * An observer that writes a line for each thing that a process or claim does.
 *
 * @example
 * ```ts
 * import { Environment, Resource } from "@tickless/sim";
 * import { textLog } from "@tickless/sim/report";
 *
 * const env = new Environment({ observer: textLog(console.log) });
 * env.process(new Resource(env, { name: "till" }).use(2), { name: "Ada" });
 * env.run();
 * ```
 */
export function textLog(writeLine: (line: string) => void, window: TraceOptions = {}): Observer {
  checkFunction("make log", "writeLine", writeLine);
  const { from, to } = checkWindow(window);
  const dates = window.calendar && new Dates(window.calendar, "make log");
  return (record) => {
    if (record.time < from || record.time > to) return;
    const date = dates ? dates.readable(record.time).padEnd(24) : "";
    const time = date + String(Number(record.time.toPrecision(10))).padStart(12);
    writeLine(escapeControls(`${time}  ${record.process?.name ?? "(no process)"} ${deed(record)}`));
  };
}

const VERBS = {
  queue: "queues for",
  grant: "is granted",
  withdraw: "withdraws its claim on",
  release: "releases",
  evict: "is evicted from",
};

const OUTAGE_VERBS = {
  ...VERBS,
  queue: "asks for",
  grant: "begins",
  withdraw: "calls off",
  release: "ends",
};

const ACTIVITY_VERBS = { ...VERBS, queue: "begins", grant: "finishes", withdraw: "stops" };

function deed(record: TraceRecord): string {
  if ("claim" in record) {
    const claim = record.claim as ClaimView;
    const what = claim.requests !== undefined
      ? `a unit of ${show(record.resource.name)}`
      : claim._describe();
    const verbs = claim.role === "outage"
      ? OUTAGE_VERBS
      : claim.role === "activity"
      ? ACTIVITY_VERBS
      : VERBS;
    return `${verbs[record.type]} ${what}`;
  }
  if (record.type === "wait") {
    return `${
      grantStatusOf(record.event) === "none" ? "waits for" : "goes on with"
    } ${record.event._describe()}`;
  }
  if (record.type !== "interrupt") {
    return record.type === "start" ? "starts" : record.process.ok ? "ends" : "fails";
  }
  const { by, cause } = record.interrupt;
  const why = typeof cause === "object" || cause === undefined ? "" : `: ${show(cause)}`;
  return `is interrupted${by ? ` by ${by.name}` : ""}${why}`;
}
