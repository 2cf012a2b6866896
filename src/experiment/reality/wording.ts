// A comparison with a log, in words.

import { show } from "../../checks/text.ts";
import { MetricText } from "../results/figure_text.ts";
import type { Results } from "../results/results.ts";
import { type BareWarning, roughly } from "../shared/warning.ts";
import type { ComparedFigure, Comparison } from "./compare.ts";

type Described = Results["model"];

/** Writes a metric's figures to three digits, with its unit. */
function writerOf(described: Described, metric: string): (value: number) => string {
  const text = new MetricText(described, metric);
  return (value) => text.value(Number(roughly(value * text.scale)) / text.scale);
}

export function figuresIn({ mean, p90 }: Comparison): [name: string, figure: ComparedFigure][] {
  return mean && p90 ? [["mean", mean], ["90th percentile", p90]] : [];
}

export function differs(comparison: Comparison): boolean {
  return comparison.mean === null || comparison.course?.agrees === false ||
    figuresIn(comparison).some(([, { agrees }]) => !agrees);
}

export function mismatchOf(comparison: Comparison, described: Described): BareWarning[] {
  if (!differs(comparison)) return [];
  const { metric, count, course, period } = comparison;
  const write = writerOf(described, metric);
  const facts = figuresIn(comparison).filter(([, { agrees }]) => !agrees)
    .map(([name, { observed, low, high }]) =>
      `its ${name} is ${write(observed)}, where the model gives ${write(low)} to ${write(high)}`
    );
  if (course?.worst) {
    const { when, observed, model } = course.worst;
    facts.push(`${when} it has ${write(observed)}, where the model has ${write(model)}`);
  }
  if (comparison.mean === null) {
    facts.push(`it has ${count} ${period ? "stays" : "values"}, and most replications have none`);
  }
  return [{
    kind: "mismatch",
    metrics: [metric],
    message: `The model does not reproduce the log of ${show(metric)}: ${facts.join("; ")}. ` +
      "Make sure that both count the same thing in the same unit. Then look for what the model " +
      "leaves out, such as busy days, breaks or long stays, before you decide anything by it.",
  }];
}

export function describeReality(comparisons: Comparison[], hasLogs: boolean): string {
  if (!hasLogs) return "Not compared with reality: put logged values in the model's observed.";
  if (comparisons.length === 0) return "Not compared: the model did not run.";
  const [failed, { length }] = [comparisons.filter(differs).length, comparisons];
  if (length === 1) return `The log is ${failed > 0 ? "outside" : "within"} the model's range.`;
  return failed > 0
    ? `Of ${length} logs, ${failed} ${failed > 1 ? "are" : "is"} outside the model's range.`
    : `${length === 2 ? "Both" : `All ${length}`} logs are within the model's range.`;
}

export const COMPARISON_HEAD = ["observed", "figure", "log", "model", "model's range", ""];

export function comparisonTable(comparisons: Comparison[], described: Described): string[][] {
  const verdict = (agrees: boolean) => agrees ? "agrees" : "differs";
  return comparisons.flatMap((each) => {
    const write = writerOf(described, each.metric);
    const rows = figuresIn(each).map(([name, { observed, model, low, high, agrees }]) => [
      name,
      write(observed),
      write(model),
      `${write(low)} to ${write(high)}`,
      verdict(agrees),
    ]);
    if (each.course) rows.push(["by hour of the week", "", "", "", verdict(each.course.agrees)]);
    if (rows.length === 0) rows.push(["mean", "", "no data", "", verdict(false)]);
    return rows.map((row) => [each.metric, ...row]);
  });
}

/** What the table rests on, and what it leaves out. */
export function comparisonNotes(comparisons: Comparison[], timeUnit: string): string[] {
  return comparisons.map(({ metric, count, period, paths, pathLength, course, mean }) => {
    const log = period
      ? `${count} stays, over ${
        roughly(period.to - period.from)
      } ${timeUnit} without the log's ends`
      : `${count} values`;
    if (mean === null) return `${metric}: ${log}.`;
    const length = pathLength > 0.9
      ? "of that length"
      : `only ${
        roughly(100 * pathLength)
      }% as long, which widens the range; use a longer --duration`;
    const hours = course?.hours.length ?? 0;
    const byHour = !period || hours === 168
      ? ""
      : hours > 0
      ? ` The run has only ${hours} hours of the week.`
      : " Not compared by hour: that takes a week of log, a day of run and a timeUnit.";
    return `${metric}: ${log}, against ${paths} runs of the model ${length}.${byHour}`;
  });
}
