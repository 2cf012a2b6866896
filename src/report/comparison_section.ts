// The log beside the model, in the report of a check.

import { area, line } from "d3-shape";
import { WEEKDAYS } from "../data/time/clock.ts";
import type { Checkup } from "../experiment/deciding/check.ts";
import type { Comparison } from "../experiment/reality/compare.ts";
import type { Course } from "../experiment/reality/course.ts";
import { comparisonNotes, comparisonTable, figuresIn } from "../experiment/reality/wording.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import { titleOf } from "../experiment/deciding/notes.ts";
import { type Chart, COLOURS, pixels, Plot } from "./chart.ts";
import { grouped } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { card, table } from "./page_parts.ts";

const [MODEL, LOG] = COLOURS;
const VERDICTS = new Map([
  ["agrees", markup`<b class="good">✓ agrees</b>`],
  ["differs", markup`<b class="bad">✗ differs</b>`],
]);
const PLAIN = new Map([["mean", "Average"], [
  "90th percentile",
  "9 in 10 are below (90th percentile)",
]]);

export function comparisonSection({ comparisons, results: { model } }: Checkup): Content {
  if (comparisons.length === 0) return undefined;
  const rows = comparisonTable(comparisons, model);
  const cards = comparisons.filter(({ mean }) => mean !== null).map((each) => {
    const text = new MetricText(model, each.metric);
    return [
      card(text.label, figuresChart(each, text)),
      each.course && card(`${text.label}, by hour of the week`, courseChart(each.course, text)),
    ];
  });
  return markup`<h2>The log beside the model</h2>
<p>A log is one run of the real system. Each band shows where a run of the model of the same length may fall: nearly always for the mean and the percentile, and 19 times in 20 for a single hour.</p>
<div class="cards pairs">${cards}</div>${
    table(
      "Observed",
      rows.map(([metric, figure]) => `${new MetricText(model, metric).label}, ${figure}`),
      ["Log", "Model", "Model's range", "Verdict"],
      (row, column) => VERDICTS.get(rows[row][column + 2]) ?? grouped(rows[row][column + 2]),
    )
  }${
    comparisonNotes(comparisons, model.timeUnit).map((note) => markup`<p class="note">${note}</p>`)
  }`;
}

function key(left: number): Content {
  return markup`<rect x="${left}" y="3" width="22" height="12" fill="${MODEL}" opacity="0.2"/>
<path d="M${left} 9h22" stroke="${MODEL}" stroke-width="1.5"/><text x="${
    left + 27
  }" y="13">model</text>
<circle cx="${left + 90}" cy="9" r="4" fill="${LOG}"/><text x="${left + 99}" y="13">log</text>`;
}

function figuresChart(comparison: Comparison, text: MetricText): Chart {
  const figures = figuresIn(comparison);
  const plot = new Plot(24, 26, 196);
  const axis = plot.xScale(
    [0, ...figures.flatMap(([, { observed, low, high }]) => [observed, low, high])].map((value) =>
      text.scale * value
    ),
    true,
  );
  const x = (value: number) => axis(text.scale * value);
  return plot.draw(
    `${text.label}, in the log and in the model`,
    plot.xAxis(axis, titleOf(text)),
    key(plot.left),
    figures.map(([name, { observed, model, low, high, agrees }], row) => {
      const y = plot.top + 48 + 80 * row;
      return markup`<text x="${plot.left + 4}" y="${y - 22}">${PLAIN.get(name)}: ${
        agrees ? "agrees" : "differs"
      }</text>
<rect x="${x(low)}" y="${y - 13}" width="${
        pixels(Math.max(x(high) - x(low), 1))
      }" height="26" fill="${MODEL}" opacity="0.2"/>
<path d="M${x(model)} ${y - 13}v26" stroke="${MODEL}" stroke-width="1.5"/>
<circle cx="${x(observed)}" cy="${y}" r="5" fill="${LOG}"/>`;
    }),
  );
}

function courseChart({ hours }: Course, text: MetricText): Chart {
  type Hour = Course["hours"][number];
  const plot = new Plot(58, 26, 196);
  const x = plot.xScale([0, 168], false);
  // A band is symmetric, and so can reach below what is possible.
  const floor = hours.every(({ observed, model }) => observed >= 0 && model >= 0) ? 0 : -Infinity;
  const lowOf = ({ low }: Hour) => Math.max(low, floor);
  const values = hours.flatMap((hour) => [hour.observed, lowOf(hour), hour.high]);
  const axis = plot.yScale([0, ...values.map((value) => text.scale * value)]);
  const y = (value: number) => axis(text.scale * value);
  // An hour that the run lacks leaves a gap.
  const stretches: Hour[][] = [];
  hours.forEach((each, at) => {
    if (hours[at - 1]?.hour !== each.hour - 1) stretches.push([]);
    stretches.at(-1)!.push(each);
  });
  const across = ({ hour }: Hour) => x(hour + 0.5);
  const band = area(across, (hour: Hour) => y(lowOf(hour)), ({ high }: Hour) => y(high));
  const curve = (stretch: Hour[], of: "model" | "observed", colour: string) =>
    markup`<path d="${
      line(across, (each: Hour) => y(each[of]))(stretch) ?? ""
    }" fill="none" stroke="${colour}" stroke-width="1.3" stroke-linejoin="round"${
      of === "observed" && markup` stroke-dasharray="3 1.5"`
    }/>`;
  return plot.draw(
    `${text.label} by hour of the week, in the log and in the model`,
    plot.yAxis(axis, titleOf(text)),
    plot.xAxis(x, "Hour of the week", WEEKDAYS.map((day, at) => [24 * at + 12, day])),
    key(plot.left),
    stretches.map((stretch) => [
      markup`<path d="${band(stretch) ?? ""}" fill="${MODEL}" opacity="0.2"/>`,
      curve(stretch, "model", MODEL),
      curve(stretch, "observed", LOG),
    ]),
  );
}
