// The inside of tanks: their levels, the pipes between them, and when something next happens.

import { argumentError, type Environment } from "../../mod.ts";
import { Alarm } from "./alarm.ts";
import { Gauge } from "./gauge.ts";
import { ROUNDING } from "./ramp.ts";
import { type Junction, speedOf, throttle, type Throttled } from "./throttle.ts";

/** What a flow runs through, from when it starts until it is closed. */
export class Pipe implements Throttled {
  readonly moved: Gauge;
  isClosed = false;

  constructor(
    readonly from: Vessel | undefined,
    readonly to: Vessel | undefined,
    public rate: number,
    readonly amount: number,
    now: number,
  ) {
    this.moved = new Gauge(0, now);
  }

  open(): void {
    this.from?.outflows.add(this);
    this.to?.inflows.add(this);
  }

  movedBy(now: number): number {
    return Math.min(Math.max(this.moved.at(now), 0), this.amount);
  }

  /** Closes it if no more than `slack` is left to move, and then returns that slack. */
  finish(now: number, slack: number): number {
    if (this.isClosed || this.amount - this.moved.at(now) > slack) return 0;
    this.close(now, this.amount);
    return slack;
  }

  close(now: number, moved: number = this.movedBy(now)): void {
    this.isClosed = true;
    this.moved.stop(moved, now);
    this.from?.outflows.delete(this);
    this.to?.inflows.delete(this);
  }
}

/** A level that someone waits for. */
export interface Goal {
  readonly level: number;
  isMet: boolean;
}

export class Vessel implements Junction {
  readonly inflows = new Set<Pipe>();
  readonly outflows = new Set<Pipe>();
  readonly goals = new Set<Goal>();
  gives = 1;
  accepts = 1;
  readonly #level: Gauge;
  /** The marks that the alarm was set for. */
  #due: [Gauge, number][] = [];
  readonly #alarm: Alarm;

  constructor(
    readonly env: Environment,
    readonly name: string,
    readonly capacity: number,
    level: number,
    readonly onChange: () => void,
  ) {
    this.#level = new Gauge(level, env.now);
    this.#alarm = new Alarm(env, () => this.update());
  }

  get level(): number {
    return Math.min(Math.max(this.#level.at(this.env.now), 0), this.capacity);
  }

  /** How fast the level rises. */
  get rate(): number {
    return this.#level.rate;
  }

  get isEmpty(): boolean {
    return this.level === 0;
  }

  get isFull(): boolean {
    return this.level === this.capacity;
  }

  /** Brings it up to date, with all the tanks that it is joined to, and makes a change to the pipes. */
  update(change?: () => void): void {
    const { now } = this.env;
    const vessels = this.#joined();
    const pipes = vessels.flatMap((vessel) => vessel.#ownPipes());
    Vessel.#skipToMark(vessels, now);
    let slack = 0;
    for (const vessel of vessels) slack += vessel.#arrive(now);
    for (const pipe of pipes) slack += pipe.finish(now, pipe.moved.slack(now));
    // A flow's last drop may be short by the rounding of whatever has just cut it off.
    for (const pipe of pipes) {
      if (pipe.moved.rate > 0 && (pipe.from?.isEmpty || pipe.to?.isFull)) pipe.finish(now, slack);
    }
    change?.();
    const isSettled = throttle(vessels);
    if (!isSettled) { for (const vessel of vessels) vessel.gives = vessel.accepts = 0; }
    for (const vessel of vessels) vessel.#plan(now);
    for (const vessel of vessels) vessel.onChange();
    if (isSettled) return;
    const expected = "a loop whose flows can be settled. Put something into one of its empty " +
      "tanks, give a full one more room, or lower the rate at which it circulates";
    const { name } = vessels.find((vessel) => vessel.isEmpty || vessel.isFull)!;
    throw argumentError("run a loop of full or empty tanks", "one of them", name, expected);
  }

  #joined(): Vessel[] {
    const vessels = new Set<Vessel>([this]);
    for (const { inflows, outflows } of vessels) {
      for (const { from } of inflows) if (from) vessels.add(from);
      for (const { to } of outflows) if (to) vessels.add(to);
    }
    return [...vessels];
  }

  /** What will happen here: each gauge, with the value at which it calls for an update. */
  #marks(): [Gauge, number][] {
    const { level, rate } = this;
    const goals = [...this.goals].filter((goal) => !goal.isMet && (goal.level - level) * rate > 0);
    return [
      [this.#level, rate > 0 ? this.capacity : 0],
      ...goals.map(({ level }): [Gauge, number] => [this.#level, level]),
      ...this.#ownPipes().map(({ moved, amount }): [Gauge, number] => [moved, amount]),
    ];
  }

  /**
   * An alarm rings at the nearest time that the clock can show. Moving all the gauges on to the true
   * time keeps that rounding from making or losing anything.
   */
  static #skipToMark(vessels: Vessel[], now: number): void {
    const times = vessels.flatMap((vessel) => vessel.#due)
      .map(([gauge, mark]) => (mark - gauge.at(now)) / gauge.rate)
      .filter((time) => Math.abs(time) <= ROUNDING * Math.abs(now));
    if (times.length === 0) return;
    const time = times.reduce((a, b) => Math.min(a, b));
    for (const vessel of vessels) {
      vessel.#level.skip(time);
      for (const { moved } of vessel.#ownPipes()) moved.skip(time);
    }
  }

  /** Makes the level exactly what it is within rounding of. If that is a bound, returns the slack. */
  #arrive(now: number): number {
    const [{ level, rate }, slack] = [this, this.#level.slack(now)];
    const isNear = (target: number) => Math.abs(target - level) <= slack;
    for (const goal of this.goals) {
      if (goal.isMet || !isNear(goal.level)) continue;
      goal.isMet = true;
      this.#level.turn(goal.level, now, rate);
    }
    const bound = rate > 0 ? this.capacity : 0;
    if (rate === 0 || !isNear(bound)) return 0;
    this.#level.stop(bound, now);
    return slack;
  }

  /** Sets the rates that the throttles allow, and the alarm for the next thing that they bring. */
  #plan(now: number): void {
    const [inflow, outflow] = [this.inflows, this.outflows]
      .map((pipes) => [...pipes].reduce((sum, pipe) => sum + speedOf(pipe), 0));
    const isHeld = this.gives < 1 || this.accepts < 1 ||
      (inflow > outflow ? this.isFull : this.isEmpty);
    const rate = isHeld || Math.abs(inflow - outflow) <= ROUNDING * inflow ? 0 : inflow - outflow;
    if (rate !== this.rate) this.#level.turn(this.level, now, rate);
    for (const pipe of this.#ownPipes()) {
      const speed = speedOf(pipe);
      if (speed !== pipe.moved.rate) pipe.moved.turn(pipe.movedBy(now), now, speed);
    }
    this.#due = this.#marks();
    const times = this.#due.map(([gauge, mark]) => gauge.timeOf(mark));
    this.#alarm.set(times.reduce((a, b) => Math.min(a, b)));
  }

  /** A pipe between two tanks belongs to the one that it drains. */
  #ownPipes(): Pipe[] {
    return [...[...this.inflows].filter(({ from }) => !from), ...this.outflows];
  }
}
