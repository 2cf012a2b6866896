import { MOST_SCANNED } from "../model/grid.ts";
import type { Model } from "../model/model.ts";
import type { Params } from "../model/params.ts";
import type { Executor, Work } from "../shared/executor.ts";
import { studentT } from "../shared/estimate.ts";
import { open } from "../running/open_model.ts";
import { EmptySweepError } from "../shared/plan.ts";
import { conclude } from "./conclusion.ts";
import type { Decision, Study } from "./decision.ts";
import { Moves } from "./moves.ts";
import { type OptimizeOptions, Problem } from "./problem.ts";
import { rank } from "./ranking.ts";
import { momentsOf } from "../results/sample.ts";
import { addRobustness } from "./robustness.ts";
import { search } from "./search.ts";
import { select, type Selection } from "./selection.ts";
import { type Entrant, Trials } from "./trials.ts";

/** Up to this many combinations, all are tried. */
const MOST_TRIED = 500;
/** How many of those that a search visited go into the selection. */
const SHORTLIST = 40;
/** The first replications of each combination: as a rule, and at least on a small budget. */
const [FIRST, FEWEST_FIRST] = [20, 5];
const MOST_FRESH = 1000;

/**
 * Finds the best combination of a sweep, on common random numbers. It tries up to 500, and drops
 * each as soon as it is shown to be worse or to miss a requirement. With more it searches first.
 * Read `guarantee` and `warnings` before you trust `best`.
 *
 * The model is an object or a file, as for `experiment`, and the result is the same either way.
 *
 * @example
 * ```ts
 * import { defineModel, optimize } from "@tickless/sim/experiment";
 *
 * const stall = defineModel({
 *   params: { stock: 10 },
 *   duration: 1,
 *   setup({ params, random, stats }) {
 *     const demand = random.stream("demand").poisson({ mean: 10 })();
 *     stats.metric("profit", () => 5 * Math.min(demand, params.stock) - 2 * params.stock);
 *   },
 * });
 * const { best, guarantee } = await optimize(stall, {
 *   sweep: { stock: "5..15" },
 *   maximize: "profit",
 * });
 * console.log(best?.params, guarantee);
 * ```
 */
export async function optimize<P extends Params = Params>(
  model: Model<P> | string | URL,
  options: OptimizeOptions<NoInfer<P>>,
): Promise<Decision> {
  const { model: outline, executor, whereFilter } = await open(model as Model, options?.workers);
  try {
    return (await solve(new Problem(outline, options as OptimizeOptions, whereFilter), executor))
      .decision;
  } finally {
    await executor.close();
  }
}

/** @internal */
export function optimization(problem: Problem): Work<Study> {
  const { plan, grid } = problem;
  return {
    // Outcomes are keyed by point, so they serve whatever the goal.
    pattern: plan.tasks(1, 1),
    variation: grid.axes.map(({ name, values }) => [name, values.map(String)]),
    wants: () => true,
    carryOut: (executor) => solve(problem, executor),
  };
}

async function solve(problem: Problem, executor: Executor): Promise<Study> {
  const { grid, base, whereFilter, budget, options: { replications, maxReplications = FIRST } } =
    problem;
  const trials = new Trials(problem, executor);
  // The first round may take half the budget.
  const most = Math.min(MOST_TRIED, Math.floor(budget / 2 / (replications ?? FEWEST_FIRST)));
  const { allowed: known, skipped: scanned } = grid.size > MOST_SCANNED
    ? { allowed: [], skipped: [] }
    : await grid.allowed(base, whereFilter, most + 1);
  const wasSearched = grid.size > MOST_SCANNED || known.length > most;
  const affordable = Math.max(Math.floor(budget / 8 / (replications ?? FIRST)), 2);
  const moves = wasSearched ? new Moves(problem) : undefined;
  const { entrants, wasImproving } = moves
    ? await search(problem, trials, moves, known, Math.min(SHORTLIST, affordable))
    : { entrants: known.map((point) => trials.at(point)), wasImproving: false };
  const skipped = moves?.skipped ?? scanned;
  if (trials.entrants.size === 0) throw new EmptySweepError(grid, skipped, wasSearched);

  const first = replications ??
    Math.min(FIRST, maxReplications, Math.floor(trials.left / 2 / Math.max(entrants.length, 1)));
  const reserve = Math.min(2 * first, trials.left - first * entrants.length);
  const searched = entrants.map(({ sample }) => sample);
  if (wasSearched) trials.renew(entrants);
  const selection = await select(problem, trials, entrants, first, reserve);
  if (wasSearched && entrants.some(({ sample, fault }) => sample.count < first && !fault)) {
    // It was interrupted before the selection knew as much as the search.
    entrants.forEach((entrant, index) => entrant.sample = searched[index]);
    selection.left = entrants;
  }

  const winner = winnerOf(problem, trials, selection);
  const fresh = winner && await estimateAfresh(trials, winner, reserve);
  const record = { problem, trials, entrants, wasSearched, wasImproving, skipped, selection };
  const tied = winner ? tiedWith(winner, problem, trials, selection) : [];
  const study = conclude({ ...record, winner, tied, isFresh: fresh !== undefined }, fresh);
  return problem.options.inputUncertainty ? await addRobustness(study, executor) : study;
}

/** If the selection was cut short, one whose intervals are within the bounds counts as feasible. */
function winnerOf(
  problem: Problem,
  trials: Trials,
  { left, feasible }: Selection,
): Entrant | undefined {
  const standings = rank(problem, trials, left);
  const isClear = (entrant: Entrant) =>
    entrant.sample.count > 1 &&
    rank(problem, trials, [entrant], studentT(entrant.sample.count - 1))[0].shortfall === 0;
  return (standings.find(({ entrant }) => feasible.has(entrant) || isClear(entrant)) ??
    standings.find(({ shortfall }) => shortfall === 0))?.entrant;
}

/** Those that look feasible, and had the winner's goal in every replication. */
function tiedWith(winner: Entrant, problem: Problem, trials: Trials, { dropped }: Selection) {
  const goalOf = (entrant: Entrant) => trials.values(entrant, problem.goal.name);
  const worse = [...dropped].flatMap(([entrant, why]) => why === "worse" ? entrant : []);
  return rank(problem, trials, worse).flatMap(({ entrant, shortfall }) => {
    const { mean, variance } = momentsOf(goalOf(entrant), goalOf(winner));
    return shortfall === 0 && mean === 0 && variance === 0 ? entrant : [];
  });
}

/** The figures that a winner was picked on are biased in its favour. */
async function estimateAfresh(trials: Trials, winner: Entrant, least: number) {
  const judged = winner.sample;
  trials.ahead = 0;
  trials.renew([winner]);
  const count = Math.min(Math.max(Math.min(judged.count, MOST_FRESH), least), trials.left);
  await trials.extend([winner], count);
  const fresh = winner.sample;
  winner.sample = judged;
  return fresh.count < count ? undefined : fresh;
}
