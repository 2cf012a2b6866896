import { checkFunction } from "../checks/arguments.ts";
import { Dates } from "../data/time/dates.ts";
import type { Observer } from "../kernel/observer.ts";
import type { Facility } from "../resources/facility.ts";
import { type Hold, Holds } from "../stats/holds.ts";
import { checkWindow, type TimeWindow, type TraceOptions } from "./text_log.ts";

/** A trace that is being written. */
export interface ChromeTrace {
  /** Pass it to `new Environment({ observer })`. */
  readonly observer: Observer;
  /** Call it after the run. It ends the holds that still last, and completes the JSON. */
  close(): void;
}

/** No viewer can show more tracks than this for one resource. */
const MOST_UNITS = 1000;

/** One unit of model time shows as a second. Whole microseconds keep slices from overlapping. */
const stamp = (time: number) => Math.round(time * 1e6);

/**
 * Streams a run in the Chrome Trace Event format, which Perfetto opens: a track for each unit of
 * each resource, and counters for queue lengths and amounts in use.
 *
 * @example
 * ```ts
 * import { Environment, Resource } from "@tickless/sim";
 * import { chromeTrace } from "@tickless/sim/report";
 *
 * let json = "";
 * const trace = chromeTrace((text) => json += text, { to: 100 });
 * const env = new Environment({ observer: trace.observer });
 * env.process(new Resource(env, { name: "till" }).use(2));
 * env.run();
 * trace.close();
 * ```
 */
export function chromeTrace(write: (text: string) => void, window: TraceOptions = {}): ChromeTrace {
  checkFunction("make trace", "write", write);
  const bounds = checkWindow(window);
  const dates = window.calendar && new Dates(window.calendar, "make trace");
  const groups = new Map<Facility, TrackGroup>();
  let [separator, opened, closed] = ["", false, false];
  const emit = (event: object) => {
    write(`${separator}\n${JSON.stringify(event)}`);
    separator = ",";
  };
  /** The counters start from the values that they had when the window opened. */
  const open = () => {
    opened = true;
    for (const group of groups.values()) group.writeCounters(bounds.from);
  };

  const note = (group: TrackGroup, time: number) => {
    if (!opened && time >= bounds.from) open();
    if (time > bounds.to) return;
    group.note();
    if (opened) group.writeCounters(time);
  };
  const follow = (facility: Facility) => {
    const group = new TrackGroup(facility, groups.size + 1, bounds, emit, dates);
    const { _monitor: monitor } = facility;
    // The observer hears only of claims.
    monitor.listen((change) => change === "state" && !closed && note(group, monitor.engine.now));
    groups.set(facility, group);
    return group;
  };

  const otherData = { generator: "Tickless", version: 1, calendar: dates?.settings };
  write(`{"otherData":${JSON.stringify(otherData)},"traceEvents":[`);
  return {
    observer(record) {
      if (!opened && record.time >= bounds.from) open();
      if (!("claim" in record) || record.time > bounds.to) return;
      const facility = record.resource as Facility;
      note(groups.get(facility) ?? follow(facility), record.time);
    },
    close() {
      closed = true;
      if (!opened) open();
      for (const group of groups.values()) group.close();
      write("\n]}\n");
    },
  };
}

/** One resource. To the format it is a process, and each of its units a thread. */
class TrackGroup {
  readonly #holds: Holds | undefined;
  readonly #namedUnits = new Set<number>();
  readonly #counters = new Map<string, number>();
  readonly #written = new Map<string, number>();

  constructor(
    readonly facility: Facility,
    readonly pid: number,
    window: Required<TimeWindow>,
    readonly emit: (event: object) => void,
    readonly dates: Dates | undefined,
  ) {
    emit({ ph: "M", name: "process_name", pid, tid: 0, args: { name: facility.name } });
    const { _monitor: monitor } = facility;
    if (monitor.core.contents !== "units") return;
    const write = (hold: Hold) => this.#writeHold(hold);
    this.#holds = new Holds(monitor, { ...window, units: MOST_UNITS }, write);
  }

  note(): void {
    const monitor = this.facility._monitor;
    this.#counters.set("queue", monitor.core.queueLength);
    if (monitor.core.contents === "nothing") return;
    this.#counters.set("in use", monitor.readState().inUse);
  }

  writeCounters(time: number): void {
    for (const [counter, value] of this.#counters) {
      if (this.#written.get(counter) === value) continue;
      this.#written.set(counter, value);
      const name = `${this.facility.name} ${counter}`;
      this.emit({ ph: "C", name, pid: this.pid, tid: 0, ts: stamp(time), args: { value } });
    }
  }

  close(): void {
    this.#holds?.close();
    if (!this.#holds?.unitsLeftOut) return;
    const labels = `${this.#holds.unitsLeftOut} more units not shown`;
    this.emit({ ph: "M", name: "process_labels", pid: this.pid, tid: 0, args: { labels } });
  }

  #writeHold({ unit, from, to, holder, evicted, outage }: Hold): void {
    const track = { pid: this.pid, tid: this.pid * 10 * MOST_UNITS + unit };
    if (!this.#namedUnits.has(unit)) {
      this.#namedUnits.add(unit);
      const name = `${this.facility.name} ${unit}`;
      this.emit({ ph: "M", name: "thread_name", ...track, args: { name } });
    }
    const [ts, dur] = [stamp(from), stamp(to) - stamp(from)];
    const [cat, name] = outage ? ["outage", "out of service"] : ["hold", holder];
    const args = { evicted, from: this.dates?.iso(from), to: this.dates?.iso(to) };
    this.emit({ ph: "X", cat, name, ...track, ts, dur, args });
  }
}
