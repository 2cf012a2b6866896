import { checkCount, checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { Grid, type Sweep, type WhereFilter } from "../model/grid.ts";
import type { Outline } from "../model/model.ts";
import type { Params } from "../model/params.ts";
import { type ExperimentOptions, Plan } from "../shared/plan.ts";

/** Bounds on the mean of a metric. */
export interface Requirement {
  /** The least that will do. */
  atLeast?: number;
  /** The most that will do. */
  atMost?: number;
}

/** Options for {@linkcode optimize}. */
export interface OptimizeOptions<P extends Params = Params> extends
  Pick<
    ExperimentOptions<P>,
    | "params"
    | "seed"
    | "warmUp"
    | "duration"
    | "metrics"
    | "workers"
    | "timeLimit"
    | "debug"
    | "inputUncertainty"
    | "signal"
    | "onProgress"
  > {
  /** The combinations to choose from. */
  sweep: Sweep<P>;
  /** The goal: a metric, or a swept parameter. Give this or `maximize`. */
  minimize?: string;
  /** The goal, where more is better. */
  maximize?: string;
  /** What the best must meet, by metric: `{ answered: { atLeast: 0.8 } }`. */
  require?: Readonly<Record<string, Requirement>>;
  /**
   * By metric, the difference too small to matter. Default: 0.5% of the bound, or of the goal's
   * best value, but at least a twentieth of the standard deviation between replications.
   */
  tolerance?: Readonly<Record<string, number>>;
  /** The chance that the guarantee holds. Default 0.95. */
  confidence?: number;
  /** How many each combination gets before any is dropped. Default 20, or fewer on a small budget. */
  replications?: number;
  /** The most that one combination gets while it competes. Default: no limit. */
  maxReplications?: number;
  /** The most replications in all. Default 50,000. */
  budget?: number;
}

/** @internal A metric or parameter to keep low: as it is, or with a `sign` of -1, negated. */
export interface Measure {
  name: string;
  sign: 1 | -1;
}

/** @internal */
export interface Limit extends Measure {
  bound: number;
}

const SHARED = [
  "params",
  "seed",
  "warmUp",
  "duration",
  "metrics",
  "workers",
  "timeLimit",
  "debug",
  "inputUncertainty",
  "signal",
  "onProgress",
];
const OWN = [
  "sweep",
  "minimize",
  "maximize",
  "require",
  "tolerance",
  "confidence",
  "replications",
  "maxReplications",
  "budget",
];
const ACTION = "optimize";
const [DEFAULT_BUDGET, LEAST_BUDGET] = [50_000, 50];

/** @internal The options of `optimize`, checked and with their defaults. */
export class Problem {
  /** Its one scenario is what the sweep changes. */
  readonly plan: Plan;
  readonly grid: Grid;
  readonly goal: Measure;
  readonly limits: Limit[];
  readonly confidence: number;
  readonly budget: number;

  constructor(
    model: Outline,
    readonly options: OptimizeOptions,
    readonly whereFilter?: WhereFilter,
  ) {
    checkOptions(ACTION, options, [...OWN, ...SHARED]);
    const shared = Object.entries(options).filter(([name]) => SHARED.includes(name));
    this.plan = new Plan(model, Object.fromEntries(shared), ACTION);
    this.grid = new Grid(model.params, options.sweep, [options.params ?? {}]);
    this.goal = goalOf(options);
    this.limits = limitsOf(options);

    const { confidence = 0.95, budget = DEFAULT_BUDGET, replications, maxReplications } = options;
    if (!(typeof confidence === "number" && confidence > 0.5 && confidence < 1)) {
      throw invalid(ACTION, "confidence", confidence, "a share above 0.5 and below 1, as in 0.95");
    }
    this.confidence = confidence;
    if (replications !== undefined) checkCount(ACTION, "replications", replications, 2);
    if (maxReplications !== undefined) {
      checkCount(ACTION, "maxReplications", maxReplications, replications ?? 2);
    }
    this.budget = checkCount(
      ACTION,
      "budget",
      budget,
      Math.max(LEAST_BUDGET, 6 * (replications ?? 0)),
    );
    this.#checkTolerances();
  }

  get base(): Params {
    return this.plan.scenarios[0].params;
  }

  /** Of the goal and the requirements. */
  get names(): string[] {
    return [...new Set([this.goal, ...this.limits].map(({ name }) => name))];
  }

  /** Whether a name stands for a number that the sweep sets. */
  isSwept(name: string): boolean {
    return this.grid.axes.some((axis) => axis.name === name) && typeof this.base[name] === "number";
  }

  givenTolerance(name: string): number | undefined {
    const { tolerance = {} } = this.options;
    return Object.hasOwn(tolerance, name) ? tolerance[name] : undefined;
  }

  #checkTolerances(): void {
    const { tolerance = {} } = this.options;
    checkObject(ACTION, "tolerance", tolerance, "{ cost: 10 }");
    for (const [name, value] of Object.entries(tolerance)) {
      if (!this.names.includes(name)) {
        const names = this.names.map(show).join(", ");
        throw invalid(ACTION, "a tolerance's name", name, `the goal or a requirement: ${names}`);
      }
      if (Number.isFinite(value) && (value > 0 || (value === 0 && this.isSwept(name)))) continue;
      throw invalid(ACTION, `the tolerance of ${show(name)}`, value, "a finite number above 0");
    }
  }
}

function goalOf({ minimize, maximize }: OptimizeOptions): Measure {
  if ((minimize === undefined) === (maximize === undefined)) {
    throw new TicklessTypeError(
      "Cannot optimize: it takes one goal, so give either minimize or maximize, with a metric or " +
        "a swept parameter",
    );
  }
  const name = minimize ?? maximize;
  if (typeof name === "string" && name !== "") return { name, sign: name === minimize ? 1 : -1 };
  throw invalid(ACTION, "the goal", name, "the name of a metric or a swept parameter");
}

function limitsOf({ require: required = {} }: OptimizeOptions): Limit[] {
  checkObject(ACTION, "require", required, "{ answered: { atLeast: 0.8 } }");
  return Object.entries(required).flatMap(([name, bounds]) => {
    const action = `require ${show(name)}`;
    checkOptions(action, bounds, ["atLeast", "atMost"]);
    const limits = ([["atLeast", -1], ["atMost", 1]] as const).flatMap(([key, sign]): Limit[] => {
      const bound = bounds[key];
      if (bound === undefined) return [];
      if (Number.isFinite(bound)) return [{ name, sign, bound }];
      throw invalid(action, key, bound, "a finite number");
    });
    if (limits.length === 0) {
      throw new TicklessTypeError(`Cannot ${action}: give it atLeast or atMost`);
    }
    if (bounds.atLeast! > bounds.atMost!) {
      throw invalid(action, "atMost", bounds.atMost, `no less than atLeast, ${bounds.atLeast}`);
    }
    return limits;
  });
}

/** @internal "answered ≥ 0.8". */
export function describeLimit({ name, sign, bound }: Limit): string {
  return `${name} ${sign > 0 ? "≤" : "≥"} ${bound}`;
}
