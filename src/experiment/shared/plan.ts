import {
  checkCount,
  checkFunction,
  checkObject,
  checkOptions,
  invalid,
} from "../../checks/arguments.ts";
import { TicklessError, TicklessRangeError, TicklessTypeError } from "../../checks/errors.ts";
import { noteBoolean } from "../../checks/options.ts";
import { show } from "../../checks/text.ts";
import { Warner } from "../../checks/warner.ts";
import { HOW_TO_DECLARE, inputsOf } from "../model/inputs.ts";
import type { LogRow } from "../model/log.ts";
import { Grid, MOST_SCANNED, ruleAgainst, type Sweep, type WhereFilter } from "../model/grid.ts";
import { checkNames, checkTimes, type Outline } from "../model/model.ts";
import { describeParams, type Params, withChanges } from "../model/params.ts";
import { addSkipped, describeRule, listSkipped, type Skipped } from "../model/where.ts";
import { asWarning, type BareWarning } from "./warning.ts";
import { askRules, checkVary, type Variation, type Vary } from "./variations.ts";
import type { Task } from "./task.ts";

/** A variant of a model. */
export interface Scenario<P extends Params = Params> {
  /** By default, its changes: `"servers=3"`. */
  name?: string;
  /** The parameters that it changes. */
  params?: Partial<P>;
}

/** A replication that has begun and not ended. */
export interface Unfinished {
  /** The name of its scenario. */
  scenario: string;
  /** Its number. */
  replication: number;
  /** How long it has run. */
  seconds: number;
  /** The model time that it last reported. Code that never yields may have reported none. */
  time?: number;
}

/** How far an experiment has come. With `precision`, the total can grow. */
export interface Progress {
  /** Replications finished, over all scenarios. */
  done: number;
  /** Replications planned so far, over all scenarios. */
  total: number;
  /** In a call of its own: one that has run far longer than the others, and may never end. */
  slow?: Unfinished;
}

/** Options for {@linkcode experiment}. */
export interface ExperimentOptions<P extends Params = Params> {
  /** Changes to the model's defaults, for every scenario. */
  params?: Partial<P>;
  /** Each is compared with the first. Default: one, named `"base"`. */
  scenarios?: readonly Scenario<P>[];
  /** A scenario for each combination that the model's `where` allows, within each of `scenarios`. */
  sweep?: Sweep<P>;
  /** In place of the model's warm-up. */
  warmUp?: number;
  /** In place of the model's duration. */
  duration?: number;
  /** The only metrics that tables and charts show, in order. The results keep all. */
  metrics?: readonly string[];
  /** For each scenario. With `precision`, the number to begin with. Default 20. */
  replications?: number;
  /** A whole number. Default 1. */
  seed?: number;
  /**
   * Adds replications until each metric's half-width is this share of its mean: `{ stay: 0.05 }`.
   */
  precision?: Readonly<Record<string, number>>;
  /** Where `precision` gives up. Default 1,000. */
  maxReplications?: number;
  /** Also runs with the model's `inputs` drawn anew, and gives each metric and difference its `overall`. */
  inputUncertainty?: boolean;
  /** Takes these down and up in the first scenario, one at a time: `{ demand: "10%", beds: [98, 104] }`. */
  vary?: Vary;
  /** Runs the replication of this number alone, as it ran among the others. */
  replay?: number;
  /** Threads, for a model given as a file. Default: one for each core. 0 runs in this thread. */
  workers?: number;
  /** Seconds. A replication that takes longer fails, with its model time. Default: no limit. */
  timeLimit?: number;
  /** Runs each replication in debug mode. */
  debug?: boolean;
  /** Records what a report draws, for the first 6 scenarios and 100 replications. */
  details?: boolean;
  /** Ends the experiment early. It still gives what has finished, with `interrupted` set. */
  signal?: AbortSignal;
  /** Called as replications finish. */
  onProgress?: (progress: Progress) => void;
  /** Gets the rows that the model logs: by replication, then scenario. A promise is waited for. */
  onLog?: (row: LogRow) => unknown;
}

/** @internal */
export const OPTIONS: readonly string[] = [
  "params",
  "scenarios",
  "sweep",
  "warmUp",
  "duration",
  "metrics",
  "replications",
  "seed",
  "precision",
  "maxReplications",
  "inputUncertainty",
  "vary",
  "replay",
  "workers",
  "timeLimit",
  "debug",
  "details",
  "signal",
  "onProgress",
  "onLog",
];
const DETAILED_SCENARIOS = 6;
const DETAILED_REPLICATIONS = 100;
/** Every replication's metrics stay in memory. */
const MAX_TASKS = 2_000_000;

/** @internal An experiment's options, checked and with their defaults. */
export class Plan {
  /** With the warm-up and duration of the options. */
  readonly model: Outline;
  scenarios: { name: string; params: Params }[];
  variations: Variation[] = [];
  readonly seed: number;
  /** The numbers of the first and last replications of the first round. */
  readonly first: number;
  readonly last: number;
  readonly maxReplications: number;
  readonly precision: [metric: string, share: number][];
  /** What is amiss with the options themselves. */
  readonly warnings: (BareWarning & { scenario?: string })[] = [];
  /** The combinations of its sweep that the model's `where` turned down. */
  readonly skipped: Skipped[] = [];

  /** A plan with its sweep laid out, which `new` leaves undone. `whereFilter` is the model's `where`. */
  static async of(
    model: Outline,
    options: ExperimentOptions,
    whereFilter?: WhereFilter,
  ): Promise<Plan> {
    const plan = new Plan(model, options);
    if (options.sweep !== undefined) await plan.#sweep(options.sweep, whereFilter);
    else if (whereFilter) await plan.#noteBrokenRules(whereFilter);
    if (options.vary === undefined) return plan;
    const [{ params }] = plan.scenarios;
    plan.variations = checkVary(options.vary, model, params);
    if (whereFilter) await askRules(plan.variations, params, whereFilter);
    return plan;
  }

  constructor(model: Outline, readonly options: ExperimentOptions, action = "run experiment") {
    checkOptions(action, options, OPTIONS);
    const { warmUp = model.warmUp, duration = model.duration } = options;
    checkTimes(action, warmUp, duration);
    this.model = { ...model, warmUp, duration };
    if (options.metrics !== undefined) checkNames(action, "metrics", options.metrics);
    if (options.onLog !== undefined) checkFunction(action, "onLog", options.onLog);
    const { replications = 20, seed = 1, replay, precision = {}, onProgress = () => {} } = options;
    const { maxReplications = Math.max(1000, replications) } = options;
    if (!Number.isSafeInteger(seed)) throw invalid(action, "seed", seed, "a whole number");
    checkFunction(action, "onProgress", onProgress);
    checkCount(action, "replications", replications);
    checkCount(action, "maxReplications", maxReplications);
    checkObject(action, "precision", precision, "{ stay: 0.05 }");
    const { timeLimit = Infinity } = options;
    if (!(typeof timeLimit === "number" && timeLimit > 0)) {
      throw invalid(action, "timeLimit", timeLimit, "a number of seconds above 0");
    }
    const warner = new Warner((mistake) => this.warnings.push(asWarning(mistake)));
    for (const name of ["debug", "details"] as const) noteBoolean(warner, name, options[name]);
    const { inputUncertainty = false } = options;
    if (typeof inputUncertainty !== "boolean") {
      throw invalid(action, "inputUncertainty", inputUncertainty, "true or false");
    }
    if (inputUncertainty && inputsOf(model).length === 0) {
      throw new TicklessTypeError(
        `Cannot draw the inputs anew: the model has none. ${HOW_TO_DECLARE}`,
      );
    }
    this.seed = seed;
    this.maxReplications = maxReplications;
    this.first = replay === undefined ? 1 : checkCount(action, "replay", replay);
    this.precision = replay === undefined ? Object.entries(precision) : [];
    this.last = replay ??
      Math.min(replications, this.precision.length > 0 ? maxReplications : Infinity);
    for (const [metric, share] of this.precision) {
      if (typeof share === "number" && share > 0 && share < 1) continue;
      throw invalid(
        action,
        `the precision of ${show(metric)}`,
        share,
        "a share such as 0.05 for 5%",
      );
    }
    this.scenarios = resolveScenarios(withChanges(model.params, options.params ?? {}), options);
    const tasks = this.scenarios.length * (this.last - this.first + 1);
    if (tasks > MAX_TASKS) {
      throw invalid(action, "scenarios × replications", tasks, `at most ${MAX_TASKS}`);
    }
  }

  warningsOf(name: string): BareWarning[] {
    return this.warnings.filter(({ scenario = name }) => scenario === name);
  }

  /** By replication first, so that an interrupted run has about as many of each scenario. */
  tasks(first: number, last: number): Task[] {
    const patterns = this.scenarios.map((scenario, index) => this.taskOf(scenario, index));
    return Array.from({ length: last - first + 1 }, (_, index) => first + index)
      .flatMap((replication) =>
        patterns.map((pattern, scenario): Task => {
          const nth = replication - this.first;
          const detailed = this.options.details && scenario < DETAILED_SCENARIOS &&
            nth < DETAILED_REPLICATIONS;
          const details = !detailed ? "none" : nth === 0 ? "timelines" : "series";
          return { ...pattern, replication, details };
        })
      );
  }

  /** The first replication of a scenario, which need not be one of the plan's. */
  taskOf({ name, params }: Plan["scenarios"][number], scenario: number): Task {
    const { timeLimit = Infinity, debug, warmUp, duration, onLog } = this.options;
    return {
      scenario,
      replication: 1,
      seed: this.seed,
      params: Object.entries(params).map(([name, value]) => [name, String(value)]),
      debug: Boolean(debug),
      details: "none",
      name,
      ...timeLimit < Infinity && { timeLimit },
      ...(warmUp ?? duration) !== undefined &&
        { times: [String(this.model.warmUp), String(this.model.duration)] },
      ...onLog && { log: true },
    };
  }

  /** A scenario that is asked for by name is run all the same, even if `where` throws for it. */
  async #noteBrokenRules(whereFilter: WhereFilter): Promise<void> {
    for (const { name: scenario, params } of this.scenarios) {
      const rule = await ruleAgainst(params, whereFilter).catch(() => undefined);
      if (rule === undefined) continue;
      const message = `The parameters break ${describeRule(rule)}, and were run all the same. ` +
        "Change them, or the rule.";
      this.warnings.push({ kind: "option", scenario, message });
    }
  }

  async #sweep(sweep: Sweep, whereFilter: WhereFilter | undefined): Promise<void> {
    const { params = {}, scenarios } = this.options;
    const fixed = [params, ...scenarios?.map((each) => each.params ?? {}) ?? []];
    const grid = new Grid(this.model.params, sweep, fixed);
    const most = Math.floor(MAX_TASKS / (this.last - this.first + 1));
    const tooMany = () =>
      new TicklessRangeError(
        `Cannot sweep ${grid.size} combinations: scenarios × replications can be at most ` +
          `${MAX_TASKS}. Take larger steps, or search them with optimize`,
      );
    if (grid.size > (whereFilter ? MOST_SCANNED : most)) throw tooMany();
    const swept: Plan["scenarios"] = [];
    for (const base of this.scenarios) {
      const { allowed, skipped } = await grid.allowed(base.params, whereFilter, most + 1);
      addSkipped(this.skipped, skipped);
      for (const point of allowed) {
        const changes = grid.changesAt(point);
        const name = `${scenarios ? `${base.name}, ` : ""}${describeParams(changes)}`;
        if (swept.push({ name, params: { ...base.params, ...changes } }) > most) throw tooMany();
      }
    }
    if (swept.length === 0) throw new EmptySweepError(grid, this.skipped);
    this.scenarios = swept;
  }
}

/** @internal The model's `where` allows no combination of a sweep. */
export class EmptySweepError extends TicklessRangeError {
  constructor({ size }: Grid, skipped: Skipped[], wasDrawn = false) {
    const problem = wasDrawn
      ? `allowed none of those drawn from the ${size} combinations. Narrow the ranges, or work one parameter out from the others in setup`
      : `allows none of the ${size} combinations, so try other values`;
    super(`Cannot sweep: the model's where ${problem}. Skipped: ${listSkipped(skipped)}`);
  }
}

function resolveScenarios(
  base: Params,
  { scenarios = [{}] }: ExperimentOptions,
): Plan["scenarios"] {
  if (!Array.isArray(scenarios) || scenarios.length === 0) {
    throw invalid("run experiment", "scenarios", scenarios, "one or more: [{ name, params }]");
  }
  const names = new Set<string>();
  return scenarios.map((scenario: Scenario) => {
    checkOptions("make scenario", scenario, ["name", "params"]);
    const { name: given, params = {} } = scenario;
    const name = String(given ?? (describeParams(params as Params) || "base"));
    if (names.has(name)) {
      throw new TicklessError(
        `Cannot run experiment: two scenarios are named ${show(name)}, so rename one`,
      );
    }
    names.add(name);
    return { name, params: withChanges(base, params) };
  });
}
