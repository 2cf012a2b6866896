// The inside of a tank: its level, and when something next happens to it.

import { argumentError, type Environment, type Facility } from "../../mod.ts";
import { Alarm } from "./alarm.ts";
import { Gauge } from "./gauge.ts";
import type { Pipe } from "./pipe.ts";
import { ROUNDING } from "./ramp.ts";
import { type Junction, speedOf, throttle } from "./throttle.ts";

/** A level that someone waits for. */
export interface Goal {
  readonly level: number;
  isMet: boolean;
}

export class Vessel implements Junction {
  readonly inflows = new Set<Pipe>();
  readonly outflows = new Set<Pipe>();
  /** Each pipe belongs to one tank: the one that it drains, if any. */
  readonly pipes = new Set<Pipe>();
  readonly goals = new Set<Goal>();
  gives = 1;
  accepts = 1;
  readonly #level: Gauge;
  /** The values at which a gauge calls for an update. */
  #marks: { gauge: Gauge; value: number }[] = [];
  readonly #alarm: Alarm;

  constructor(
    readonly env: Environment,
    readonly tank: Facility,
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
    const pipes: Pipe[] = [];
    for (const vessel of vessels) vessel.pipes.forEach((pipe) => pipes.push(pipe));
    Vessel.#skipToMark(vessels, now);
    let slack = 0;
    for (const vessel of vessels) slack += vessel.#arrive(now);
    for (const pipe of pipes) slack += pipe.finish(pipe.gauge.slack(now));
    // A flow's last drop may be short by the rounding of whatever has just cut it off.
    for (const pipe of pipes) {
      if (pipe.gauge.rate > 0 && (pipe.from?.isEmpty || pipe.to?.isFull)) pipe.finish(slack);
    }
    change?.();
    const isSettled = throttle(vessels);
    if (!isSettled) { for (const vessel of vessels) vessel.gives = vessel.accepts = 0; }
    for (const vessel of vessels) vessel.#plan(now);
    for (const vessel of vessels) vessel.onChange();
    if (isSettled) return;
    const expected = "a loop whose flows can be settled. Put something into one of its empty " +
      "tanks, give a full one more room, or lower the rate at which it circulates";
    const { name } = [...vessels].find((vessel) => vessel.isEmpty || vessel.isFull)!.tank;
    throw argumentError("run a loop of full or empty tanks", "one of them", name, expected);
  }

  /** A change that makes a loop which cannot be settled is refused, and leaves all as it was. */
  updateOrUndo(undo: () => void): void {
    try {
      this.update();
    } catch (error) {
      undo();
      throw error;
    }
  }

  #joined(): Set<Vessel> {
    const vessels = new Set<Vessel>().add(this);
    for (const { inflows, outflows } of vessels) {
      for (const { from } of inflows) if (from) vessels.add(from);
      for (const { to } of outflows) if (to) vessels.add(to);
    }
    return vessels;
  }

  /**
   * An alarm rings at the nearest time that the clock can show. Moving all the gauges on to the true
   * time keeps that rounding from making or losing anything.
   */
  static #skipToMark(vessels: Set<Vessel>, now: number): void {
    let least = Infinity;
    for (const vessel of vessels) {
      for (const { gauge, value } of vessel.#marks) {
        const time = (value - gauge.at(now)) / gauge.rate;
        if (Math.abs(time) <= ROUNDING * Math.abs(now)) least = Math.min(least, time);
      }
    }
    if (least === Infinity) return;
    for (const vessel of vessels) {
      vessel.#level.skip(least);
      for (const { gauge } of vessel.pipes) gauge.skip(least);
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
    const [inflow, outflow, level] = [totalOf(this.inflows), totalOf(this.outflows), this.level];
    const isHeld = this.gives < 1 || this.accepts < 1 ||
      (inflow > outflow ? this.isFull : this.isEmpty);
    const rate = isHeld || Math.abs(inflow - outflow) <= ROUNDING * inflow ? 0 : inflow - outflow;
    const gauge = this.#level;
    if (rate !== gauge.rate) gauge.turn(level, now, rate);

    const marks = this.#marks = [{ gauge, value: rate > 0 ? this.capacity : 0 }];
    for (const { level: value, isMet } of this.goals) {
      if (!isMet && (value - level) * rate > 0) marks.push({ gauge, value });
    }
    for (const pipe of this.pipes) {
      const speed = speedOf(pipe);
      if (speed !== pipe.gauge.rate) pipe.gauge.turn(pipe.moved, now, speed);
      marks.push({ gauge: pipe.gauge, value: pipe.amount });
    }
    let next = Infinity;
    for (const { gauge, value } of marks) next = Math.min(next, gauge.timeOf(value));
    this.#alarm.set(next);
  }
}

function totalOf(pipes: Set<Pipe>): number {
  let total = 0;
  for (const pipe of pipes) total += speedOf(pipe);
  return total;
}
