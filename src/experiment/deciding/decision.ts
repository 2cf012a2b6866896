import type { Params } from "../model/params.ts";
import type { Skipped } from "../model/where.ts";
import type { Results } from "../results/results.ts";
import type { Estimate } from "../shared/estimate.ts";
import type { Warning } from "../shared/warning.ts";
import type { Problem } from "./problem.ts";

/** A combination that {@linkcode optimize} tried. */
export interface Candidate {
  /** Its swept parameters: `"doctors=3, rooms=4"`. */
  name: string;
  /** All its parameters, unchanged ones too. */
  params: Params;
  /**
   * `"worse"`: a feasible one has a better goal, or one within the tolerance. `"tied"`: its goal is
   * exactly that of the best.
   * `"undecided"`: it was still in when the
   * budget or a signal ended the run. `"visited"`: a search tried it, and did not shortlist it.
   * `"failed"`: a replication failed, or gave no figures.
   */
  status: "best" | "tied" | "worse" | "infeasible" | "undecided" | "visited" | "failed";
  /** How many it had. */
  replications: number;
  /** The goal, the requirements and the headline, from the replications that it was judged on. */
  metrics: Record<string, Estimate>;
  /** The kinds of warning that its first replications gave. */
  warnings: Warning["kind"][];
}

/** What {@linkcode optimize} gave. `tickless optimize --json` prints it. */
export interface Decision {
  /** The version of this format. */
  version: 1;
  /** All its parameters and metrics, from fresh replications. `null` if nothing is feasible. */
  best: { params: Params; metrics: Record<string, Estimate> } | null;
  /** Every combination that was tried, the best first. */
  candidates: Candidate[];
  /** In words, what was shown, and over which combinations. */
  guarantee: string;
  /** With `inputUncertainty`: whether the best meets every requirement over its `overall` interval. */
  holdsOverall?: boolean;
  /** How many were run in all. */
  replications: number;
  /** Reasons to doubt the best, and the combinations that could not be judged. */
  warnings: Warning[];
  /** What named rules of `where` turned down, if anything: combinations, or the moves of a search. */
  skipped?: Skipped[];
  /** Only there if a signal ended it early. */
  interrupted?: true;
}

/** @internal A decision, with what its table and report need besides. */
export interface Study {
  problem: Problem;
  decision: Decision;
  /** The metrics of each candidate, in order. */
  shown: string[];
  described: Pick<Results["model"], "metrics" | "timeUnit">;
  /** Whether the selection came to its end. */
  isSettled: boolean;
  /** Whether the figures of the best are from fresh replications. */
  isFresh: boolean;
  interrupted: boolean;
}
