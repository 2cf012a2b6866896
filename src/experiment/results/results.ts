import { type CalendarSettings, storedCalendar } from "../../data/time/dates.ts";
import { gatherWarnings } from "../warnings/gather.ts";
import type { Warning } from "../shared/warning.ts";
import { combine, type Details } from "./details.ts";
import { CONFIDENCE, type Metric } from "../shared/estimate.ts";
import type { Control } from "../model/controls.ts";
import type { Judged } from "../warnings/figures.ts";
import { describedInVain, describeMetrics, type MetricDescription } from "./descriptions.ts";
import { estimateAll, observationsOf } from "./estimates.ts";
import { combineProfiles, type ProfileRow } from "./profiles.ts";
import type { InputSize } from "../model/inputs.ts";
import type { Sensitivity } from "./sensitivity.ts";
import type { Params } from "../model/params.ts";
import type { Skipped } from "../model/where.ts";
import type { Plan, Unfinished } from "../shared/plan.ts";
import type { Outcome } from "../shared/task.ts";
import { VERSION } from "../version.ts";
import { rankMetrics } from "./headline.ts";
import { shortfall } from "./precision.ts";
import { tabulate } from "./values.ts";

export type { Metric };

/** The numbers that one replication gave. */
export interface Replication {
  /** Its number, counting from 1. */
  replication: number;
  /** `null` where there was no observation. */
  metrics: Record<string, number | null>;
}

/** What one scenario gave. */
export interface ScenarioResults {
  /** Its name. */
  name: string;
  /** All its parameters, unchanged ones too. */
  params: Params;
  /** The estimates, by the name of the metric. */
  metrics: Record<string, Metric>;
  /** The replications that finished, in order. */
  replications: Replication[];
  /** For each metric that was made with `by`: a row for each stretch of time. */
  profiles?: Record<string, ProfileRow[]>;
  /** With the option `details`. */
  details?: Details;
}

/** A replication that threw. It counts in no estimate. */
export interface Failure {
  /** The name of its scenario. */
  scenario: string;
  /** Its number. Pass it as `replay`, with the same seed, to run it alone. */
  replication: number;
  /** The experiment's seed. */
  seed: number;
  /** The error, with the process and the model time. */
  message: string;
  /** The error's stack trace. `--json` leaves it out, as it differs between machines. */
  stack?: string;
  /** If it failed for taking too long: the limit, in seconds. */
  timeLimit?: number;
  /** From the command line: the command that replays it alone. */
  command?: string;
}

/** What an experiment gave. `tickless run --json` prints it. */
export interface Results {
  /** The version of this format. */
  version: 1;
  /** The version of Tickless that made it. */
  tickless: string;
  /** The model's settings. */
  model: {
    name: string;
    timeUnit: string;
    warmUp: number;
    duration: number;
    calendar?: CalendarSettings;
    drain?: boolean;
    description?: string;
    controls?: Record<string, Control | undefined>;
    /** What each metric is, by name. Results that were stored before version 0.2 have none. */
    metrics?: Record<string, MetricDescription>;
  };
  /** The seed. */
  seed: number;
  /** The replications planned for each scenario. */
  replications: number;
  /** The level of every interval: 0.95. */
  confidence: number;
  /** Whether a signal ended it early. */
  interrupted: boolean;
  /** After a signal: the replications that it stopped, which count nowhere. */
  stopped?: Unfinished[];
  /** Each precision that was asked for, and whether every scenario met it. */
  precision: { metric: string; target: number; met: boolean }[];
  /** From the command line: the command that repeats it. */
  command?: string;
  /** The metrics that tables and charts lead with, in order. The first release stored none. */
  headline?: string[];
  /** The metrics that a full table shows, in order. The first release stored none. */
  listed?: string[];
  /** The parameters of its sweep, if it had one. */
  swept?: string[];
  /** The combinations of its sweep that the model's `where` turned down, if any. */
  skipped?: Skipped[];
  /** In the order given. */
  scenarios: ScenarioResults[];
  /** With that option: how often the inputs were drawn, the runs of each draw, and what they are. */
  inputUncertainty?: {
    draws: number;
    replications: number;
    inputs: InputSize[];
    /** Those whose draws the model did not use. */
    unused?: string[];
  };
  /** With `vary`: what moves the first headline metric most comes first. */
  sensitivity?: Sensitivity[];
  /** In the order of scenario, then replication. */
  failures: Failure[];
  /** Reasons to doubt the figures, by scenario. Results stored by the first release have none. */
  warnings: Warning[];
}

/**
 * @internal `outcomes[scenario]` is keyed by replication. The order of their arrival plays no part.
 * The metrics that are `decisive`, such as a goal, are judged as those of the headline are.
 */
export function summarize(
  plan: Plan,
  outcomes: Map<number, Outcome>[],
  planned: number,
  decisive: string[] = [],
): Results {
  const sorted = outcomes.map((each) => [...each].sort(([a], [b]) => a - b));
  const { origins, scenarios: tables } = tabulate(
    sorted,
    plan.scenarios.map(({ params }) => params),
  );

  const scenarios = plan.scenarios.map((scenario, index): ScenarioResults => {
    const [table, own] = [tables[index], sorted[index].map(([, outcome]) => outcome)];
    const recordings = own.flatMap(({ recordings }) => recordings ? [recordings] : []);
    const courses = own.flatMap(({ courses }) => courses ?? []);
    const profiles = combineProfiles(plan.model, origins, own);
    const columns = [...table.columns];
    return {
      ...scenario,
      metrics: estimateAll(origins, table, index === 0 ? undefined : tables[0]),
      replications: table.numbers.map((replication, at) => ({
        replication,
        metrics: Object.fromEntries(columns.map(([name, { values }]) => [name, values[at]])),
      })),
      ...profiles && { profiles },
      ...recordings.length > 0 && { details: combine(plan.model, recordings, courses) },
    };
  });
  const { warnings: ofHeadline, ...ranks } = rankMetrics(plan, origins);
  ofHeadline.push(...describedInVain(plan.model, origins));
  const leading = [...new Set([...decisive, ...ranks.headline])].filter((each) =>
    origins.has(each)
  );
  const judged = scenarios.map(({ name, metrics }, index): Judged => ({
    ...{ name, metrics, origins, leading },
    evidence: sorted[index].map(([, { evidence = {} }]) => evidence),
    observations: (metric) =>
      observationsOf(tables[index].columns.get(metric)!, origins.get(metric)!),
  }));
  const precise = plan.precision.map(([metric]) => metric);
  return {
    version: 1,
    tickless: VERSION,
    model: { ...storedModel(plan.model), metrics: describeMetrics(plan.model, origins) },
    seed: plan.seed,
    replications: planned,
    confidence: CONFIDENCE,
    interrupted: sorted.some(({ length }) => length < planned),
    precision: plan.precision.map(([metric, target]) => ({
      metric,
      target,
      met: scenarios.every((scenario) => shortfall(scenario, metric, target) <= 1),
    })),
    ...ranks,
    ...plan.options.sweep && { swept: Object.keys(plan.options.sweep) },
    ...plan.skipped.length > 0 && { skipped: plan.skipped },
    scenarios,
    failures: sorted.flatMap((each, index) =>
      each.flatMap(([replication, { error, cutShort }]) => {
        if (error === undefined) return [];
        const limit = cutShort === "time" && { timeLimit: plan.options.timeLimit };
        return {
          scenario: scenarios[index].name,
          replication,
          seed: plan.seed,
          ...error,
          ...limit,
        };
      })
    ),
    warnings: scenarios.flatMap((scenario, index) => [
      // What is said against an input holds for all, and is stored with the first.
      ...[...plan.warningsOf(scenario.name), ...ofHeadline].filter(({ kind }) =>
        kind !== "input" || index === 0
      ).map((each) => ({
        ...each,
        scenario: scenario.name,
      })),
      ...gatherWarnings(judged[index], judged[0], sorted[index], precise, tables[index].absent),
    ]),
  };
}

/** @internal */
function storedModel(model: Plan["model"]): Results["model"] {
  const { name, timeUnit, warmUp, duration, drain, description, controls } = model;
  return {
    ...{ name, timeUnit, warmUp, duration, ...storedCalendar(model) },
    ...drain && { drain },
    ...description && { description },
    ...controls && { controls: structuredClone(controls) },
  };
}
