import { type CalendarSettings, dateWriter } from "../data/time/dates.ts";
import type { Observer, TraceRecord } from "../kernel/observer.ts";
import type { Process } from "../kernel/process.ts";
import { csvLines } from "./formats.ts";
import type { TimeWindow } from "./text_log.ts";

/** An observer that writes a row of CSV for each record. */
export function csvTrace(
  write: (text: string) => void,
  { from, to, calendar }: Required<TimeWindow> & { calendar?: CalendarSettings },
): Observer {
  // Many processes may share a name, so each also gets a number.
  const numbers = new WeakMap<Process, number>();
  let count = 0;
  const dateOf = dateWriter({ calendar });
  const when = dateOf ? ["time", "date"] : ["time"];
  write(csvLines([[...when, "type", "process", "processId", "resource", "detail", "version"]]));
  return (record) => {
    const { time, type, process } = record;
    if (process && !numbers.has(process)) numbers.set(process, ++count);
    if (time < from || time > to) return;
    const resource = "resource" in record ? record.resource.name : null;
    write(
      csvLines([[
        time,
        ...dateOf ? [dateOf(time)] : [],
        type,
        process?.name,
        process && numbers.get(process),
        resource,
        detailOf(record),
        1,
      ]]),
    );
  };
}

function detailOf(record: TraceRecord): string | null {
  if ("claim" in record) return record.claim._describe();
  if (record.type === "wait") return record.event._describe();
  if (record.type !== "interrupt") {
    return record.type === "end" && !record.process.ok ? "failed" : null;
  }
  const { by, cause } = record.interrupt;
  const why = typeof cause === "object" || cause === undefined ? [] : [String(cause)];
  return [...by ? [`by ${by.name}`] : [], ...why].join(": ");
}
