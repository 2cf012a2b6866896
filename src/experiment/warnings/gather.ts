import { abridge, show } from "../../checks/text.ts";
import { type Estimate, hasVaried } from "../shared/estimate.ts";
import type { Outcome } from "../shared/task.ts";
import { judgeBacklogs, judgeStranded } from "./unfinished.ts";
import type { Backlog, Evidence } from "../shared/evidence.ts";
import { judgeTrends } from "./unstable.ts";
import { type BareWarning, someOf, type Warning } from "../shared/warning.ts";

/** What the warnings read of a scenario's results. */
interface Estimates {
  name: string;
  metrics: Record<string, Estimate>;
  replications: unknown[];
}

/** More warnings than this of one kind, for one scenario, tell a reader nothing new. */
const MOST_OF_A_KIND = 50;

/**
 * The warnings of one scenario, from its outcomes in the order of replication. `precise` names the
 * metrics under `precision`, and `absent` counts the replications that did not make a metric.
 */
export function gatherWarnings(
  scenario: Estimates,
  outcomes: [replication: number, outcome: Outcome][],
  precise: string[],
  absent: Map<string, number>,
): Warning[] {
  const all = outcomes.map(([, { evidence = {} }]) => evidence);
  const stranded = bySubject(all.flatMap(({ stranded = [] }) => stranded));
  const isStranded = ([{ subject }]: Backlog[]) =>
    stranded.some(([each]) => each.subject === subject);
  const warnings = [
    ...all.flatMap(({ warnings = [] }) => warnings),
    ...deadlocks(outcomes),
    ...bySubject(all.flatMap(({ trends = [] }) => trends)).map(judgeTrends),
    ...stranded.map((each) => judgeStranded(each, scenario.replications.length)),
    ...bySubject(all.flatMap(({ backlogs = [] }) => backlogs))
      .map((each) => isStranded(each) ? undefined : judgeBacklogs(each)),
    ...missing(all, scenario.replications.length, absent),
    ...constant(scenario, precise),
  ];
  const byKind = new Map<Warning["kind"], Set<string>>();
  for (const { kind, message } of warnings.filter((each) => each !== undefined)) {
    const messages = byKind.get(kind) ?? new Set();
    if (messages.size < MOST_OF_A_KIND) byKind.set(kind, messages.add(message));
  }
  return [...byKind].flatMap(([kind, messages]) =>
    [...messages].map((message) => ({ kind, scenario: scenario.name, message }))
  );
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

function missing(all: Evidence[], total: number, absent: Map<string, number>): BareWarning[] {
  const messages: string[] = [];
  const early = all.filter(({ endedInWarmUp }) => endedInWarmUp).length;
  if (early > 0) {
    messages.push(
      `Every metric leaves out ${someOf(early, total)}, which ended in the warm-up. Shorten the ` +
        "warm-up, or find out why the model stops.",
    );
  }
  const notFinite = all.flatMap((each) => each.notFinite?.map((subject) => ({ subject })) ?? []);
  for (const { 0: { subject }, length } of bySubject(notFinite)) {
    messages.push(
      `${show(subject)} leaves out ${someOf(length, total)}, where it was infinite or NaN. Look ` +
        "for a division by 0, and give null where there is nothing to measure.",
    );
  }
  const rare = [...absent].filter(([, count]) => count < total - early);
  if (rare.length > 0) {
    messages.push(
      `Some replications never made ${abridge(rare, 3, ([name]) => show(name)).join(", ")}, and ` +
        "are left out there. Make each metric in setup, whatever happens later.",
    );
  }
  return messages.map((message) => ({ kind: "missing", message }));
}

function constant({ metrics }: Estimates, precise: string[]): BareWarning[] {
  const repeated = Object.values(metrics).filter(({ n }) => n > 0);
  if (repeated.length > 0 && repeated.every((each) => each.n > 1 && !hasVaried(each))) {
    // Debug mode cannot see a generator that is never run, and this is the only sign of one.
    const idle = repeated.every(({ mean }) => mean === 0)
      ? "All are 0: if nothing happened, start each generator, such as resource.use(5), with " +
        "yield* or env.process(). "
      : "";
    return [{
      kind: "constant",
      message: "Every replication gave the same figures, so ± 0 says nothing of their error. " +
        idle +
        "Draw from the random that setup is given, not from a new Random. For a rare event, run " +
        "longer; for a model with no chance in it, run one replication.",
    }];
  }
  return precise.filter((name) => metrics[name]?.n > 1 && !hasVaried(metrics[name]))
    .map((name) => ({
      kind: "constant",
      message: `${show(name)} was the same in all ${metrics[name].n} replications, so its ` +
        "precision is unknown. For a rare event, run longer or raise maxReplications; otherwise " +
        "ask for the precision of another metric.",
    }));
}
