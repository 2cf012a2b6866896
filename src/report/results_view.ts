import type { Control } from "../experiment/model/controls.ts";
import { describeParams, type Params } from "../experiment/model/params.ts";
import { Doubts, GRAVE } from "../experiment/results/doubts.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import { listedIn } from "../experiment/results/headline.ts";
import type { Results, ScenarioResults } from "../experiment/results/results.ts";
import { markFor } from "./doubt_words.ts";
import { grouped, limitsOf, verdictOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { folded } from "./page_parts.ts";
import { Ranking } from "./ranking.ts";

type Controls = Record<string, Control | undefined> | undefined;

/** As many as there are colours. */
const MOST_DRAWN = 6;

/** Results in a reader's words: what each metric and scenario is called, and what is in doubt. */
export class ResultsView {
  readonly scenarios: ScenarioResults[];
  readonly listed: string[];
  /** The headline, and whatever else has a target. */
  readonly leading: string[];
  readonly ranking: Ranking;
  readonly #doubts: Doubts;
  readonly #failures = new Map<string, number>();
  readonly #growths = new Map<string, string>();
  readonly #texts = new Map<string, MetricText>();

  constructor(readonly results: Results) {
    this.scenarios = results.scenarios;
    this.listed = listedIn(results);
    const targeted = this.listed.filter((name) => this.text(name).description.target);
    this.leading = [...new Set([...results.headline ?? this.listed, ...targeted])];
    this.#doubts = new Doubts(results);
    for (const { scenario } of results.failures) {
      this.#failures.set(scenario, (this.#failures.get(scenario) ?? 0) + 1);
    }
    for (const { kind, scenario, message } of (results.warnings ?? []).toReversed()) {
      if (kind === "unstable") this.#growths.set(scenario, message);
    }
    this.ranking = new Ranking(this);
  }

  /** The scenarios whose profiles, states and groups are drawn: all, or else the best few. */
  get drawn(): ScenarioResults[] {
    const { scenarios, ranking } = this;
    return scenarios.length > MOST_DRAWN ? ranking.ordered.slice(0, MOST_DRAWN) : scenarios;
  }

  /** Says which those are, unless they are all. */
  get whichDrawn(): Content {
    const { scenarios: { length }, ranking: { isRanked } } = this;
    return length > MOST_DRAWN &&
      markup`<p class="note">For the ${
        isRanked ? "best" : "first"
      } ${MOST_DRAWN} of ${length} options.</p>`;
  }

  /** Those that were run with `details`. */
  get detailed(): ScenarioResults[] {
    return this.scenarios.filter(({ details }) => details);
  }

  /** Pictures of the first few of many scenarios answer no question, so they are folded away. */
  ofDetailed(title: string, content: Content): Content {
    const [{ length }, all] = [this.detailed, this.scenarios.length];
    return all > MOST_DRAWN
      ? folded(`${title}, for the first ${length} of ${all} scenarios`, content)
      : content;
  }

  labelOfFacility(name: string): string {
    const all = Object.values(this.results.model.metrics ?? {});
    return all.find(({ of, ofLabel }) => of === name && ofLabel)?.ofLabel ?? name;
  }

  limitsOf({ replications }: ScenarioResults, name: string): [least: number, most: number] {
    return limitsOf(this.text(name), replications.map(({ metrics }) => metrics[name]));
  }

  verdictOf({ metrics }: ScenarioResults, name: string): ReturnType<typeof verdictOf> {
    return verdictOf(this.text(name), metrics[name]);
  }

  text(metric: string): MetricText {
    if (!this.#texts.has(metric)) {
      this.#texts.set(metric, new MetricText(this.results.model, metric));
    }
    return this.#texts.get(metric)!;
  }

  labelOf(param: string): string {
    return labelOfParam(this.results.model.controls, param);
  }

  nameOf(scenario: ScenarioResults): string {
    return readableName(this.results.model.controls, scenario);
  }

  /** Whether any leading figure is this metric or comes from it, or from this facility. */
  leads(name: string): boolean {
    return this.leading.some((each) => each === name || this.text(each).description.of === name);
  }

  /** The kinds of warning against any of these figures, and "failures". */
  doubtsOf({ name }: ScenarioResults, ...metrics: string[]): string[] {
    const failures = this.#failures.has(name) ? ["failures"] : [];
    // What is said against a tally holds for its groups and its percentiles.
    const wholes = metrics.flatMap((each) => this.text(each).description.of ?? []);
    return [...new Set([...failures, ...this.#doubts.of(name, ...metrics, ...wholes)])];
  }

  /** Whether the doubt is so grave that these figures cannot be compared. */
  isUnsound(scenario: ScenarioResults, ...metrics: string[]): boolean {
    return this.doubtsOf(scenario, ...metrics).some(isGrave);
  }

  /** What never settles in it, if anything: "the queue of Fitters keeps growing". */
  growthIn({ name }: ScenarioResults): string | undefined {
    if (!this.#growths.has(name)) return undefined;
    const [what = "something keeps growing"] =
      /^[^]*? keeps (growing|falling)/.exec(this.#growths.get(name)!) ?? [];
    return what[0].toLowerCase() +
      what.slice(1).replace(
        /"(.*)"/,
        (_, subject) =>
          this.listed.includes(subject) ? this.text(subject).label : this.labelOfFacility(subject),
      );
  }

  neverSettles({ name }: ScenarioResults): boolean {
    return this.#growths.has(name);
  }

  /** "10 of 20 runs failed". */
  failuresOf({ name, replications }: ScenarioResults): string {
    const failed = this.#failures.get(name) ?? 0;
    if (replications.length === 0) {
      return failed === 1 ? "its run failed" : `all ${failed} runs failed`;
    }
    return `${failed} of ${failed + replications.length} runs failed`;
  }

  /** What stands beside these figures: "! never settles", or nothing. */
  markOf(scenario: ScenarioResults, ...metrics: string[]): string {
    const marks = this.doubtsOf(scenario, ...metrics)
      .map((kind) => kind === "failures" ? this.failuresOf(scenario) : markFor(kind));
    return marks.length > 0 ? `! ${marks.join("; ")}` : "";
  }
}

export function isGrave(kind: string): boolean {
  return kind === "failures" || (GRAVE as readonly string[]).includes(kind);
}

function labelOfParam(controls: Controls, name: string): string {
  return (controls && Object.hasOwn(controls, name) ? controls[name]?.label : undefined) ?? name;
}

/** A setting, without the last digits that rounding left on it. */
export function valueText(value: Params[string]): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "string" || Number.isInteger(value)) return String(value);
  return grouped(String(Number(value.toPrecision(12))));
}

/** A name that only lists parameters, such as "doctors=4", gets the labels of their controls. */
export function readableName(
  controls: Controls,
  { name, params }: { name: string; params: Params },
): string {
  const [keys, named] = [Object.keys(params), [] as string[]];
  for (let rest = `${name}, `; rest !== "";) {
    const wordsOf = (key: string) => `${describeParams({ [key]: params[key] })}, `;
    const key = keys.find((key) => rest.startsWith(wordsOf(key)));
    if (key === undefined) return name;
    named.push(key);
    rest = rest.slice(wordsOf(key).length);
  }
  if (named.every((key) => labelOfParam(controls, key) === key)) return name;
  return named.map((key) => `${labelOfParam(controls, key)} = ${valueText(params[key])}`)
    .join(" · ");
}
