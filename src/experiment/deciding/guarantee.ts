// What an optimization has shown, in words.

import { abridge } from "../../checks/text.ts";
import { describeSkipped, type Skipped } from "../model/where.ts";
import { describeLimit, type Problem } from "./problem.ts";
import type { Selection } from "./selection.ts";
import type { Entrant, Trials } from "./trials.ts";

export interface SelectionRecord {
  problem: Problem;
  trials: Trials;
  /** Those that the selection began with. */
  entrants: Entrant[];
  wasSearched: boolean;
  /** Whether the budget stopped a search that was still finding better ones. */
  wasImproving: boolean;
  skipped: Skipped[];
  selection: Selection;
  winner: Entrant | undefined;
  /** Those whose goal is exactly the winner's. */
  tied: Entrant[];
  /** Whether the winner's figures are from replications that had no part in its choice. */
  isFresh: boolean;
}

/** `warningKinds` are the kinds of the winner's warnings. */
export function guaranteeOf(finding: SelectionRecord, warningKinds: string[]): string {
  const { problem, trials, selection, winner, wasSearched, entrants } = finding;
  const all = [...trials.entrants.values()];
  const faults = all.filter((each) => each.fault && each !== winner).length;
  const judged = entrants.filter((each) => !each.fault || each === winner).length;
  const among = wasSearched
    ? `the ${counted(judged)} that looked best of those visited`
    : faults > 0
    ? `the ${counted(judged)} that could be judged`
    : `all ${counted(judged)}`.replace("all 1 ", "the 1 ");
  return [
    wasSearched &&
    `The grid of ${counted(problem.grid.size)}${
        problem.whereFilter ? " (before where)" : ""
      } was too ` +
      `large to try in full, so a search visited ${all.length}. One that it did not visit or ` +
      "shortlist may be better.",
    finding.wasImproving && "The budget stopped the search while it was still improving.",
    judged === 0 && !trials.isInterrupted
      ? "Nothing was shown."
      : selection.cutShort
      ? admission(finding, among)
      : claim(finding, among),
    finding.tied.length > 0 &&
    `It is tied in ${problem.goal.name} with ${
      abridge(finding.tied, 3, ({ name }) => name).join("; ")
    }.`,
    ...describeSkipped(finding.skipped, wasSearched ? "proposed move" : "combination"),
    winner && !finding.isFresh &&
    "Its figures are those that it was picked on, so they may flatter it.",
    faults > 0 && `${counted(faults)} failed or gave no figures: see the warnings.`,
    warningKinds.length > 0 &&
    `The figures of ${winner!.name} are in doubt (${warningKinds.join(", ")}): see the warnings.`,
  ].filter(Boolean).join(" ");
}

function claim({ problem, selection, winner }: SelectionRecord, among: string): string {
  const { goal, limits, confidence } = problem;
  const level = `With ${Number((100 * confidence).toPrecision(12))}% confidence`;
  const required = limits.map(describeLimit).join(" and ");
  const judged = winner ? problem.names : [...new Set(limits.map(({ name }) => name))];
  const slight = judged.filter((name) => selection.tolerances.has(name)).map((name) =>
    `${selection.tolerances.get(name)} in ${name}` +
    (problem.givenTolerance(name) === undefined ? " (the default)" : "")
  );
  const exact = judged.filter((name) => !selection.tolerances.has(name) && !problem.isSwept(name));
  const caveat = [
    slight.length > 0 &&
    ` A difference within the tolerance may have gone either way: ${slight.join(", ")}.`,
    exact.length > 0 &&
    ` Taken as exact, since the first ${selection.first} replications never varied: ${
      exact.join(", ")
    }.`,
  ].filter(Boolean).join("");
  if (winner === undefined) {
    return `${level}, none of ${among.replace(/^all/, "the")} meets ${required}.${caveat}`;
  }
  const best = `the ${goal.sign > 0 ? "lowest" : "highest"} ${goal.name}`;
  return limits.length === 0
    ? `${level}, ${winner.name} has ${best} of ${among}.${caveat}`
    : `${level}, among ${among}, ${winner.name} meets ${required}, and has ${best} of those that do.${caveat}`;
}

function admission(
  { problem, selection, winner, entrants }: SelectionRecord,
  among: string,
): string {
  const { length } = selection.left;
  const standing = problem.limits.length === 0
    ? ""
    : selection.feasible.has(winner!)
    ? " of those shown to be feasible"
    : ", but is not yet shown to be feasible";
  const still = length > 0 ? `, with ${length} still in of ${among}` : "";
  const untried = entrants.filter(({ spent }) => spent === 0).length;
  return `No guarantee: ${describeEnd(problem, selection)}${still}. ` +
    (untried > 0 ? `${counted(untried)} had yet to be run. ` : "") +
    (winner === undefined
      ? "None so far looks feasible."
      : `${winner.name} is the best so far${standing}.`);
}

export function describeEnd({ budget, options }: Problem, { cutShort }: Selection): string {
  if (cutShort === "signal") return "it was interrupted";
  return cutShort === "limit"
    ? `it reached the limit of ${options.maxReplications} replications for a combination`
    : `the budget of ${budget} replications ran out`;
}

function counted(count: number): string {
  return `${count} combination${count === 1 ? "" : "s"}`;
}
