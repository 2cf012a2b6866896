// How a check is put into words, for the terminal and the report alike.

import { abridge, escapeControls, show } from "../../checks/text.ts";
import { Doubts } from "../results/doubts.ts";
import { MetricText } from "../results/figure_text.ts";
import { alignColumns } from "../results/text_table.ts";
import { describeRun, describeWarnings } from "../results/wording.ts";
import type { Warning } from "../shared/warning.ts";
import type { Checkup } from "./check.ts";
import { noteOf } from "./notes.ts";
import {
  COMPARISON_HEAD,
  comparisonNotes,
  comparisonTable,
  describeReality,
} from "../reality/wording.ts";

export function describeVerdict({ warnings: { length }, interrupted }: Checkup): string {
  if (interrupted) return "Interrupted: the check is incomplete.";
  return length === 0 ? "No fault was found." : `${length} warning${length === 1 ? "" : "s"}.`;
}

/** What each part of the check found. */
export function findingsOf(checkup: Checkup): [part: string, finding: string][] {
  const has = (kind: Warning["kind"]) => checkup.warnings.some((each) => each.kind === kind);
  return [
    [
      "Debug mode",
      has("debug")
        ? "Found a mistake."
        : checkup.wasDebugged
        ? "Found nothing, in one replication."
        : "Did not finish.",
    ],
    [
      "Repeatable",
      has("unrepeatable")
        ? "No."
        : !checkup.wasRepeated
        ? "Not shown."
        : "Yes: a replication gave the same figures twice.",
    ],
    ["Warm-up", describeAdvice(checkup, has("warm-up"))],
    ...checkup.wasRepeated && !checkup.hasWatches
      ? [["Queues", "Not looked at: the model passes none to stats.watch."] as [string, string]]
      : [],
    ["Reality", describeReality(checkup.comparisons, checkup.hasLogs)],
  ];
}

function describeAdvice(checkup: Checkup, isWarned: boolean): string {
  const { warmUp, cycle, endsByItself, results: { model } } = checkup;
  if (!checkup.steadyState) return "Not judged: the model has a fixed horizon.";
  if (warmUp === null && !isWarned) {
    return checkup.isSpoilt ? "Not judged: mend the mistake first." : "Not judged.";
  }
  if (warmUp === null) {
    const isShort = checkup.metrics.some(({ isTooSlow }) => isTooSlow) &&
      !checkup.warnings.some(({ kind }) => kind === "unstable");
    return isShort ? "Too short to tell." : "None can be advised: it does not settle.";
  }
  if (endsByItself) return "None is needed: the model runs until nothing is left to happen.";
  if (checkup.metrics.length === 0) {
    return "Not judged: it has no tally, level, counter or watch to follow.";
  }
  const own = isWarned
    ? "is too short"
    : model.warmUp >= warmUp
    ? "is enough"
    : "left no clear bias";
  const unfollowed = abridge(checkup.unfollowed, 3, show).join(", ");
  return `${warmUp} ${model.timeUnit} advised, by MSER${
    cycle ? ` over its cycle of ${cycle}` : "-5"
  }. ` +
    `The model's ${model.warmUp} ${own}.` +
    (checkup.skipsHolidays ? " Cycles with a closed day were left out." : "") +
    (checkup.leftOut > 0
      ? ` It followed ${checkup.metrics.length} series, the headline's among them, and left out ` +
        `${checkup.leftOut}; name any of those in --metrics.`
      : "") +
    (unfollowed && ` Not followed, as a stats.metric has no course: ${unfollowed}.`);
}

/** For each headline metric: its estimate, the doubts about it, and the replications that it needs. */
export function needsOf({ needs, results, warnings }: Checkup) {
  const [{ name, metrics }] = results.scenarios;
  const doubts = new Doubts({ ...results, warnings });
  return needs.map(({ metric, precision, count }) => {
    const estimate = Object.hasOwn(metrics, metric) ? metrics[metric] : undefined;
    return {
      metric,
      text: new MetricText(results.model, metric),
      estimate,
      doubts: doubts.of(name, metric),
      precision: `${Number((100 * precision).toPrecision(12))}%`,
      count: String(count ?? (estimate?.halfWidth === 0 ? "never varied" : "unknown")),
    };
  });
}

function needsTable(checkup: Checkup): string[] {
  const rows = needsOf(checkup).map(({ metric, text, estimate, doubts, precision, count }) => [
    metric,
    ...estimate ? text.cells(estimate) : ["no such metric", ""],
    text.unit,
    precision,
    count,
    noteOf(text, doubts, estimate),
  ]);
  const head = ["metric", "mean", "± 95%", "", "precision", "replications needed", ""];
  return alignColumns([head, ...rows], (at) => at === 1 || at > 3, true);
}

export function formatCheck(checkup: Checkup): string {
  const { results, warnings, needs, comparisons } = checkup;
  return [
    `${results.model.name}: checked on ${describeRun(results)}`,
    "",
    ...alignColumns(findingsOf(checkup), () => false),
    ...comparisons.length > 0
      ? [
        "",
        ...alignColumns([COMPARISON_HEAD, ...comparisonTable(comparisons, results.model)], (at) =>
          at === 2 || at === 3),
        ...comparisonNotes(comparisons, results.model.timeUnit).map((note) =>
          `  ${note}`
        ),
      ]
      : [],
    ...needs.length > 0 ? ["", ...needsTable(checkup)] : [],
    "",
    ...describeWarnings(warnings, 1),
    describeVerdict(checkup),
  ].map(escapeControls).join("\n");
}
