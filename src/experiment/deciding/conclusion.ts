// From what the trials found to the result.

import { show } from "../../checks/text.ts";
import { areNamed } from "../model/where.ts";
import { estimate, hasVaried } from "../shared/estimate.ts";
import { describeMetrics, type MetricDescription } from "../results/descriptions.ts";
import { formatEstimate } from "../results/wording.ts";
import type { BareWarning, Warning } from "../shared/warning.ts";
import type { Candidate, Decision, Study } from "./decision.ts";
import { describeEnd, guaranteeOf, type SelectionRecord } from "./guarantee.ts";
import { describeLimit, type Limit } from "./problem.ts";
import { pastBound, rank } from "./ranking.ts";
import { momentsOf, type ReplicationSample } from "../results/sample.ts";
import { judgeDifferences } from "../warnings/figures.ts";
import type { Entrant } from "./trials.ts";

const ORDER: Candidate["status"][] = [
  "best",
  "tied",
  "undecided",
  "worse",
  "infeasible",
  "visited",
  "failed",
];

/** The share of a winner's replications that may lack a value unremarked. */
const SLIGHT_GAP = 0.1;

/** `fresh` is the winner's last sample, which had no part in its choice. */
export function conclude(finding: SelectionRecord, fresh: ReplicationSample | undefined): Study {
  const { problem, trials, selection, winner, entrants } = finding;
  const shown = [...new Set([...problem.names, ...trials.headline])]
    .filter((name) => trials.catalogue.names.has(name));
  const estimates = (sample: ReplicationSample, names: Iterable<string>) =>
    Object.fromEntries([...names].map((name) => [name, estimate(sample.values(name))]));
  const statusOf = (entrant: Entrant): Candidate["status"] => {
    if (entrant === winner) return "best";
    if (finding.tied.includes(entrant)) return "tied";
    if (entrant.fault) return "failed";
    return selection.dropped.get(entrant) ?? (entrants.includes(entrant) ? "undecided" : "visited");
  };
  const tried = [...trials.entrants.values()].filter(({ spent }) => spent > 0);
  const ranked = rank(problem, trials, tried).map(({ entrant }) => entrant);
  const candidates = ranked.map((entrant): Candidate => ({
    name: entrant.name,
    params: entrant.params,
    status: statusOf(entrant),
    replications: entrant.spent,
    metrics: estimates(entrant.sample, shown),
    warnings: [...new Set(warningsOf(entrant).map(({ kind }) => kind))],
  })).sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));

  const best = winner === undefined ? null : {
    params: winner.params,
    metrics: estimates(fresh ?? winner.sample, trials.catalogue.names),
  };
  const ofWinner = winner
    ? [
      ...warningsOf(winner),
      ...contradictions(finding, best!),
      ...surprises(finding, best!),
      ...gaps(finding, winner),
      ...unvariedLead(finding, winner),
    ]
    : [];
  const described = describeMetrics(problem.plan.model, trials.catalogue.origins);
  const ofBounds = ranked.slice(0, 1).flatMap((first) =>
    boundsInPercent(problem.limits, described)
      .map((warning) => ({ ...warning, scenario: (winner ?? first).name }))
  );
  const decision: Decision = {
    version: 1,
    best,
    candidates,
    guarantee: guaranteeOf(
      finding,
      [...new Set(ofWinner.map(({ kind }) => kind))].filter(isOfFigures),
    ),
    replications: trials.spent,
    warnings: [...ofBounds, ...gather(finding, ranked, ofWinner)],
    ...areNamed(finding.skipped) && { skipped: finding.skipped },
    ...trials.isInterrupted && { interrupted: true },
  };
  return {
    problem,
    decision,
    shown,
    described: { metrics: described, timeUnit: problem.plan.model.timeUnit },
    isSettled: !selection.cutShort,
    isFresh: finding.isFresh,
    interrupted: trials.isInterrupted,
  };
}

/** A share is at most 1, so a bound such as 90 on one was meant in percent. */
function boundsInPercent(
  limits: Limit[],
  described: Record<string, MetricDescription>,
): BareWarning[] {
  return limits.filter(({ name, bound }) => described[name]?.unit === "share" && bound >= 2)
    .map(({ name, bound }) => ({
      kind: "option",
      metrics: [name],
      message: `The bound of ${bound} on ${show(name)} is ${100 * bound}%, as that is a share. ` +
        `For ${bound}%, write ${Number((bound / 100).toPrecision(12))}.`,
    }));
}

/** The others are mistakes in the model, and not in one combination. */
function isOfFigures(kind: Warning["kind"]): boolean {
  return kind !== "option" && kind !== "stream";
}

/** Each kind, as the latest phase that gave it had it. */
function warningsOf({ warnings, fault }: Entrant): BareWarning[] {
  const kept = fault ? [fault] : [];
  for (const phase of warnings) {
    kept.push(...phase.filter(({ kind }) => !kept.some((each) => each.kind === kind)));
  }
  return kept;
}

/** That a loser is unstable is no reason to doubt the winner, so that is left to its candidate. */
function gather(finding: SelectionRecord, ranked: Entrant[], ofWinner: BareWarning[]): Warning[] {
  const { problem, selection, winner } = finding;
  const about = ({ name }: Entrant) => ({ kind, message, metrics }: BareWarning) => ({
    kind,
    scenario: name,
    message,
    ...metrics && { metrics },
  });
  const warnings = winner ? ofWinner.map(about(winner)) : [];
  const told = new Set(warnings.map(({ message }) => message));
  for (const entrant of ranked.filter((each) => each !== winner)) {
    const mistakes = warningsOf(entrant)
      .filter(({ kind, message }) =>
        (!isOfFigures(kind) || kind === "deadlock") && !told.has(message)
      );
    for (const { message } of mistakes) told.add(message);
    warnings.push(
      ...[
        ...entrant.fault
          ? [{ ...entrant.fault, message: `It was left out. ${entrant.fault.message}` }]
          : [],
        ...mistakes,
      ].map(about(entrant)),
    );
  }
  if (finding.wasImproving && ranked.length > 0) {
    const message =
      `The budget of ${problem.budget} replications stopped the search while it was ` +
      "still improving, so a better combination is likely. Allow more, or sweep fewer values.";
    warnings.unshift({ kind: "undecided", scenario: (winner ?? ranked[0]).name, message });
  }
  if (selection.cutShort === undefined || selection.cutShort === "signal") return warnings;
  const message =
    `The choice is not settled: ${describeEnd(problem, selection)}. Allow more, give ` +
    "a wider tolerance, or make each replication longer.";
  return [
    { kind: "undecided", scenario: (winner ?? selection.left[0]).name, message },
    ...warnings,
  ];
}

/** The procedure errs now and then, and more often on figures that are far from normal. */
function contradictions(
  { problem, selection }: SelectionRecord,
  { metrics }: NonNullable<Decision["best"]>,
): BareWarning[] {
  return problem.limits.filter(({ name }) => !problem.isSwept(name)).flatMap(
    (limit): BareWarning[] => {
      const { mean, halfWidth } = metrics[limit.name];
      const margin = (halfWidth ?? Infinity) + (selection.tolerances.get(limit.name) ?? 0);
      if (!(pastBound(limit, mean!) > margin)) return [];
      return [{
        kind: "undecided",
        metrics: [limit.name],
        message:
          `Fresh replications put ${show(limit.name)} at ${
            formatEstimate(metrics[limit.name]).join(" ")
          }, ` +
          `which misses ${describeLimit(limit)}. Run it again with more first replications.`,
      }];
    },
  );
}

/** Metrics that were taken as exact, and then varied. */
function surprises(
  { problem, selection }: SelectionRecord,
  { metrics }: NonNullable<Decision["best"]>,
): BareWarning[] {
  return problem.names.filter((name) =>
    !problem.isSwept(name) && !selection.tolerances.has(name) && hasVaried(metrics[name])
  ).map((name) => ({
    kind: "undecided",
    metrics: [name],
    message: `${show(name)} was taken as exact, but varied in later replications, as a rare ` +
      "event does. Run it again with more first replications.",
  }));
}

/** A rival is dropped at once if its difference from the winner has not varied. */
function unvariedLead(
  { problem, trials, selection }: SelectionRecord,
  winner: Entrant,
): BareWarning[] {
  const { name } = problem.goal;
  const ours = trials.values(winner, name);
  if (momentsOf(ours).variance === 0) return [];
  for (const [rival, why] of selection.dropped) {
    const { n, mean, variance } = momentsOf(ours, trials.values(rival, name));
    const difference = { n, mean, halfWidth: variance };
    const warnings = why === "worse" ? judgeDifferences([[name, difference]], rival.name) : [];
    if (warnings.length > 0) return warnings;
  }
  return [];
}

/** A mean over only the replications that have a value can be biased. */
function gaps({ problem, trials }: SelectionRecord, winner: Entrant): BareWarning[] {
  return problem.names.flatMap((name): BareWarning[] => {
    const values = trials.values(winner, name);
    const count = values.filter((value) => value === null).length;
    if (winner.fault || count <= SLIGHT_GAP * values.length) return [];
    return [{
      kind: "missing",
      metrics: [name],
      message: `${show(name)} had no value in ${count} of the ${values.length} replications that ` +
        "it was judged on. If those are the bad ones, give it a value whatever happens.",
    }];
  });
}
