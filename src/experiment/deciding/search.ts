// Finds promising combinations in a grid too large to try: a pattern search from scattered starts,
// in stages. Within a stage all have the same replications, so comparisons are repeatable.

import type { GridPoint } from "../model/grid.ts";
import type { Moves } from "./moves.ts";
import type { Problem } from "./problem.ts";
import { rank } from "./ranking.ts";
import { momentsOf } from "./sample.ts";
import type { Entrant, Trials } from "./trials.ts";

/** For each stage: its replications, its descents, and the share of the budget spent by its end. */
const STAGES = [
  { count: 5, descents: 5, share: 0.25 },
  { count: 20, descents: 3, share: 0.35 },
  { count: 80, descents: 2, share: 0.5 },
];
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
): Promise<Entrant[]> {
  let pool: Entrant[] = [];
  for (const [index, { count, descents, share }] of STAGES.entries()) {
    const stage = new SearchStage(problem, trials, moves, count, share);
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
    pool = [...stage.pool];
    if (trials.isInterrupted) break;
  }
  return shortlist(problem, trials, pool, most);
}

class SearchStage {
  /** Those that have its `count` of replications. */
  readonly pool = new Set<Entrant>();

  constructor(
    readonly problem: Problem,
    readonly trials: Trials,
    readonly moves: Moves,
    readonly count: number,
    readonly share: number,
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
    const { problem, trials, moves } = this;
    const bestOf = async (points: Promise<GridPoint[]>) =>
      rank(problem, trials, [from, ...await this.visit(await points)])[0].entrant;
    while (level <= moves.finest && this.room > 0 && !trials.isInterrupted) {
      let next = await bestOf(moves.alongOne(from.point, level));
      if (next === from) next = await bestOf(moves.alongTwo(from.point, level));
      if (next === from) level++;
      from = next;
    }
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
