// What the data's uncertainty adds to the answer, and what moves it most.
import { describeUncertainty, uncertaintyRows } from "../experiment/results/input_wording.ts";
import { ONE_AT_A_TIME, sensitivityRows, whatHelps } from "../experiment/results/input_wording.ts";
import { metricAt, rankedFor, settingOf, swingOf } from "../experiment/results/sensitivity.ts";
import { type Chart, COLOURS, DOUBT, HALO, INK, pixels, Plot, shorten, WIDTH } from "./chart.ts";
import { markFor } from "./doubt_words.ts";
import { shortNumbers } from "./fault_words.ts";
import { judge } from "./figure_cell.ts";
import { amountOf, boundsOf, directionOf, measureOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { byScenario, doubtNotes } from "./metric_charts.ts";
import { card, cards, folded, table } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { listOf, term } from "./sentences.ts";

const ROW = 60;

export function inputSections(view: ResultsView): Content {
  const { inputUncertainty, sensitivity } = view.results;
  return [inputUncertainty && uncertaintySection(view), sensitivity && sensitivitySection(view)];
}

function tableOf([head, ...rows]: string[][], nameOf: (name: string) => string): Content {
  const [corner, ...columns] = head.map((text) => text[0].toUpperCase() + text.slice(1));
  return table(corner, rows.map(([name]) => nameOf(name)), columns, (row, at) => rows[row][at + 1]);
}

function uncertaintySection(view: ResultsView): Content {
  const { results, scenarios: [{ metrics }] } = view;
  const open = view.leading.filter((name) =>
    metrics[name].overall && metrics[name].overall.high > metrics[name].overall.low
  );
  return [
    markup`<h2>How far the data can be trusted</h2>
<p>The model was fitted to a limited amount of data, and other data would have given somewhat other figures. In each chart of averages, the pale band allows for that too, and the thin bar only for chance in the runs. ${
      adviceOn(view, open[0])
    }</p>`,
    // With several scenarios, the charts at the top have the bands.
    view.scenarios.length === 1 && cards(open.map((name) => byScenario(view, name))),
    folded("The ranges, in figures", [
      markup`<p>${describeUncertainty(results)}:</p>`,
      tableOf(uncertaintyRows(results), (name) => view.text(name).label),
    ]),
  ];
}

function adviceOn(view: ResultsView, name: string | undefined): Content {
  const { unused } = view.results.inputUncertainty!;
  if (unused) {
    return markup`The model did not use the draws of ${
      term(unused.join(", "))
    }, so the bands leave those out.`;
  }
  if (name === undefined) return "Here, neither leaves any doubt.";
  const { inputShare, mostFrom } = view.scenarios[0].metrics[name].overall!;
  return markup`For ${term(view.text(name).label)}, ${
    Math.round(100 * inputShare)
  }% of the doubt comes from the data${
    mostFrom && markup`, most of all that on ${term(mostFrom)}`
  }. So ${whatHelps(inputShare, "runs")}.`;
}

function sensitivitySection(view: ResultsView): Content {
  const { results, results: { headline = [], sensitivity }, scenarios: [first, second] } = view;
  const moving = headline.filter((name) => sensitivity!.some((each) => swingOf(each, name) > 0));
  const charts = moving.map((name) => {
    const text = view.text(name);
    return card(text.label, tornadoChart(view, name), [
      markup`<small>From ${amountOf(text, first.metrics[name])}</small>`,
      doubtNotes(view, [first], name),
    ]);
  });
  return [
    markup`<h2>What matters most</h2>
<p>Each bar shows where a figure${
      second && ` of ${view.nameOf(first)}`
    } goes if one thing is lower or higher, and all else stays. The longest come first. A pale bar could be chance.${
      moving.length < headline.length &&
      markup` Nothing moved ${
        listOf(
          headline.filter((name) => !moving.includes(name)).map((name) =>
            term(view.text(name).label)
          ),
        )
      }.`
    }</p>`,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
    folded("The changes, in figures", [
      headline.map((name) => [
        markup`<h3>${view.text(name).label}</h3>`,
        tableOf(sensitivityRows(results, name), (varied) => view.labelOf(varied)),
      ]),
      markup`<p>${ONE_AT_A_TIME}</p>`,
    ]),
  ];
}

/** Two bars for each thing that was varied, with the widest swing on top. */
function tornadoChart(view: ResultsView, name: string): Chart {
  const text = view.text(name);
  const base = text.scale * (view.scenarios[0].metrics[name].mean ?? 0);
  const rows = rankedFor(view.results.sensitivity!, name).map((varied) => ({
    label: varied.of === "parameter" ? view.labelOf(varied.name) : varied.name,
    bars: [varied.down, varied.up].map((end, side) => {
      const difference = metricAt(end, name)?.difference;
      const doubt = end.doubts?.find(({ metrics }) => metrics.includes(name))?.kind ??
        (difference && end.problem && "failures");
      const judged = difference?.significant && !doubt && judge(text, difference.mean!);
      const note = !difference ? "not run" : doubt ? `! ${markFor(doubt)}` : judged;
      return {
        ...{ setting: shortNumbers(settingOf(varied, end)), note, doubt },
        reach: base + text.scale * (difference?.mean ?? 0),
        colour: COLOURS[
          directionOf(text) === 0 ? side : +(judge(text, difference?.mean ?? 0) === "worse")
        ],
        isClear: difference?.significant,
      };
    }),
  }));
  const targets = boundsOf(text);
  const top = targets.length > 0 ? 18 : 4;
  const plot = new Plot(16, top, top + ROW * rows.length + 4);
  const reaches = [base, ...targets, ...rows.flatMap(({ bars }) => bars.map(({ reach }) => reach))];
  const x = plot.xScale(reaches, true);
  const drawn = rows.map(({ label, bars }, row) => {
    const top = plot.top + row * ROW;
    return [
      markup`<text x="${plot.left + 2}" y="${top + 15}" font-weight="600" ${HALO}>${
        shorten(label, 48)
      }</text>`,
      bars.map(({ setting, note, doubt, reach, colour, isClear }, side) => {
        const y = top + 21 + 17 * side;
        const [left, right] = [Math.min(x(base), x(reach)), Math.max(x(base), x(reach))];
        // Its words stand beside the bar, on the side with more room.
        const isLeft = left - plot.left > plot.right - right;
        const words = `${setting}${note ? `: ${note}` : ""}`;
        const width = 6.6 * words.length;
        const start = isLeft ? left - 4 - width : right + 4;
        const isSqueezed = start < 2 || start + width > WIDTH - 2;
        const at = isSqueezed ? isLeft ? 2 : WIDTH - 2 : isLeft ? left - 4 : right + 4;
        return markup`<rect x="${left}" y="${y}" width="${
          pixels(right - left)
        }" height="15" fill="${colour}" opacity="${isClear ? 1 : 0.35}"/><text x="${
          pixels(at)
        }" y="${y + 12}" text-anchor="${isLeft !== isSqueezed ? "end" : "start"}"${
          doubt && markup` fill="${DOUBT}"`
        } ${HALO}>${words}</text>`;
      }),
    ];
  });
  return plot.draw(
    `Tornado chart of what moves ${text.label}`,
    plot.xAxis(x, measureOf(text)),
    plot.uprights(targets.map(x), "target"),
    markup`<path d="M${x(base)} ${plot.top}V${plot.bottom}" stroke="${INK}"/>`,
    drawn,
  );
}
