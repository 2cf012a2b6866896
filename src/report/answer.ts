// The few plain sentences that a report opens with.

import type { ScenarioResults } from "../experiment/results/results.ts";
import { rankedFor, swingOf } from "../experiment/results/sensitivity.ts";
import { judge } from "./figure_cell.ts";
import { amountOf, directionOf, likelyOf, rangeOf, targetOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { isClear, type Ranking } from "./ranking.ts";
import type { ResultsView } from "./results_view.ts";
import { answerBox, bold, counted, listOf, term } from "./sentences.ts";

/** More changes than this go unread. */
const MOST_TOLD = 5;

export function answerOf(view: ResultsView): Content {
  const { scenarios, ranking } = view;
  const answer = new Answer(view, ranking);
  if (scenarios.every(({ replications }) => replications.length === 0)) {
    return answerBox([markup`${bold("There are no figures:")} no run came to its end.`]);
  }
  const paragraphs = scenarios.length === 1
    ? answer.ofOne(scenarios[0])
    : ranking.isRanked
    ? answer.ofRanked()
    : answer.ofUnranked();
  const isOnce = scenarios.every(({ replications }) => replications.length <= 1);
  return answerBox([
    ...paragraphs,
    answer.mostMoving(),
    isOnce && "This rests on a single run, so nothing says how much of it is chance.",
  ]);
}

class Answer {
  constructor(readonly view: ResultsView, readonly ranking: Ranking) {}

  ofOne(scenario: ScenarioResults): Content[] {
    const { view, ranking, ranking: { targets } } = this;
    const standing = ranking.standingOf(scenario);
    const others = view.leading.filter((name) => !targets.includes(name)).slice(0, 3)
      .map((name) => [this.#figure(scenario, name), ". "]);
    if (standing === "doubtful" && view.isUnsound(scenario, ...view.leading)) {
      return [markup`${bold("Do not rely on these figures.")} The reason is just below.`];
    }
    if (view.leading.length === 0) return ["The model measures nothing."];
    if (targets.length === 0) return [others[0], others.slice(1)];
    const [is, its] = targets.length > 1 ? ["are", "The targets"] : ["is", "The target"];
    const verdict = {
      meets: `${its} ${is} met.`,
      close: `It is too close to tell whether ${its.toLowerCase()} ${is} met.`,
      misses: `${targets.length > 1 ? "A target" : its} is missed.`,
      doubtful: "A figure that has a target was never measured.",
    }[standing];
    return [[bold(verdict), " ", this.#onTargets(scenario)], others];
  }

  ofRanked(): Content[] {
    const { view: { scenarios, results }, ranking, ranking: { best, ordered: [first] } } = this;
    const doubtful = ranking.those("doubtful");
    if (doubtful.length === scenarios.length) {
      return [
        markup`${bold("No option can be called the best:")} the figures of each are in doubt.`,
        this.#growths(doubtful),
      ];
    }
    const unexplained = doubtful.filter((each) => !this.view.neverSettles(each));
    const [baseline, runnerUp] = [scenarios[0], ranking.those("meets")[1]];
    // The first of a sweep is only a corner of it.
    const hasBaseline = !results.swept && ranking.standingOf(baseline) !== "doubtful";
    return [
      this.#verdict(),
      ranking.targets.length > 0 && [
        best
          ? ["With it, ", this.#onTargets(best)]
          : [this.#name(first), ": ", this.#onTargets(first)],
        this.#standings(),
      ],
      best && [runnerUp && this.#lead(best, runnerUp), this.#nearMiss(best)],
      hasBaseline && first !== baseline && this.#changes(first, baseline),
      this.#growths(doubtful),
      unexplained.length > 0 &&
      markup`Left out, as ${
        unexplained.length > 1 ? "their" : "its"
      } figures are in doubt or missing: ${this.#names(unexplained)}.`,
    ];
  }

  ofUnranked(): Content[] {
    const { view, view: { scenarios: [baseline, ...others], results, leading: [name] } } = this;
    const sound = this.ranking.those("meets");
    const none = "The model does not say which way is better, so no option is named the best.";
    if (!results.swept && others.length <= 3 && sound.includes(baseline)) {
      return [
        ...others.filter((each) => sound.includes(each))
          .map((each) => this.#changes(each, baseline)),
        none,
      ];
    }
    const sorted = sound.filter(({ metrics }) => metrics[name]?.mean != null)
      .sort((a, b) => a.metrics[name].mean! - b.metrics[name].mean!);
    if (sorted.length < 2) return ["Too few options have sound figures to be compared."];
    if (sorted[0].metrics[name].mean === sorted.at(-1)!.metrics[name].mean) {
      return [[this.#figure(sorted[0], name), " with every option."], none];
    }
    const [low, high] = [sorted[0], sorted.at(-1)!].map((each) =>
      markup`${amountOf(view.text(name), each.metrics[name])}, with ${this.#name(each)}`
    );
    return [markup`${this.#label(name)} runs from ${low}, to ${high}.`, none];
  }

  mostMoving(): Content {
    const { view, view: { results: { sensitivity, headline: [name] = [] } } } = this;
    const [most] = sensitivity && name !== undefined ? rankedFor(sensitivity, name) : [];
    if (most === undefined || swingOf(most, name) === 0) return undefined;
    const swing = { mean: swingOf(most, name), halfWidth: swingOf(most, name) / 10 };
    return markup`Of what was varied, ${bold(view.labelOf(most.name))} moves ${
      this.#label(name)
    } most: by about ${amountOf(view.text(name), swing, true)} from one end to the other.`;
  }

  #verdict(): Content {
    const { view, ranking, ranking: { best, goal, targets } } = this;
    const [meeting, { length }] = [ranking.those("meets"), view.scenarios];
    const those = targets.length > 1 ? "the targets" : "the target";
    if (meeting.length === 0) {
      const isClose = ranking.those("close").length > 0;
      return markup`${
        bold(`None of the ${length} options ${isClose ? "is sure to meet" : "meets"} ${those}.`)
      } ${this.#name(ranking.ordered[0])} ${isClose ? "may meet" : "comes closest to"} ${
        targets.length > 1 ? "them" : "it"
      }.`;
    }
    if (targets.length > 0 && meeting.length === 1) {
      return markup`${this.#name(meeting[0])} is the only option that ${
        ranking.those("close").length > 0 ? "is sure to meet" : "meets"
      } ${those}.${best && !targets.includes(goal!) && markup` ${this.#figure(best, goal!)}.`}`;
    }
    if (!best) return markup`${this.#names(meeting)} meet ${those}.`;
    const text = view.text(goal!);
    const figure = markup`the ${directionOf(text) > 0 ? "highest" : "lowest"} ${
      this.#label(goal!)
    }: ${amountOf(text, best.metrics[goal!])}`;
    if (meeting.length === 1) {
      return markup`${this.#name(best)} is the only option with sound figures. ${
        this.#figure(best, goal!)
      }.`;
    }
    const gap = ranking.gap(best, meeting[1], goal!);
    const is = isClear(gap) ? "is" : gap.mean === 0 && !gap.halfWidth ? "ties for" : "looks";
    return targets.length > 0
      ? markup`${
        this.#name(best)
      } ${is} the best. Of the ${meeting.length} options that meet ${those}, it has ${figure}.`
      : markup`${this.#name(best)} ${is} the best, in that it has ${figure}.`;
  }

  #onTargets(scenario: ScenarioResults): Content {
    const { view, ranking: { targets } } = this;
    const isMet = (name: string) => +(view.verdictOf(scenario, name) === "met");
    const told = targets.toSorted((a, b) => isMet(a) - isMet(b)).slice(0, 3);
    return [
      told.map((name) =>
        markup`${this.#figure(scenario, name)}, against a target of ${targetOf(view.text(name))}. `
      ),
      told.length < targets.length && `The table has the other ${targets.length - told.length}. `,
    ];
  }

  #standings(): Content {
    const { ranking, view, view: { scenarios } } = this;
    // A longer run would only take these further from the target.
    const overloaded = ranking.those("doubtful").filter((each) =>
      view.neverSettles(each) &&
      ranking.targets.some((name) => view.verdictOf(each, name) === "missed")
    );
    const words = { meets: "On target", close: "Too close to tell", misses: "Off target" };
    return Object.entries(words).map(([standing, word]) => {
      const those = [
        ...ranking.those(standing as keyof typeof words),
        ...standing === "misses" ? overloaded : [],
      ];
      return those.length > 0 && !(standing === "meets" && (those.length === 1 || !ranking.best)) &&
        markup`${word}: ${
          scenarios.length > 6 ? counted(those.length, "option") : this.#names(those, 6)
        }. `;
    });
  }

  /** A sentence for each thing that keeps growing, with the options in which it does. */
  #growths(scenarios: ScenarioResults[]): Content {
    const growths = scenarios.map((each) => this.view.growthIn(each));
    return [...new Set(growths)].map((growth) => {
      if (growth === undefined) return undefined;
      const those = scenarios.filter((_, at) => growths[at] === growth);
      const isQueue = /^the (queue|number of jobs) /.test(growth);
      return markup`${this.#names(those)} ${
        isQueue ? "cannot keep up" : those.length > 1 ? "never settle" : "never settles"
      }: ${growth}. `;
    });
  }

  /** By how much it beats the next, and how sure that is. */
  #lead(best: ScenarioResults, next: ScenarioResults): Content {
    const { view, ranking, ranking: { goal } } = this;
    const [text, gap] = [view.text(goal!), ranking.gap(best, next, goal!)];
    if (gap.mean === null) return undefined;
    const size = amountOf(text, { ...gap, mean: Math.abs(gap.mean) }, true);
    const by = markup`The next best, ${this.#name(next)}, is ${size} ${
      gap.mean < 0 ? "higher" : "lower"
    }`;
    if (gap.mean === 0 && !gap.halfWidth) {
      return markup`${this.#name(next)} has just the same ${this.#label(goal!)}. `;
    }
    if (!gap.halfWidth) return [by, ". "];
    if (!isClear(gap)) {
      const rivals = ranking.those("meets").slice(2)
        .filter((each) => !isClear(ranking.gap(best, each, goal!))).length;
      return markup`${by}, but that could be chance${
        rivals > 0 && `, and so could its lead over ${counted(rivals, "other")}`
      }. More runs would tell. `;
    }
    const isOpen = gap.overall && gap.overall.low < 0 && gap.overall.high > 0;
    return markup`${by}, which is more than chance would explain. ${
      isOpen && "But the model rests on too little data to be sure of it. "
    }`;
  }

  #nearMiss(best: ScenarioResults): Content {
    const { view, ranking, ranking: { goal } } = this;
    const [rival] = ranking.those("close");
    const text = view.text(goal!);
    if (!rival || judge(text, ranking.gap(rival, best, goal!).mean ?? 0) !== "better") return;
    return markup`${this.#name(rival)} would do better, at ${
      amountOf(text, rival.metrics[goal!])
    }, but may miss a target.`;
  }

  #changes(scenario: ScenarioResults, baseline: ScenarioResults): Content {
    const { view, ranking } = this;
    const gaps = view.leading.map((name) => [name, ranking.gap(scenario, baseline, name)] as const);
    const clear = gaps.filter(([, gap]) => gap.halfWidth === null ? gap.mean : isClear(gap));
    const against = markup`Against ${this.#name(baseline)}, `;
    if (clear.length === 0) {
      return markup`${against}${this.#name(scenario)} shows no clear difference.`;
    }
    const parts = clear.map(([name, gap]) => {
      const [text, mean] = [view.text(name), gap.mean!];
      const judged = judge(text, mean);
      return markup`${this.#label(name)}: ${
        amountOf(text, { ...gap, mean: Math.abs(mean) }, true)
      } ${mean > 0 ? "higher" : "lower"}${
        judged && markup` (<span class="${judged === "better" ? "good" : "bad"}">${judged}</span>)`
      }`;
    });
    const rest = parts.length - MOST_TOLD;
    const items = [
      ...parts.slice(0, MOST_TOLD),
      ...rest > 0 ? [`and ${rest} more in the table`] : [],
    ];
    return markup`${against}${this.#name(scenario)} has: ${
      items.map((item) => markup`<span class="item">${item}</span> `)
    }`;
  }

  /** "Wait is 3.2 minutes (very likely 3.0 to 3.4)". */
  #figure(scenario: ScenarioResults, name: string): Content {
    const [text, metric] = [this.view.text(name), scenario.metrics[name]];
    if (metric.mean === null) return markup`${this.#label(name)} was never measured`;
    const range = rangeOf(metric) && likelyOf(text, metric, this.view.limitsOf(scenario, name));
    return markup`${this.#label(name)} is ${amountOf(text, metric)}${range && ` (${range})`}`;
  }

  #label(name: string): Content {
    return term(this.view.text(name).label);
  }

  #name(scenario: ScenarioResults): Content {
    return bold(this.view.nameOf(scenario));
  }

  #names(scenarios: ScenarioResults[], most?: number): Content {
    const names = scenarios.map((each) => this.view.nameOf(each));
    return listOf(names.map(bold), most, names.some((name) => name.includes(",")) ? "; " : ", ");
  }
}
