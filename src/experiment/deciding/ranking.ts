// How combinations look on their means so far, with no guarantee.

import type { Limit, Problem } from "./problem.ts";
import { type Moments, momentsOf, ROUNDING } from "../results/sample.ts";
import type { Entrant, Trials } from "./trials.ts";

/** By how much a mean is past its bound, rounding aside. */
export function pastBound({ sign, bound }: Limit, mean: number): number {
  return Math.abs(mean - bound) <= ROUNDING * Math.abs(bound) ? 0 : sign * (mean - bound);
}

export function excessOf(limit: Limit, moments: Moments): Moments {
  return { ...moments, mean: pastBound(limit, moments.mean) };
}

export interface Standing {
  entrant: Entrant;
  /** How far it misses the requirements, as shares of their bounds. `Infinity` with no figures. */
  shortfall: number;
  /** Lower is better. */
  goal: number;
  /** Of the requirement that it comes closest to missing. */
  excess: number;
}

/**
 * The best first: those that meet the requirements by their goal, and the others by how nearly they
 * do. Each mean is first moved by `caution` standard errors towards missing its bound.
 */
export function rank(
  problem: Problem,
  trials: Trials,
  entrants: Entrant[],
  caution = 0,
): Standing[] {
  const { goal: { name, sign }, limits } = problem;
  return entrants.map((entrant): Standing => {
    // The same cost, summed in another order, is a tie.
    const goal = sign * Number(momentsOf(trials.values(entrant, name)).mean.toPrecision(13));
    const excesses = limits.map((limit) => {
      const { mean, variance, n } = excessOf(limit, momentsOf(trials.values(entrant, limit.name)));
      return (mean + caution * Math.sqrt(variance / n)) / (Math.abs(limit.bound) || 1);
    });
    if (entrant.fault || [goal, ...excesses].some(Number.isNaN)) {
      return { entrant, shortfall: Infinity, goal: 0, excess: 0 };
    }
    const shortfall = excesses.reduce((sum, excess) => sum + Math.max(excess, 0), 0);
    return { entrant, shortfall, goal, excess: Math.max(...excesses, -Number.MAX_VALUE) };
  }).sort((a, b) =>
    a.shortfall - b.shortfall || a.goal - b.goal || a.excess - b.excess ||
    a.entrant.task.scenario - b.entrant.task.scenario
  );
}
