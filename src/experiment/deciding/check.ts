// Whether a model is fit to be trusted.

import { abridge, show } from "../../checks/text.ts";
import { shortfall } from "../results/precision.ts";
import { hasVaried } from "../shared/estimate.ts";
import { type Results, summarize } from "../results/results.ts";
import { dispatch } from "../running/dispatch.ts";
import type { Executor } from "../shared/executor.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import { OutcomeStore } from "../running/outcome_store.ts";
import { Stragglers } from "../running/stragglers.ts";
import { type BareWarning, roughly, someOf, type Warning } from "../shared/warning.ts";
import { erasures, mistakesOfChance } from "./mistakes.ts";
import { compareLogs, type Comparison } from "../reality/compare.ts";
import type { MetricLog } from "../reality/read_logs.ts";
import { mismatchOf } from "../reality/wording.ts";
import { type Advice, adviseWarmUp } from "./warm_up.ts";

export interface Checkup extends Advice {
  results: Results;
  /** The advice. `null` if the model never settles, or could not be run. */
  warmUp: number | null;
  /** Whether it runs until nothing is left to happen, and so has no steady state to reach. */
  endsByItself: boolean;
  /** `false` if the model says that it has a fixed horizon. */
  steadyState: boolean;
  /** How many series there was no room to follow. None of them is a headline's. */
  leftOut: number;
  /** Whether any queue is watched, and so was looked at. */
  hasWatches: boolean;
  /** Whether a mistake was found that makes the course of the metrics meaningless. */
  isSpoilt: boolean;
  /** The metrics from `stats.metric` that varied. They have no trajectory, so the advice omits them. */
  unfollowed: string[];
  /** For each headline metric. `count` is `null` if it cannot be told. */
  needs: { metric: string; precision: number; count: number | null }[];
  /** Whether the model has `observed`, and how each of its logs compares. */
  hasLogs: boolean;
  comparisons: Comparison[];
  warnings: Warning[];
  /** Whether these parts of the check came to an end. */
  wasDebugged: boolean;
  wasRepeated: boolean;
  hasFailed: boolean;
  interrupted: boolean;
}

const PRECISION = 0.05;
const FIXED_HORIZON = "For a fixed horizon, such as one day or a forecast, set steadyState: false.";

/** `lone` has one lane. Neither executor may have run the model yet, as it may keep state. */
export async function check(
  plan: Plan,
  lone: Executor,
  executor: Executor,
  logs: MetricLog[] = [],
): Promise<Checkup> {
  const { headline = [], steadyState = true } = plan.model;
  const follow = [...plan.options.metrics ?? headline, ...plan.precision.map(([name]) => name)];
  const tasks = plan.tasks(plan.first, plan.last).map((task) => ({ ...task, check: true, follow }));
  const [one, two] = tasks;
  const run = dispatcherOf(plan, tasks.length + 3);
  // Debug mode goes first, as it stops a model that spins.
  const [debugged] = await run([{ ...two, debug: true }], lone);
  const isBroken = debugged === undefined || debugged.spun === true;
  const [again, afterOthers] = isBroken ? [] : await run([two, one], lone);
  const outcomes = isBroken ? [undefined, debugged] : await run(tasks, executor);

  const byNumber = new Map(
    outcomes.flatMap((each, at) => each ? [[tasks[at].replication, each]] : []),
  );
  const results = summarize(plan, [byNumber], isBroken ? 1 : tasks.length);
  const trajectories = outcomes.flatMap((outcome) => outcome?.trajectory ?? []);
  // A model that sets a warm-up is after a steady state, however it ends.
  const endsByItself = plan.model.warmUp === 0 && trajectories.length > 0 &&
    (!!plan.model.drain || trajectories.every(({ ranDry }) => ranDry));
  const audits = outcomes.flatMap((outcome) => outcome?.audit ?? []);
  const spoilers = mistakesOfChance(audits);
  const isSpoilt = spoilers.length > 0;
  const isJudged = trajectories.length > 0 && steadyState && !endsByItself && !isSpoilt;
  const advice = isJudged ? adviseWarmUp(trajectories, plan.model.warmUp) : { metrics: [] };
  const isUnstable = results.warnings.some(({ kind }) => kind === "unstable");
  const cuts = advice.metrics.map(({ cut, isTooSlow }) => isTooSlow ? null : cut);
  const warmUp =
    trajectories.length === 0 || isUnstable || cuts.includes(null) || (isSpoilt && steadyState)
      ? null
      : Math.max(0, ...cuts as number[]);

  const names = Object.keys(results.scenarios[0].metrics);
  const comparisons = logs.length > 0 && trajectories.length > 0 && !plan.options.signal?.aborted
    ? await compareLogs(logs, plan, names, (tasks) => run(tasks, executor))
    : [];

  const ofAll = (warning: BareWarning) => ({ ...warning, metrics: names });
  const found = [
    ...isBroken ? [] : debugged.evidence?.warnings?.filter(({ kind }) => kind === "debug") ?? [],
    ...spoilers.map(ofAll),
    ...erasures(audits),
    ...describeFailures(results, isBroken),
    ...[
      compare(debugged?.error ? undefined : debugged, again, 2, "twice in a row") ??
        compare(outcomes[0], afterOthers, 1, "first and after others") ?? [],
    ].flat().map(ofAll),
    ...judgeWarmUp(advice, warmUp, plan.model, isUnstable),
    ...comparisons.flatMap((each) => mismatchOf(each, results.model)),
    ...unknownPrecisions(plan, results),
  ];
  const [{ name: scenario }] = plan.scenarios;
  return {
    ...advice,
    results,
    warmUp,
    endsByItself,
    steadyState,
    isSpoilt,
    leftOut: Math.max(0, ...trajectories.map(({ leftOut }) => leftOut)),
    hasWatches: outcomes.some((outcome) => outcome?.evidence?.backlogs?.length),
    unfollowed: unfollowedIn(outcomes, results),
    needs: needsOf(plan, results),
    warnings: [
      ...found.map(({ kind, message, metrics }) => ({
        kind,
        scenario,
        message,
        ...metrics?.length && { metrics: withDerived(metrics, results) },
      })),
      ...results.warnings,
    ],
    hasLogs: logs.length > 0,
    comparisons,
    wasDebugged: debugged?.metrics !== undefined,
    wasRepeated: [outcomes[0], afterOthers].every((outcome) => outcome?.metrics),
    hasFailed: results.failures.length > 0,
    interrupted: plan.options.signal?.aborted ?? false,
  };
}

/** Gives the outcomes in the order of the tasks. After a signal, some are missing. */
function dispatcherOf({ options: { signal, onProgress } }: Plan, total: number) {
  const stragglers = new Stragglers();
  let done = 0;
  return async (tasks: Task[], executor: Executor): Promise<(Outcome | undefined)[]> => {
    total = Math.max(total, done + tasks.length);
    const [outcomes, store] = [new Map<Task, Outcome>(), await OutcomeStore.open()];
    await dispatch(tasks, executor, {
      onOutcome(task, outcome) {
        outcomes.set(task, store.pack(task, outcome, total));
        done++;
        onProgress?.({ done, total });
      },
      onRunning: stragglers.teller((slow) => onProgress?.({ done, total, slow })),
    }, signal);
    return tasks.map((task) => outcomes.get(task));
  };
}

/** With their groups, quantiles and shares, and the utilization that goes with what is in use. */
function withDerived(names: string[], { model: { metrics = {} } }: Results): string[] {
  const doubted = new Set(names);
  const isDoubted = (name: string): boolean => {
    const { of } = metrics[name];
    if (doubted.has(name) || of === undefined) return doubted.has(name);
    if (name === `${of}.utilization`) {
      return doubted.has(`${of}.inUse`) || doubted.has(`${of}.contents`);
    }
    if (name.startsWith(`${of}.servedWithin`)) return doubted.has(`${of}.wait`);
    return Object.hasOwn(metrics, of) && isDoubted(of);
  };
  return Object.keys(metrics).filter(isDoubted);
}

function describeFailures({ failures, replications }: Results, isBroken: boolean): BareWarning[] {
  if (failures.length === 0) return [];
  const [{ replication, message }] = failures;
  if (isBroken) {
    return [{ kind: "debug", message: `Debug mode ended replication ${replication}: ${message}` }];
  }
  return [{
    kind: "failed",
    message: `The model failed in ${someOf(failures.length, replications)}. To see where, run it ` +
      `with --replay ${replication}: ${message}`,
  }];
}

function compare(
  one: Outcome | undefined,
  other: Outcome | undefined,
  replication: number,
  how: string,
): BareWarning | undefined {
  if (!one || !other || one.cutShort || other.cutShort) return undefined;
  const theirs = new Map(other.metrics?.map(([name, value]) => [name, value]));
  const [name, value] = one.metrics?.find(([name, value]) => theirs.get(name) !== value) ?? [];
  const isSame = name === undefined && !one.error === !other.error &&
    JSON.stringify(one.trajectory) === JSON.stringify(other.trajectory);
  if (isSame) return undefined;
  const example = name === undefined
    ? ""
    : ` (${show(name)} was ${value}, then ${theirs.get(name) ?? null})`;
  return {
    kind: "unrepeatable",
    message:
      `Replication ${replication} gave different figures when it was run ${how}${example}, ` +
      "so no seed repeats a result. Draw from the random that setup is given, not from " +
      "Math.random or the clock, and keep all that changes inside setup, not in the module. " +
      "Wait for no real input or output.",
  };
}

function judgeWarmUp(
  { metrics }: Advice,
  advice: number | null,
  { warmUp: own, duration }: Plan["model"],
  isUnstable: boolean,
): BareWarning[] {
  const drifting = metrics.filter(({ cut }) => cut === null);
  const slow = metrics.filter(({ isTooSlow }) => isTooSlow).map(({ metric }) => metric);
  if (slow.length > 0 && !isUnstable) {
    return [{
      kind: "warm-up",
      metrics: slow,
      message: "The run is too short to tell whether, or where, the model settles: " +
        `${abridge(slow, 3, show).join(", ")} did not forget ${
          slow.length > 1 ? "their" : "its"
        } ` +
        "start within it, so the figures may be far from those of the long run. Check again with " +
        `${duration === Infinity ? "a run" : "a --duration"} ten times as long. ${FIXED_HORIZON}`,
    }];
  }
  if (drifting.length > 0 || isUnstable) {
    const names = abridge(drifting, 3, ({ metric }) => show(metric)).join(", ") || "The model";
    return [{
      kind: "warm-up",
      metrics: drifting.map(({ metric }) => metric),
      message: `${names} did not settle in the first half of the run, so no warm-up can be ` +
        "advised. " + (duration === Infinity
          ? "A model that closes its doors needs none, so set warmUp to 0. Otherwise let it run longer; if it still drifts, it has no steady state."
          : "Check again with a longer --duration; if it still drifts, it has no steady " +
            `state. ${FIXED_HORIZON}`),
    }];
  }
  const [worst] = metrics.toSorted((a, b) => Math.abs(b.bias) - Math.abs(a.bias));
  if (!worst?.bias) return [];
  return [{
    kind: "warm-up",
    metrics: metrics.filter(({ bias }) => bias !== 0).map(({ metric }) => metric),
    message: `The warm-up of ${own} is too short: it leaves ${show(worst.metric)} about ` +
      `${roughly(Math.round(100 * Math.abs(worst.bias)))}% too ${
        worst.bias > 0 ? "high" : "low"
      }. ` +
      `Set warmUp to ${advice}, unless the real system starts as the model does.` +
      (advice! > (own + duration) / 4
        ? " That is much of the run, so check again with a longer --duration."
        : ""),
  }];
}

function unknownPrecisions(
  { precision }: Plan,
  { scenarios: [{ metrics }] }: Results,
): BareWarning[] {
  const names = Object.keys(metrics);
  return precision.filter(([name]) => names.length > 0 && !names.includes(name)).map(([name]) => ({
    kind: "option",
    message: `The model made no metric ${show(name)} to give a precision; its metrics are ` +
      `${abridge(names, 30, String).join(", ")}.`,
  }));
}

function unfollowedIn(
  outcomes: (Outcome | undefined)[],
  { scenarios: [{ metrics }] }: Results,
): string[] {
  const { own = [], untouched = [] } = outcomes.find((each) => each?.metrics) ?? {};
  const followed = new Set(untouched.map(([name]) => name));
  return own.filter((name) => !followed.has(name) && hasVaried(metrics[name]));
}

/** An interval narrows as the root of the number of replications. */
function needsOf(plan: Plan, { scenarios: [scenario], headline = [] }: Results): Checkup["needs"] {
  const asked = new Map(plan.precision);
  return [...new Set([...headline, ...asked.keys()])].map((metric) => {
    const precision = asked.get(metric) ?? PRECISION;
    if (!Object.hasOwn(scenario.metrics, metric) || !hasVaried(scenario.metrics[metric])) {
      return { metric, precision, count: null };
    }
    const times = shortfall(scenario, metric, precision);
    const count = Math.max(Math.ceil(scenario.replications.length * times * times), 5);
    return { metric, precision, count: count < Infinity ? count : null };
  });
}
