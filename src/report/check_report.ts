import { line } from "d3-shape";
import type { Checkup } from "../experiment/deciding/check.ts";
import { describeVerdict, findingsOf, needsOf } from "../experiment/deciding/format_check.ts";
import { titleOf } from "../experiment/deciding/notes.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import type { Settling } from "../experiment/deciding/warm_up.ts";
import { differs } from "../experiment/reality/wording.ts";
import { plainWarnings, warningsInFull } from "./caveats.ts";
import { type Chart, COLOURS, INK, pixels, Plot } from "./chart.ts";
import { comparisonSection } from "./comparison_section.ts";
import { marksOf } from "./doubt_words.ts";
import { doubtNote } from "./figure_cell.ts";
import { grouped } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { card, repeatable, runPage, table } from "./page_parts.ts";
import { describeRoughly, describeRuns } from "./run_words.ts";
import { answerBox, bold, counted, listOf, term } from "./sentences.ts";

const MOST_CHARTS = 12;

/** What `tickless check` found, on one page. */
export function checkReport(checkup: Checkup, command: string): string {
  const { results, warnings } = checkup;
  const needs = needsOf(checkup);
  const { headline: leading = [], model } = results;
  const labelOf = (name: string) => new MetricText(model, name).label;
  return runPage(
    {
      model,
      subtitle: `A check of the model, on ${describeRuns(results)}.`,
      answer: answerOf(checkup),
      caveats: plainWarnings(warnings, 1, { nameOf: String, labelOf, leading }),
    },
    [
      comparisonSection(checkup),
      markup`<h2>What was checked</h2>
<dl>${
        findingsOf(checkup).map(([part, finding]) => markup`<dt>${part}</dt><dd>${finding}</dd>`)
      }</dl>`,
      warningsInFull(warnings, 1),
      warmUpSection(checkup),
      needs.length > 0 && [
        markup`<h2>Replications</h2><p>How many would make each interval this share of its mean. It is a rough figure: <b>run --precision</b> goes on until it holds.</p>`,
        table(
          "Metric",
          needs.map(({ text }) => text.label),
          ["Mean", "Precision", "Replications needed"],
          (row, column) => {
            const { text, estimate, doubts, precision, count } = needs[row];
            const mean = estimate
              ? [grouped(text.estimate(estimate)), doubtNote(marksOf(doubts))]
              : "no such metric";
            return [mean, precision, count][column];
          },
        ),
      ],
      markup`<h2>How it was run</h2>`,
      repeatable(results.seed, results.tickless, command),
    ],
  );
}

function answerOf(checkup: Checkup): Content {
  const { warnings, interrupted, comparisons, results: { model } } = checkup;
  const [off, like] = [true, false].map((is) =>
    comparisons.filter((each) => differs(each) === is)
      .map(({ metric }) => term(new MetricText(model, metric).label))
  );
  const verdict = interrupted || warnings.length === 0
    ? describeVerdict(checkup)
    : `The check found ${counted(warnings.length, "reason")} for doubt. Settle ${
      warnings.length > 1 ? "them" : "it"
    } before you decide by this model.`;
  return answerBox([
    bold(verdict),
    comparisons.length === 0
      ? "The model was not compared with what really happened, so nothing here shows that it is true to life."
      : [
        off.length > 0 && markup`The model does not match the real log on ${listOf(off)}. `,
        like.length > 0 &&
        markup`The real log looks like one more run of the model on ${listOf(like)}.`,
      ],
  ]);
}

function warmUpSection(
  { metrics, warmUp, cycle, results: { model, headline = [] } }: Checkup,
): Content {
  if (metrics.length === 0) return undefined;
  const leads = ({ metric }: Settling) =>
    +headline.some((name) => name === metric || name.startsWith(`${metric}.`));
  const moving = metrics.filter(({ points }) => points.some(({ mean }) => mean));
  const slowest = moving.toSorted((a, b) =>
    leads(b) - leads(a) || +b.isTooSlow - +a.isTooSlow || (b.cut ?? Infinity) - (a.cut ?? Infinity)
  );
  const cards = slowest.slice(0, MOST_CHARTS).map((each) =>
    [each, new MetricText(model, each.metric)] as const
  ).map(([each, text]) =>
    card(
      `${text.label}: ${
        each.isTooSlow
          ? "too short to tell"
          : each.cut === null
          ? "does not settle"
          : each.cut === 0
          ? "settled from the start"
          : `settled after ${describeRoughly(each.cut, model.timeUnit)}`
      }`,
      settlingChart(each, text, warmUp, model.warmUp, `Time (${model.timeUnit})`),
    )
  );
  return markup`<h2>Warm-up</h2>
<p>A run starts empty, and takes a while to become typical. Each line is a mean over the replications, and the headline comes first, then the slowest to settle.${
    metrics.length > cards.length &&
    ` ${metrics.length - cards.length} more were judged, and are not drawn.`
  }${cycle !== undefined && " The dots are means over whole cycles."}${
    Boolean(warmUp) && " The advised warm-up is shaded."
  }${model.warmUp > 0 && " The dashed line ends the model's own."} A counter is shown as a rate.</p>
<div class="cards">${cards}</div>`;
}

function settlingChart(
  { points, batches }: Settling,
  text: MetricText,
  advice: number | null,
  own: number,
  xLabel: string,
): Chart {
  type Point = Settling["points"][number];
  const plot = new Plot(58, 10, 180);
  const x = plot.xScale([0, ...points.map(({ time }) => time)], false);
  const axis = plot.yScale([0, ...points.map(({ mean }) => text.scale * mean)]);
  const y = (mean: number) => axis(text.scale * mean);
  const upTo = (time: number) => Math.min(x(time), plot.right);
  const path = line((each: Point) => x(each.time), (each: Point) => y(each.mean))(points);
  return plot.draw(
    `${text.label} over time`,
    Boolean(advice) &&
      markup`<rect x="${plot.left}" y="10" width="${
        pixels(upTo(advice!) - plot.left)
      }" height="170" fill="#e9ecef"/>`,
    plot.yAxis(axis, titleOf(text)),
    plot.xAxis(x, xLabel),
    markup`<path d="${path ?? ""}" fill="none" stroke="${
      COLOURS[0]
    }" stroke-width="1.3" stroke-linejoin="round"/>`,
    batches.map(({ time, mean }) =>
      markup`<circle cx="${x(time)}" cy="${y(mean)}" r="${batches.length > 30 ? 1.5 : 3.5}" fill="${
        COLOURS[1]
      }"/>`
    ),
    own > 0 && markup`<path d="M${upTo(own)} 10V180" stroke="${INK}" stroke-dasharray="5 3"/>`,
  );
}
