// Finds promising combinations in a grid too large to try: a pattern search from scattered starts,
// in stages. Within a stage all have the same replications, so comparisons are repeatable.

import type { GridPoint } from "../model/grid.ts";
import type { Moves } from "./moves.ts";
import type { Problem } from "./problem.ts";
import { rank } from "./ranking.ts";
import { momentsOf } from "../results/sample.ts";
import type { Entrant, Trials } from "./trials.ts";

/** For each stage: its replications, its descents, and the share of the budget spent by its end. */
const STAGES = [
  { count: 5, descents: 5, share: 0.25 },
  { count: 20, descents: 3, share: 0.35 },
  { count: 80, descents: 2, share: 0.5 },
];
/** A stage that is still improving goes on, up to this share of the budget. */
const LAST_SHARE = 0.75;
const MOST_STARTS = 100;
/** How many go on to a later stage. */
const MOST_KEPT = 50;

/** Gives the `most` that look best. `known` are points that `where` allows, should it allow few. */
export async function search(
  problem: Problem,
  trials: Trials,
  moves: Moves,
  known: GridPoint[],
  most: number,
): Promise<{ entrants: Entrant[]; wasImproving: boolean }> {
  let pool: Entrant[] = [];
  let wasImproving = false;
  /** The share of the budget that stages have spent beyond their own. */
  let overtime = 0;
  for (const [index, { count, descents, share }] of STAGES.entries()) {
    const stage = new SearchStage(
      problem,
      trials,
      moves,
      count,
      Math.min(share + overtime, LAST_SHARE),
    );
    let starts: GridPoint[];
    if (index === 0) {
      const wanted = Math.min(Math.max(Math.floor(stage.room / 3), 2), MOST_STARTS);
      starts = [...await moves.scatter(wanted), ...known].slice(0, wanted);
    } else {
      const kept = Math.min(Math.floor(stage.room / 2), MOST_KEPT);
      if (kept < most / 2 || (index > 1 && isClear(problem, trials, pool))) break;
      starts = shortlist(problem, trials, pool, kept).map(({ point }) => point);
    }
    for (const { entrant } of rank(problem, trials, await stage.visit(starts)).slice(0, descents)) {
      await stage.descend(entrant, index === 0 ? 2 : Math.max(moves.finest - 2, 2));
    }
    const spent = trials.spent;
    wasImproving = await stage.pursue();
    overtime += (trials.spent - spent) / problem.budget;
    pool = [...stage.pool];
    if (trials.isInterrupted || wasImproving) break;
  }
  return { entrants: shortlist(problem, trials, pool, most), wasImproving };
}

class SearchStage {
  /** Those that have its `count` of replications. */
  readonly pool = new Set<Entrant>();
  /** Where descents were still improving when its share ran out, and at which level. */
  readonly #unfinished = new Map<Entrant, number>();

  constructor(
    readonly problem: Problem,
    readonly trials: Trials,
    readonly moves: Moves,
    readonly count: number,
    public share: number,
  ) {}

  /** How many more it can afford to visit. */
  get room(): number {
    return Math.floor((this.share * this.problem.budget - this.trials.spent) / this.count);
  }

  async visit(points: GridPoint[]): Promise<Entrant[]> {
    const { trials, pool } = this;
    const visited = new Set<Entrant>();
    let { room } = this;
    for (const point of points) {
      if (pool.has(trials.entrants.get(point.join("."))!) || room-- > 0) {
        visited.add(trials.at(point));
      }
    }
    // A guess, for the progress alone.
    trials.ahead = Math.floor(this.problem.budget / 10);
    await trials.extend([...visited], this.count);
    for (const entrant of visited) pool.add(entrant);
    return [...visited];
  }

  /** Moves to a better neighbour while there is one, and then halves its steps. */
  async descend(from: Entrant, level: number): Promise<void> {
    const [{ trials, moves }, start] = [this, from];
    while (level <= moves.finest && this.room > 0 && !trials.isInterrupted) {
      let next = await this.#bestOf(from, moves.alongOne(from.point, level));
      if (next === from) next = await this.#bestOf(from, moves.alongTwo(from.point, level));
      if (next === from && this.room > 0) level++;
      from = next;
    }
    if (level <= moves.finest && from !== start) this.#unfinished.set(from, level);
  }

  /**
   * If the best so far was cut off in its descent, goes on from there, now taking every step that
   * helps at once. True if the budget stopped this too.
   */
  async pursue(): Promise<boolean> {
    const { problem, trials, moves } = this;
    let from = rank(problem, trials, [...this.pool])[0]?.entrant;
    let level = this.#unfinished.get(from) ?? Infinity;
    this.share = LAST_SHARE;
    while (level <= moves.finest && !trials.isInterrupted) {
      if (this.room <= 0) return true;
      const around = await this.visit(await moves.alongOne(from.point, level));
      const ranked = rank(problem, trials, [...new Set([from, ...around])]).map((each) =>
        each.entrant
      );
      const better = ranked.slice(0, ranked.indexOf(from)).map(({ point }) => point);
      const next = better.length > 0
        ? await this.#bestOf(ranked[0], moves.together(from.point, better))
        : await this.#bestOf(from, moves.alongTwo(from.point, level));
      if (next === from && this.room > 0) level++;
      from = next;
    }
    return false;
  }

  async #bestOf(from: Entrant, points: Promise<GridPoint[]>): Promise<Entrant> {
    return rank(this.problem, this.trials, [from, ...await this.visit(await points)])[0].entrant;
  }
}

/** Near a requirement's bound, chance hides which side one is on, so both sides are kept. */
function shortlist(problem: Problem, trials: Trials, pool: Entrant[], most: number): Entrant[] {
  const rankings = [0, 2, -2].map((caution) => rank(problem, trials, pool, caution));
  const inTurn = pool.flatMap((_, place) => rankings.map((ranking) => ranking[place].entrant));
  return [...new Set(inTurn)].filter(({ fault }) => !fault).slice(0, most);
}

/** Whether the noise is too small for one ranked below the tenth to be the best. */
function isClear(problem: Problem, trials: Trials, pool: Entrant[]): boolean {
  const [hopeful, wary] = [-2, 2].map((caution) => rank(problem, trials, pool, caution));
  const [leader, tenth] = [wary[0], wary.at(Math.min(wary.length, 10) - 1)];
  if (tenth === undefined) return true;
  const [ours, theirs] = [leader, tenth].map(({ entrant }) =>
    trials.values(entrant, problem.goal.name)
  );
  const { mean, variance, n } = momentsOf(ours, theirs);
  return hopeful[0].entrant === leader.entrant && Math.abs(mean) >= 4 * Math.sqrt(variance / n);
}
