import { abridge, show } from "../../checks/text.ts";
import { differenceOf, type Estimate, hasVaried } from "../shared/estimate.ts";
import { isWait, type Origin, queueOf } from "../shared/origin.ts";
import {
  type Judged,
  judgeDifferences,
  judgeGivingUp,
  judgeIdleness,
  judgePooling,
  judgeSilence,
  judgeTails,
} from "./figures.ts";
import type { Outcome } from "../shared/task.ts";
import { judgeBacklogs, judgeStalled, judgeStranded } from "./unfinished.ts";
import type { Backlog } from "../shared/evidence.ts";
import { judgeTrends } from "./unstable.ts";
import { type BareWarning, someOf, type Warning } from "../shared/warning.ts";

/** More warnings than this of one kind, for one scenario, tell a reader nothing new. */
const MOST_OF_A_KIND = 50;

/**
 * The warnings of one scenario, from its outcomes in the order of replication. It is compared with
 * the `first`. `precise` names the metrics under `precision`, and `absent` counts the replications
 * that did not make a metric.
 */
export function gatherWarnings(
  scenario: Judged,
  first: Judged,
  outcomes: [replication: number, outcome: Outcome][],
  precise: string[],
  absent: Map<string, number>,
): Warning[] {
  const { evidence: all, origins } = scenario;
  const finished = outcomes.filter(([, { metrics }]) => metrics !== undefined).length;
  const stranded = bySubject(all.flatMap(({ stranded = [] }) => stranded));
  const isStranded = ([{ subject }]: Backlog[]) =>
    stranded.some(([each]) => each.subject === subject);
  const everything = [...origins.keys()];
  const warnings = [
    ...all.flatMap(({ warnings = [] }) => warnings),
    ...deadlocks(outcomes).map((each) => ({ ...each, metrics: everything })),
    ...bySubject(all.flatMap(({ trends = [] }) => trends))
      .map((each) => ofGrowth(judgeTrends(each), each[0].name, scenario)),
    ...stranded.map((each) => ofBacklog(judgeStranded(each, finished), each[0].subject, scenario)),
    ...bySubject(all.flatMap(({ backlogs = [] }) => backlogs))
      .map((each) =>
        isStranded(each) ? undefined : ofBacklog(judgeBacklogs(each), each[0].subject, scenario)
      ),
    ...bySubject(all.flatMap(({ stalled = [] }) => stalled))
      .flatMap((each) => judgeStalled(each, finished) ?? [])
      .map((each) => ({ ...each, metrics: everything })),
    ...missing(scenario, finished, absent),
    ...judgeSilence(scenario),
    ...constant(scenario, precise),
    ...judgeDifferences(differencesOf(scenario), first.name),
    ...judgePooling(scenario),
    ...judgeTails(scenario),
    ...judgeGivingUp(scenario),
    ...judgeIdleness(scenario, scenario === first ? undefined : first),
  ];
  const byKind = new Map<Warning["kind"], Map<string, BareWarning>>();
  for (const warning of warnings.filter((each) => each !== undefined)) {
    const ofKind = byKind.get(warning.kind) ?? new Map<string, BareWarning>();
    byKind.set(warning.kind, ofKind.set(warning.message, warning));
  }
  return [...byKind.values()].flatMap((ofKind) => abridged([...ofKind.values()], scenario))
    .map(({ kind, message, metrics = [] }) => (
      { kind, scenario: scenario.name, message, ...metrics.length > 0 && { metrics } }
    ));
}

function differencesOf({ leading, metrics }: Judged): [string, Estimate][] {
  return leading.flatMap((name) => {
    const difference = hasVaried(metrics[name]) && differenceOf(metrics[name]);
    return difference ? [[name, difference]] : [];
  });
}

/** The last stands for those left out, so that their figures are still marked. */
function abridged(all: BareWarning[], { leading }: Judged): BareWarning[] {
  if (all.length <= MOST_OF_A_KIND) return all;
  const leads = ({ metrics = [] }: BareWarning) => leading.filter((name) => metrics.includes(name));
  const warnings = all.toSorted((a, b) => leads(b).length - leads(a).length);
  const rest = warnings.slice(MOST_OF_A_KIND - 1);
  return [...warnings.slice(0, MOST_OF_A_KIND - 1), {
    kind: rest[0].kind,
    message: `${rest.length} more of this kind are left out. Mend those above, and run again.`,
    metrics: [...new Set(rest.flatMap(({ metrics = [] }) => metrics))],
  }];
}

/** We cannot tell which tallies a process would have fed, so all that lead are doubted. */
function leadingTallies({ leading, origins }: Judged): string[] {
  return leading.filter((name) => {
    const { figure, facility } = origins.get(name)!;
    return facility === undefined && ["tally", "group", "quantile", "within"].includes(figure);
  });
}

/** A tally, its groups, its quantiles and its shares have the same observations, and so the same doubts. */
function withKin(names: string[], scenario: Judged): string[] {
  const wholeOf = (name: string): string => {
    const { of } = scenario.origins.get(name) ?? {};
    return of === undefined ? name : wholeOf(of);
  };
  const wholes = new Set(names.map(wholeOf));
  return [
    ...new Set([...names, ...metricsWhere(scenario, (_, name) => wholes.has(wholeOf(name)))]),
  ];
}

function metricsWhere({ origins }: Judged, test: (origin: Origin, name: string) => boolean) {
  return [...origins].filter(([name, origin]) => test(origin, name)).map(([name]) => name);
}

/** `subject` names the level or facility that grows. */
function ofGrowth(warning: BareWarning | undefined, subject: string | undefined, scenario: Judged) {
  if (warning === undefined) return undefined;
  const own = metricsWhere(scenario, ({ facility }, name) => (facility ?? name) === subject);
  return { ...warning, metrics: withKin([...leadingTallies(scenario), ...own], scenario) };
}

function ofBacklog(warning: BareWarning | undefined, queue: string, scenario: Judged) {
  if (warning === undefined) return undefined;
  const tallies = leadingTallies(scenario);
  const waits = metricsWhere(
    scenario,
    (origin) => queueOf(origin) === queue && isWait(origin, scenario.origins),
  );
  const also = ` They may be missing from ${abridge(tallies, 6, show).join(", ")} too.`;
  const message = warning.message + (tallies.length > 0 ? also : "");
  return { ...warning, message, metrics: withKin([...waits, ...tallies], scenario) };
}

function bySubject<T extends { subject: string }>(items: T[]): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    if (groups.has(item.subject)) groups.get(item.subject)!.push(item);
    else groups.set(item.subject, [item]);
  }
  return [...groups.values()];
}

function deadlocks(outcomes: [number, Outcome][]): BareWarning[] {
  const stuck = outcomes.filter(([, { evidence }]) => evidence?.deadlock !== undefined);
  if (stuck.length === 0) return [];
  const [replication, { evidence }] = stuck[0];
  return [{
    kind: "deadlock",
    message:
      `Processes wait for each other at the end of ${someOf(stuck.length, outcomes.length)}, ` +
      `and the figures leave them out. In replication ${replication}, ${evidence!.deadlock}.`,
  }];
}

function missing({ evidence, origins }: Judged, total: number, absent: Map<string, number>) {
  const warnings: BareWarning[] = [];
  const warn = (metrics: string[], message: string) =>
    warnings.push({ kind: "missing", message, metrics });
  const early = evidence.filter(({ endedInWarmUp }) => endedInWarmUp).length;
  if (early > 0) {
    warn(
      [...origins.keys()],
      `Every metric leaves out ${someOf(early, total)}, which ended in the warm-up. Shorten the ` +
        "warm-up, or find out why the model stops.",
    );
  }
  const notFinite = evidence.flatMap((each) =>
    each.notFinite?.map((subject) => ({ subject })) ?? []
  );
  for (const { 0: { subject }, length } of bySubject(notFinite)) {
    warn(
      [subject],
      `${show(subject)} leaves out ${someOf(length, total)}, where it was infinite or NaN. Look ` +
        "for a division by 0, and give null where there is nothing to measure.",
    );
  }
  const rare = [...absent].filter(([, count]) => count < total - early).map(([name]) => name);
  if (rare.length > 0) {
    warn(
      rare,
      `Some replications never made ${
        abridge(rare, 3, show).join(", ")
      }, and are left out there. ` +
        "Make each metric in setup, whatever happens later.",
    );
  }
  return warnings;
}

function constant({ metrics }: Judged, precise: string[]): BareWarning[] {
  const repeated = Object.values(metrics).filter(({ n }) => n > 0);
  if (repeated.length > 0 && repeated.every((each) => each.n > 1 && !hasVaried(each))) {
    // Debug mode cannot see a generator that is never run, and this is the only sign of one.
    const idle = repeated.every(({ mean }) => mean === 0)
      ? "All are 0: if nothing happened, start each generator, such as resource.use(5), with " +
        "yield* or env.process(). "
      : "";
    return [{
      kind: "constant",
      metrics: Object.keys(metrics),
      message: "Every replication gave the same figures, so ± 0 says nothing of their error. " +
        idle +
        "Draw from the random that setup is given, not from a new Random. For a rare event, run " +
        "longer; for a model with no chance in it, run one replication.",
    }];
  }
  return precise.filter((name) => metrics[name]?.n > 1 && !hasVaried(metrics[name]))
    .map((name) => ({
      kind: "constant",
      metrics: [name],
      message: `${show(name)} was the same in all ${metrics[name].n} replications, so its ` +
        "precision is unknown. For a rare event, run longer or raise maxReplications; otherwise " +
        "ask for the precision of another metric.",
    }));
}
