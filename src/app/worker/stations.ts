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
  /** What it needs room to draw. */
  readonly extent: number;
  details(most: number, dotOf: DotOf): Partial<Reading>;
}

/** To learn who is at the head of a longer queue would cost a copy of it for each frame. */
const MOST_COPIED = 2000;

const SHAPES = {
  units: "resource",
  jobs: "processor",
  items: "store",
  amount: "container",
  nothing: "gate",
} as const;

export function shapeOf(facility: Facility): Shape {
  return SHAPES[facility._monitor.core.contents];
}

export class FacilityStation implements Station {
  readonly shape: Shape;

  constructor(readonly id: string, readonly name: string, readonly facility: Facility) {
    this.shape = shapeOf(facility);
  }

  get amount(): number {
    const monitor = this.facility._monitor;
    return monitor.core.countUnits()?.held ?? monitor.readState().inUse;
  }

  get waiting(): number {
    return this.facility.queueLength;
  }

  get #capacity(): number {
    return this.shape === "gate" ? Infinity : this.facility._monitor.readState().capacity;
  }

  get extent(): number {
    // Whoever finishes a job after a shift has no unit of their own to show as closed later.
    const isBounded = this.#capacity < Infinity && this.shape !== "processor";
    return isBounded ? this.#capacity : this.amount;
  }

  details(most: number, dotOf: DotOf): Partial<Reading> {
    const { facility, waiting, shape } = this;
    const { _monitor: monitor, _monitor: { core } } = facility;
    const queue = waiting > MOST_COPIED
      ? Array.from({ length: MOST_QUEUED }, () => dotOf(undefined))
      : facility.waiting.slice(0, MOST_QUEUED).map(({ process }) => dotOf(process));
    const common = { capacity: this.#capacity, blocked: core.countWaiting(true), queue };
    if (shape !== "resource" && shape !== "processor") return common;
    const { down = 0 } = monitor.readState();
    const units = { free: shape === "resource" ? core.countUnits()!.free : 0, down };
    const finite = (count: number) => count < Infinity ? count : 0;
    const slots = Math.max(most, this.amount + finite(units.free) + finite(units.down));
    const holders = slots > MOST_UNITS ? [] : seated(core.holdings("request"), slots, dotOf);
    return { ...common, ...units, holders };
  }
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

  constructor(readonly id: string, readonly name: string, readonly members: Set<Process>) {}

  get amount(): number {
    return this.members.size;
  }

  get extent(): number {
    return this.amount;
  }

  details(most: number, dotOf: DotOf): Partial<Reading> {
    return { holders: most > MOST_UNITS ? [] : [...this.members].map(dotOf) };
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
