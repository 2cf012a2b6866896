import { invalid } from "../../checks/arguments.ts";
import { DAY, readOffset } from "./clock.ts";

/** The zone's offsets at the start and end of one UTC day, and when it changes. */
interface Day {
  before: number;
  change: number;
  after: number;
}

/** A run can go on for any number of days, and must not fill the memory. */
const MOST_DAYS = 20_000;
/** Browsers take these, but BST is Bangladesh to them, and EST has no summer time. */
const ABBREVIATION = /^(?!UTC$|GMT$|[CEMW]ET$)[A-Z]{3}$/i;

/**
 * A time zone's offsets, remembered by the day, as a log or a rota asks for millions. They come
 * from `Intl`, as Temporal's do, so that a report can show dates where Temporal is not loaded.
 */
export class Zone {
  readonly name: string;
  readonly #fixed: number | undefined;
  readonly #format: Intl.DateTimeFormat | undefined;
  readonly #days = new Map<number, Day>();

  constructor(action: string, name: string) {
    const refusal = () => invalid(action, "timeZone", name, 'a name such as "Europe/London"');
    if (typeof name !== "string" || ABBREVIATION.test(name)) throw refusal();
    this.name = name;
    this.#fixed = name === "UTC" ? 0 : /^.\d\d(:?\d\d)?$/.test(name) ? readOffset(name) : undefined;
    if (this.#fixed !== undefined) return;
    try {
      const options = { timeZone: name, timeZoneName: "longOffset", hour: "numeric" } as const;
      this.#format = new Intl.DateTimeFormat("en-US", options);
    } catch {
      throw refusal();
    }
  }

  offsetAt(instant: number): number {
    if (this.#fixed !== undefined) return this.#fixed;
    const { before, change, after } = this.#day(Math.floor(instant / DAY));
    return instant < change ? before : after;
  }

  wallOf(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** Temporal's rule: a repeated time is the first, and a skipped one moves on by the skip. */
  instantOf(wall: number): number {
    const [early, late] = [wall - this.offsetAt(wall - DAY), wall - this.offsetAt(wall + DAY)];
    return early === late || this.wallOf(early) === wall || this.wallOf(late) !== wall
      ? early
      : late;
  }

  /** As `instantOf`, but a repeated time is the second. */
  lastInstantOf(wall: number): number {
    const late = wall - this.offsetAt(wall + DAY);
    return this.wallOf(late) === wall ? late : this.instantOf(wall);
  }

  /** When the clock first shows this time or a later one. Unlike `instantOf`, it keeps the order. */
  reaches(wall: number): number {
    const instant = this.instantOf(wall);
    if (this.wallOf(instant) === wall) return instant;
    const day = Math.floor(instant / DAY);
    const { change } = this.#day(day);
    return change <= instant ? change : this.#day(day - 1).change;
  }

  #day(index: number): Day {
    let day = this.#days.get(index);
    if (day !== undefined) return day;
    let [low, high] = [index * DAY, (index + 1) * DAY];
    const before = this.#days.get(index - 1)?.after ?? this.#lookUp(low);
    const after = this.#lookUp(high);
    while (before !== after && high - low > 1000) {
      const middle = low + Math.floor((high - low) / 2000) * 1000;
      if (this.#lookUp(middle) === before) low = middle;
      else high = middle;
    }
    if (this.#days.size === MOST_DAYS) this.#days.clear();
    this.#days.set(index, day = { before, change: high, after });
    return day;
  }

  #lookUp(instant: number): number {
    return readOffset(this.#format!.format(instant).split("GMT")[1]) ?? 0;
  }
}
