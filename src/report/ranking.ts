// Which scenarios meet the targets, and which of them is best.

import type { ScenarioResults } from "../experiment/results/results.ts";
import { differenceOf, type Estimate, estimate, hasVaried } from "../experiment/shared/estimate.ts";
import { directionOf } from "./figure_format.ts";
import type { ResultsView } from "./results_view.ts";

/** From best to worst. With no targets, every sound scenario `meets` them. */
const STANDINGS = ["meets", "close", "misses", "doubtful"] as const;
export type TargetStanding = typeof STANDINGS[number];

export class Ranking {
  readonly targets: string[];
  /** What ranks them: the first leading metric that has a better way, if possible without a target. */
  readonly goal: string | undefined;
  /** The best first. With no goal and no target, as they were given. */
  readonly ordered: ScenarioResults[];
  readonly #standings = new Map<ScenarioResults, TargetStanding>();

  constructor(readonly view: ResultsView) {
    const { leading, scenarios } = view;
    this.targets = leading.filter((name) => view.text(name).description.target);
    const directed = leading
      .filter((name) => directionOf(view.text(name)) !== 0)
      .filter((name) => scenarios.some(({ metrics }) => metrics[name].mean !== null))
      .sort((a, b) => +this.targets.includes(a) - +this.targets.includes(b));
    this.goal = directed[0];
    const keys = new Map(scenarios.map((scenario) => {
      const standing = this.#judge(scenario);
      this.#standings.set(scenario, standing);
      return [scenario, [
        STANDINGS.indexOf(standing),
        standing === "misses" ? this.#shortfall(scenario) : 0,
        ...directed.map((name) =>
          -directionOf(view.text(name)) * (scenario.metrics[name].mean ?? NaN)
        ).map((key) => standing === "doubtful" ? 0 : Number.isNaN(key) ? Infinity : key),
      ]];
    }));
    this.ordered = !this.isRanked ? scenarios : scenarios.toSorted((a, b) => {
      const [first, second] = [keys.get(a)!, keys.get(b)!];
      const at = first.findIndex((key, at) => key !== second[at]);
      return at < 0 ? 0 : first[at] - second[at];
    });
  }

  get isRanked(): boolean {
    return this.goal !== undefined || this.targets.length > 0;
  }

  get best(): ScenarioResults | undefined {
    const [first] = this.ordered;
    return this.goal !== undefined && this.standingOf(first) === "meets" ? first : undefined;
  }

  standingOf(scenario: ScenarioResults): TargetStanding {
    return this.#standings.get(scenario)!;
  }

  /** The best first. */
  those(standing: TargetStanding): ScenarioResults[] {
    return this.ordered.filter((scenario) => this.standingOf(scenario) === standing);
  }

  /** `a` less `b`, run by run where the estimate is a mean over runs. */
  gap(a: ScenarioResults, b: ScenarioResults, name: string): Estimate {
    const [one, other, [first]] = [a.metrics[name], b.metrics[name], this.view.scenarios];
    const stored = b === first ? differenceOf(one) : a === first ? differenceOf(other) : undefined;
    if (stored?.mean != null) return b === first ? stored : negated(stored);
    if (one.mean === null || other.mean === null) return { mean: null, halfWidth: null, n: 0 };
    if (this.view.text(name).description.pooled) {
      const halfWidth = one.halfWidth === null
        ? null
        : Math.hypot(one.halfWidth, other.halfWidth ?? 0);
      return { mean: one.mean - other.mean, halfWidth, n: one.n };
    }
    const others = new Map(b.replications.map((each) => [each.replication, each.metrics[name]]));
    const paired = estimate(a.replications.map(({ replication, metrics }) => {
      const value = others.get(replication) ?? null;
      return value === null || metrics[name] === null ? null : metrics[name] - value;
    }));
    const isExact = paired.halfWidth && !hasVaried({ ...paired, mean: Math.abs(one.mean) });
    return isExact ? { ...paired, halfWidth: 0 } : paired;
  }

  #judge(scenario: ScenarioResults): TargetStanding {
    const { view, targets, goal } = this;
    const lacks = (name: string | undefined) =>
      name !== undefined && scenario.metrics[name].mean === null;
    if (view.isUnsound(scenario, ...view.leading) || [goal, ...targets].some(lacks)) {
      return "doubtful";
    }
    const verdicts = targets.map((name) => view.verdictOf(scenario, name));
    if (verdicts.includes("missed")) return "misses";
    return verdicts.includes("too close to tell") ? "close" : "meets";
  }

  /** How far it is from the targets, each as a share of its bound. */
  #shortfall({ metrics }: ScenarioResults): number {
    return this.targets.reduce((sum, name) => {
      const { atLeast = -Infinity, atMost = Infinity } = this.view.text(name).description.target!;
      const mean = metrics[name].mean!;
      const bound = Math.min(Math.max(mean, atLeast), atMost);
      return sum + Math.abs(mean - bound) / (Math.abs(bound) || 1);
    }, 0);
  }
}

/** Whether chance cannot explain a difference. */
export function isClear({ mean, halfWidth }: Estimate): boolean {
  return mean !== null && halfWidth !== null && Math.abs(mean) > halfWidth;
}

function negated({ mean, halfWidth, n, overall }: Estimate): Estimate {
  const flipped = overall && { ...overall, low: -overall.high, high: -overall.low };
  return { mean: -mean!, halfWidth, n, overall: flipped };
}
