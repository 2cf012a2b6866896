import type { Step } from "./plan.ts";

/**
 * A plan that goes on for ever, from `calendar.shifts()` or `calendar.rates()`. It has no state, so
 * any number of resources and replications can share one.
 */
export interface EndlessPlan<Kind extends "shifts" | "rates"> {
  /** Whether it is for `follow` or for `arrivalTimes`. */
  readonly kind: Kind;
  /** @ignore @internal A plan from an earlier release has none. */
  readonly _note?: PlanNote;
  /** @ignore @internal The step that holds at `time`, and then each later one. */
  _stepsFrom(time: number): Iterator<CrewedStep, undefined>;
  /** @ignore @internal Bounds on its values from `time` on. */
  _rangeFrom(time: number): { least: number; most: number };
}

/** @internal What an experiment is told of a plan that its model uses. */
export interface PlanNote {
  period?: number;
  calendar?: { start: string; unit: string };
  /** The days on which it departs from its period. */
  closed?: [from: number, to: number][];
}

/** @internal One line of a rota on one day. It is the same object in each step that it spans. */
export interface Crew {
  to: number;
  size: number;
}

/** @internal */
export interface CrewedStep extends Step {
  crews: readonly Crew[];
}

/** @internal By its shape, as it may come from another copy of Tickless. */
export function isEndless(plan: unknown): plan is EndlessPlan<"shifts" | "rates"> {
  return typeof (plan as EndlessPlan<"shifts"> | null)?._stepsFrom === "function";
}
