// Selects the best feasible combination: Kim and Nelson's procedure for the goal, and Andradóttir
// and Kim's for the requirements, side by side. Only one shown to be feasible can put another out.

import { Boundary } from "./boundary.ts";
import type { Limit, Problem } from "./problem.ts";
import { excessOf, rank } from "./ranking.ts";
import { type MetricValues, type Moments, momentsOf, ROUNDING } from "../results/sample.ts";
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

/** How many times longer the first round may get, to wait for a rare event. */
const PATIENCE = 10;

interface Contender {
  entrant: Entrant;
  /** The requirements that it has been neither shown to meet nor to miss. */
  open: Set<Limit>;
  /** Those against which its goal is undecided, with the moments of their first differences. */
  rivals: Map<Contender, Moments>;
  /** Those whose goal is shown to be worse. They are out once this one is shown to be feasible. */
  beats: Contender[];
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
  let contest = new SequentialSelection(problem, trials, entrants, first);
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
      contest = new SequentialSelection(problem, trials, entrants, first);
    }
  }
  return contest.result("signal");
}

/** Runs the first round, and gives its length. It grows while a metric may be a rare event. */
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

class SequentialSelection {
  readonly #problem: Problem;
  readonly #trials: Trials;
  readonly #first: number;
  /** In the order of their first standing, which settles exact ties. */
  readonly #contenders: Set<Contender>;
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
    const contenders = sound.map((entrant): Contender => (
      { entrant, open: new Set(limits), rivals: new Map(), beats: [], needs: 0 }
    ));
    const goals = sound.map((entrant) => trials.values(entrant, goal.name));
    contenders.forEach((contender, i) => {
      for (let j = i + 1; j < contenders.length; j++) {
        contender.rivals.set(contenders[j], momentsOf(goals[i], goals[j], first));
      }
    });
    this.#contenders = new Set(contenders);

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
  judge(): Contender[] {
    for (const contender of this.#contenders) {
      contender.needs = Infinity;
      if (contender.entrant.fault) this.#contenders.delete(contender);
      else this.#judgeLimits(contender);
    }
    this.#judgeGoals();
    // The weakest go first, so that they put others out before they are out themselves.
    for (const contender of [...this.#contenders].reverse()) {
      if (!this.#contenders.has(contender) || contender.open.size > 0) continue;
      for (const loser of contender.beats) this.#drop(loser, "worse");
    }
    const open = new Set([...this.#contenders].filter((contender) => contender.open.size > 0));
    for (const contender of this.#contenders) {
      for (const rival of contender.rivals.keys()) {
        if (this.#contenders.has(rival)) open.add(contender).add(rival);
        else contender.rivals.delete(rival);
      }
    }
    const longest = Math.max(0, ...[...open].map(({ needs }) => needs).filter(Number.isFinite));
    for (const contender of open) contender.needs = Math.min(contender.needs, longest);
    return [...open];
  }

  result(cutShort?: Selection["cutShort"]): Selection {
    return {
      dropped: this.#dropped,
      feasible: this.#feasible,
      left: [...this.#contenders].map(({ entrant }) => entrant).filter(({ fault }) => !fault),
      cutShort,
      first: this.#first,
      tolerances: this.#tolerances,
    };
  }

  #judgeLimits(contender: Contender): void {
    for (const limit of contender.open) {
      const values = this.#trials.values(contender.entrant, limit.name);
      const now = excessOf(limit, momentsOf(values));
      const needs = this.#limits.get(limit)!.needs(momentsOf(values, undefined, this.#first), now);
      if (needs > now.n) contender.needs = Math.min(contender.needs, needs);
      else if (now.mean > 0) return this.#drop(contender, "infeasible");
      else contender.open.delete(limit);
    }
    if (contender.open.size === 0) this.#feasible.add(contender.entrant);
  }

  #judgeGoals(): void {
    const { name, sign } = this.#problem.goal;
    const goals = new Map(
      [...this.#contenders].map((
        contender,
      ) => [contender, this.#trials.values(contender.entrant, name)]),
    );
    for (const [contender, values] of goals) {
      for (const [rival, first] of contender.rivals) {
        if (!goals.has(rival)) continue;
        const now = momentsOf(values, goals.get(rival));
        const [ahead, behind] = sign * now.mean > 0 ? [rival, contender] : [contender, rival];
        const needs = this.#goal.needs(first, now);
        if (needs > now.n) behind.needs = Math.min(behind.needs, needs);
        else if (contender.rivals.delete(rival)) ahead.beats.push(behind);
      }
    }
  }

  #drop(contender: Contender, why: "worse" | "infeasible"): void {
    if (this.#contenders.delete(contender)) this.#dropped.set(contender.entrant, why);
  }

  /** `all` has the first values of each combination, the best first. */
  #toleranceOf(name: string, all: MetricValues[]): number {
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
function grainOf(all: MetricValues[]): number {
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
