import { checkCapacity, checkOptions, invalid } from "../../checks/arguments.ts";
import { readClock } from "../table/times.ts";
import { DAY } from "../time/clock.ts";
import { EVERY_DAY, readDays } from "./days.ts";

/** One line of a rota, in local clock time. Lines that overlap add up, and elsewhere the value is 0. */
export interface RotaLine {
  /** The days on which it begins, such as `"Mon-Fri"` or `"Sat,Sun"`. Default: daily. */
  days?: string;
  /** When it begins, such as `"08:00"`. */
  from: string;
  /** When it ends. If that is not after `from`, on the next day. */
  to: string;
  /** A number of units, or of arrivals an hour. */
  value: number;
}

/** A fitted rota as JSON holds it, in the file that `tickless fit --out inputs.json` writes. */
export interface StoredRota {
  /** Arrivals an hour. */
  readonly lines: readonly RotaLine[];
  /** For each line, the hours of log that stand behind it. */
  readonly logged: readonly number[];
  /** How much whole days vary beyond chance, for `random.busyDays()`. */
  readonly dayCv: number;
  /** Whether the counts vary clearly more than those of Poisson arrivals. */
  readonly overdispersed: boolean;
  /** Reasons to doubt a model that uses it. */
  readonly warnings: readonly string[];
}

/** @internal A checked line. Its times are milliseconds from the midnight before it begins. */
export interface CheckedRotaLine {
  days: number[];
  from: number;
  to: number;
  value: number;
}

/** @internal */
export function checkRota(kind: "shifts" | "rates", rota: readonly RotaLine[]): CheckedRotaLine[] {
  if (!Array.isArray(rota) || rota.length === 0) {
    const expected = rota instanceof Promise
      ? "its lines, so await it"
      : 'one or more lines: [{ days: "Mon-Fri", from: "08:00", to: "16:00", value: 3 }]';
    throw invalid(`make ${kind}`, "rota", rota, expected);
  }
  return Array.from(rota, (line: RotaLine, index) => {
    const action = `make ${kind} from line ${index + 1} of the rota`;
    if (typeof line !== "object" || line === null) {
      throw invalid(action, "it", line, "{ days, from, to, value }");
    }
    checkOptions(action, line, ["days", "from", "to", "value"]);
    const { days: named, value } = line;
    const days = named === undefined ? EVERY_DAY : readDays(String(named));
    if (days === undefined) {
      throw invalid(action, "days", named, 'days like "Mon-Fri" or "Sat,Sun"');
    }
    const [from, to] = (["from", "to"] as const).map((end) => {
      const seconds = typeof line[end] === "string" ? readClock(line[end].trim()) : undefined;
      const time = Math.round(1000 * (seconds ?? NaN));
      if (time < DAY || (time === DAY && end === "to")) return time;
      throw invalid(action, end, line[end], 'a time of day such as "08:00"');
    });
    if (kind === "shifts") checkCapacity(action, value, 0, "value");
    else if (!(Number.isFinite(value) && value >= 0)) {
      throw invalid(action, "value", value, "a finite number of arrivals an hour, 0 or more");
    }
    return { days, from, to: to > from ? to : to + DAY, value };
  });
}
