// What each kind of place holds at one moment, read from the model itself.
import type { Process } from "../../kernel/process.ts";
import type { Facility } from "../../resources/facility.ts";
import type { ClaimView } from "../../resources/monitor.ts";
import { type Dot, MOST_QUEUED, MOST_UNITS, type Reading, type Shape } from "./protocol.ts";

export type DotOf = (process: Process | undefined) => Dot;

export interface Station {
  readonly id: string;
  readonly name: string;
  readonly shape: Shape;
  readonly amount: number;
  readonly waiting: number;
  /** How fast `amount` changes. */
  readonly rate?: number;
  /** What it needs room to draw. */
  readonly extent: number;
  details(most: number, dotOf: DotOf): Partial<Reading>;
}

/** To learn who is at the head of a longer queue would cost a copy of it for each frame. */
export const MOST_COPIED = 2000;

const SHAPES = {
  units: "resource",
  jobs: "processor",
  items: "store",
  amount: "container",
  nothing: "gate",
} as const;

/** Of more things on the move, an even sample is drawn. */
const MOST_POSITIONS = 200;

export function shapeOf(facility: Facility): Shape {
  const { _monitor: monitor, _monitor: { core } } = facility;
  const shape = SHAPES[core.contents];
  if (shape === "gate") return monitor.readState().shares ? "state" : shape;
  if (shape !== "container") return shape;
  const positions = facility.readPositions?.();
  if (positions?.some((position) => "from" in position)) return "fleet";
  return core.takes("request") ? "load" : positions ? "belt" : shape;
}

export class FacilityStation implements Station {
  readonly shape: Shape;
  /** The claims in its queue that a joint queue shows. */
  readonly joint: Set<unknown> = new Set();

  constructor(readonly id: string, readonly name: string, readonly facility: Facility) {
    this.shape = shapeOf(facility);
  }

  get amount(): number {
    const monitor = this.facility._monitor;
    return monitor.core.countUnits()?.held ?? monitor.readState().inUse;
  }

  get waiting(): number {
    return Math.max(this.facility.queueLength - this.joint.size, 0);
  }

  get rate(): number | undefined {
    return this.facility._monitor.readState().rate;
  }

  get #capacity(): number {
    const holdsNothing = this.shape === "gate" || this.shape === "state";
    return holdsNothing ? Infinity : this.facility._monitor.readState().capacity;
  }

  get extent(): number {
    // Whoever finishes a job after a shift has no unit of their own to show as closed later.
    const isBounded = this.#capacity < Infinity && this.shape !== "processor";
    return isBounded ? this.#capacity : this.amount;
  }

  details(most: number, dotOf: DotOf): Partial<Reading> {
    const { facility, waiting, shape } = this;
    const { _monitor: monitor, _monitor: { core } } = facility;
    const queue = facility.queueLength > MOST_COPIED
      ? Array.from({ length: Math.min(waiting, MOST_QUEUED) }, () => dotOf(undefined))
      : facility.waiting.filter((claim) => !this.joint.has(claim)).slice(0, MOST_QUEUED)
        .map(({ process }) => dotOf(process));
    const common = { capacity: this.#capacity, blocked: core.countWaiting(true), queue };
    const { down = 0, rate, shares = {} } = monitor.readState();
    if (shape === "state") return { ...common, value: valueOf(facility, shares) };
    if (shape !== "resource" && shape !== "processor") {
      const value = shape === "fleet" ? "" : Object.keys(shares).find((key) => shares[key] === 1);
      const held = shape === "load" ? core.holdings("request").slice(0, MOST_UNITS + 1) : [];
      const holders = held.length > MOST_UNITS ? [] : held.map(({ process }) => dotOf(process));
      return { ...common, down, rate, value, holders, ...positionsOf(facility) };
    }
    const units = { free: shape === "resource" ? core.countUnits()!.free : 0, down };
    const finite = (count: number) => count < Infinity ? count : 0;
    const slots = Math.max(most, this.amount + finite(units.free) + finite(units.down));
    const holders = slots > MOST_UNITS ? [] : seated(core.holdings("request"), slots, dotOf);
    return { ...common, ...units, holders };
  }
}

function valueOf(facility: Facility, shares: Readonly<Record<string, number>>): string | number {
  const named = Object.keys(shares).filter((name) => shares[name] > 0).join(", ");
  const { value } = facility as { value?: unknown };
  return typeof value === "number" ? value : named || nameOf(value);
}

/** What a reader would call a place, or a value. */
function nameOf(value: unknown): string {
  if (Object(value) !== value) return String(value);
  const { name, id } = value as { name?: unknown; id?: unknown };
  if (typeof name === "string" || (id !== undefined && Object(id) !== id)) {
    return String(name ?? id);
  }
  const brief = (each: unknown) =>
    typeof each === "number" ? +each.toPrecision(6) : Object(each) === each ? "…" : String(each);
  if (Symbol.iterator in (value as object)) {
    const items = Array.isArray(value) ? value : value instanceof Set ? [...value] : ["…"];
    return items.slice(0, 8).map(brief).join(",") || "none";
  }
  const fields = Object.entries(value as object).slice(0, 8);
  return fields.map(([key, each]) => `${key}: ${brief(each)}`).join(", ") || "…";
}

function positionsOf(facility: Facility): Pick<Reading, "along" | "vehicles"> {
  const all = facility.readPositions?.();
  if (all === undefined) return {};
  const stride = Math.ceil(all.length / MOST_POSITIONS);
  const some = all.filter((_, index) => index % stride === 0);
  const share = (progress: number) => Math.min(Math.max(progress || 0, 0), 1);
  if (!all.some((each) => "from" in each)) return { along: some.map((it) => share(it.progress)) };
  return {
    vehicles: some.map(({ from, to = from, progress, state = "" }) => (
      { from: nameOf(from), to: nameOf(to), progress: share(progress), state: String(state) }
    )),
  };
}

/** Each holder keeps to its own unit where that is drawn, so that the dots stay still. */
function seated(holders: ClaimView[], slots: number, dotOf: DotOf): (Dot | null)[] {
  const seats = new Array<Dot | null>(slots).fill(null);
  const rest: Dot[] = [];
  for (const { unit = slots, amount, process } of holders) {
    for (let seat = unit; seat < unit + amount; seat++) {
      if (seats[seat] === null) seats[seat] = dotOf(process);
      else rest.push(dotOf(process));
    }
  }
  return seats.map((seat) => seat ?? rest.pop() ?? null);
}

/** The processes of one kind that take time while they hold nothing and queue for nothing. */
export class Activity implements Station {
  readonly shape = "activity";
  readonly waiting = 0;
  readonly members: Set<Process> = new Set();

  constructor(readonly id: string, readonly name: string) {}

  get amount(): number {
    return this.members.size;
  }

  get extent(): number {
    return this.amount;
  }

  details(_most: number, dotOf: DotOf): Partial<Reading> {
    return { holders: this.amount > MOST_UNITS ? [] : [...this.members].map(dotOf) };
  }
}

export function levelStation(name: string, level: { value: number }): Station {
  return {
    id: `level ${name}`,
    name,
    shape: "level",
    waiting: 0,
    get amount() {
      return level.value;
    },
    get extent() {
      return Math.abs(level.value);
    },
    details: () => ({}),
  };
}
