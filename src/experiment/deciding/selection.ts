// Selects the best feasible combination: Kim and Nelson's procedure for the goal, and Andradóttir
// and Kim's for the requirements, side by side. Only one shown to be feasible can put another out.

import { Boundary } from "./boundary.ts";
import type { Limit, Problem } from "./problem.ts";
import { excessOf, rank } from "./ranking.ts";
import { type Moments, momentsOf, ROUNDING, type Values } from "./sample.ts";
import type { Entrant, Trials } from "./trials.ts";

export interface Selection {
  /** Those that are out, and why. */
  dropped: Map<Entrant, "worse" | "infeasible">;
  /** Those shown to meet the requirements. */
  feasible: Set<Entrant>;
  /** Those still in. Unless it was cut short, there is at most one. */
  left: Entrant[];
  /** What ended it, unless it was complete. */
  cutShort?: "signal" | "budget" | "limit";
  /** How many replications each had before any was dropped. */
  first: number;
  /** By metric, for those that varied. */
  tolerances: Map<string, number>;
}

/** The default tolerance, as a share of a metric's size, and at least of its standard deviation. */
const [OF_SIZE, OF_DEVIATION] = [0.005, 0.05];

/** How many times longer the first round may get, in wait for a rare event. */
const PATIENCE = 10;

interface Runner {
  entrant: Entrant;
  /** The requirements that it has been neither shown to meet nor to miss. */
  open: Set<Limit>;
  /** Those against which its goal is undecided, with the moments of their first differences. */
  rivals: Map<Runner, Moments>;
  /** Those whose goal is shown to be worse. They are out once this one is shown to be feasible. */
  beats: Runner[];
  /** A guess at the replications that will settle its case. */
  needs: number;
}

/** Each has `least` replications before any is dropped. `reserve` is left of the budget. */
export async function select(
  problem: Problem,
  trials: Trials,
  entrants: Entrant[],
  least: number,
  reserve: number,
): Promise<Selection> {
  trials.ahead = reserve + least * entrants.length;
  const first = await runFirst(problem, trials, entrants, least, reserve);
  let contest = new Contest(problem, trials, entrants, first);
  const { maxReplications = Infinity } = problem.options;
  for (let count = first; !trials.isInterrupted;) {
    const open = contest.judge();
    if (open.length === 0) return contest.result();
    const arrears = open.reduce((sum, { entrant }) => sum + count - entrant.sample.count, 0);
    // Looking only between rounds errs less often than looking after each replication.
    const step = Math.min(
      Math.max(5, Math.ceil(count / 6)),
      Math.floor((trials.left - reserve - arrears) / open.length),
      maxReplications - count,
    );
    if (step < 1) return contest.result(count < maxReplications ? "budget" : "limit");
    count += step;
    trials.ahead = open.reduce(
      (sum, { needs }) => sum + Math.max(Math.ceil(needs) - count, 0),
      reserve,
    );
    await trials.extend(open.map(({ entrant }) => entrant), count);
    // Those that it put out may be the best of the rest.
    if (open.some(({ entrant }) => entrant.fault)) {
      contest = new Contest(problem, trials, entrants, first);
    }
  }
  return contest.result("signal");
}

/** Gives how many each had: more than `least` while a metric looks like an event yet to come. */
async function runFirst(
  problem: Problem,
  trials: Trials,
  entrants: Entrant[],
  least: number,
  reserve: number,
): Promise<number> {
  const { replications, maxReplications = Infinity } = problem.options;
  const affordable = Math.floor((trials.left - reserve) / 2 / entrants.length);
  const most = Math.min(replications ?? PATIENCE * least, maxReplications, affordable);
  const isAwaited = (name: string) => {
    const all = entrants.filter(({ fault }) => !fault).map((each) => trials.values(each, name));
    return !problem.isSwept(name) && all.length > 0 && grainOf(all) === 0 &&
      all.every((values) => values.every((value) => !value || value === 1));
  };
  for (let count = least;; count = Math.min(2 * count, most)) {
    await trials.extend(entrants, count);
    if (count >= most || trials.isInterrupted || !problem.names.some(isAwaited)) return count;
  }
}

class Contest {
  readonly #problem: Problem;
  readonly #trials: Trials;
  readonly #first: number;
  /** In the order of their first standing, which settles exact ties. */
  readonly #runners: Set<Runner>;
  readonly #dropped: Selection["dropped"] = new Map();
  readonly #feasible = new Set<Entrant>();
  readonly #tolerances = new Map<string, number>();
  readonly #goal: Boundary;
  readonly #limits: Map<Limit, Boundary>;

  constructor(problem: Problem, trials: Trials, entrants: Entrant[], first: number) {
    [this.#problem, this.#trials, this.#first] = [problem, trials, first];
    const { goal, limits, confidence } = problem;
    const sound = rank(problem, trials, entrants).filter(({ shortfall }) => shortfall < Infinity)
      .map(({ entrant }) => entrant);
    const runners = sound.map((entrant): Runner => (
      { entrant, open: new Set(limits), rivals: new Map(), beats: [], needs: 0 }
    ));
    const goals = sound.map((entrant) => trials.values(entrant, goal.name));
    runners.forEach((runner, i) => {
      for (let j = i + 1; j < runners.length; j++) {
        runner.rivals.set(runners[j], momentsOf(goals[i], goals[j], first));
      }
    });
    this.#runners = new Set(runners);

    // A goal that is a parameter is known exactly, and so takes no share of the error.
    const error = (1 - confidence) / (limits.length > 0 && !problem.isSwept(goal.name) ? 2 : 1);
    const boundary = (name: string, tests: number) => {
      const all = sound.map((entrant) => trials.values(entrant, name));
      return new Boundary(error / Math.max(tests, 1), this.#toleranceOf(name, all), grainOf(all));
    };
    this.#goal = boundary(goal.name, sound.length - 1);
    this.#limits = new Map(
      limits.map((limit) => [limit, boundary(limit.name, sound.length * limits.length)]),
    );
  }

  /** Drops what can be dropped, and gives those that need more replications. */
  judge(): Runner[] {
    for (const runner of this.#runners) {
      runner.needs = Infinity;
      if (runner.entrant.fault) this.#runners.delete(runner);
      else this.#judgeLimits(runner);
    }
    this.#judgeGoals();
    // The weakest go first, so that they put others out before they are out themselves.
    for (const runner of [...this.#runners].reverse()) {
      if (!this.#runners.has(runner) || runner.open.size > 0) continue;
      for (const loser of runner.beats) this.#drop(loser, "worse");
    }
    const open = new Set([...this.#runners].filter((runner) => runner.open.size > 0));
    for (const runner of this.#runners) {
      for (const rival of runner.rivals.keys()) {
        if (this.#runners.has(rival)) open.add(runner).add(rival);
        else runner.rivals.delete(rival);
      }
    }
    const longest = Math.max(0, ...[...open].map(({ needs }) => needs).filter(Number.isFinite));
    for (const runner of open) runner.needs = Math.min(runner.needs, longest);
    return [...open];
  }

  result(cutShort?: Selection["cutShort"]): Selection {
    return {
      dropped: this.#dropped,
      feasible: this.#feasible,
      left: [...this.#runners].map(({ entrant }) => entrant).filter(({ fault }) => !fault),
      cutShort,
      first: this.#first,
      tolerances: this.#tolerances,
    };
  }

  #judgeLimits(runner: Runner): void {
    for (const limit of runner.open) {
      const values = this.#trials.values(runner.entrant, limit.name);
      const now = excessOf(limit, momentsOf(values));
      const needs = this.#limits.get(limit)!.needs(momentsOf(values, undefined, this.#first), now);
      if (needs > now.n) runner.needs = Math.min(runner.needs, needs);
      else if (now.mean > 0) return this.#drop(runner, "infeasible");
      else runner.open.delete(limit);
    }
    if (runner.open.size === 0) this.#feasible.add(runner.entrant);
  }

  #judgeGoals(): void {
    const { name, sign } = this.#problem.goal;
    const goals = new Map(
      [...this.#runners].map((runner) => [runner, this.#trials.values(runner.entrant, name)]),
    );
    for (const [runner, values] of goals) {
      for (const [rival, first] of runner.rivals) {
        if (!goals.has(rival)) continue;
        const now = momentsOf(values, goals.get(rival));
        const [ahead, behind] = sign * now.mean > 0 ? [rival, runner] : [runner, rival];
        const needs = this.#goal.needs(first, now);
        if (needs > now.n) behind.needs = Math.min(behind.needs, needs);
        else if (runner.rivals.delete(rival)) ahead.beats.push(behind);
      }
    }
  }

  #drop(runner: Runner, why: "worse" | "infeasible"): void {
    if (this.#runners.delete(runner)) this.#dropped.set(runner.entrant, why);
  }

  /** `all` has the first values of each combination, the best first. */
  #toleranceOf(name: string, all: Values[]): number {
    const problem = this.#problem;
    if (problem.isSwept(name)) return 0;
    const moments = all.map((values) => momentsOf(values));
    const bound = problem.limits.find((limit) => limit.name === name)?.bound;
    if (bound !== undefined) {
      moments.sort((a, b) => Math.abs(a.mean - bound) - Math.abs(b.mean - bound));
    }
    const size = Math.abs(bound ?? moments[0]?.mean ?? 0);
    const deviation = Math.sqrt(moments.find(({ variance }) => variance > 0)?.variance ?? 0);
    const usual = Math.max(OF_SIZE * size, OF_DEVIATION * deviation) || ROUNDING;
    const tolerance = problem.givenTolerance(name) ?? Number(usual.toPrecision(2));
    // A metric with no chance in it is compared exactly.
    if (deviation > 0) this.#tolerances.set(name, tolerance);
    return tolerance;
  }
}

/** The least step between two values of one combination, or 0 if none has varied. */
function grainOf(all: Values[]): number {
  let grain = Infinity;
  for (const values of all) {
    const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
    for (let at = 1; at < sorted.length; at++) {
      const step = sorted[at] - sorted[at - 1];
      if (step > ROUNDING * Math.abs(sorted[at])) grain = Math.min(grain, step);
    }
  }
  return grain === Infinity ? 0 : grain;
}
