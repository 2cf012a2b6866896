// What the data's uncertainty adds to the answer, and what moves it most.
import { MetricText } from "../experiment/results/figure_text.ts";
import {
  adviceOn,
  describeUncertainty,
  ONE_AT_A_TIME,
} from "../experiment/results/input_wording.ts";
import { sensitivityRows, uncertaintyRows } from "../experiment/results/input_wording.ts";
import type { Results } from "../experiment/results/results.ts";
import { metricAt, rankedFor, settingOf } from "../experiment/results/sensitivity.ts";
import { type Chart, COLOURS, INK, pixels, Plot, shorten } from "./chart.ts";
import { type Content, markup } from "./markup.ts";
import { card, folded, table } from "./page_parts.ts";

const ROW = 40;

export function inputSections(results: Results): Content {
  return [
    results.inputUncertainty && uncertaintySection(results),
    results.sensitivity && sensitivitySection(results),
  ];
}

function tableOf([head, ...rows]: string[][], nameOf = (name: string) => name): Content {
  const [corner, ...columns] = head.map((text) => text[0].toUpperCase() + text.slice(1));
  return table(corner, rows.map(([name]) => nameOf(name)), columns, (row, at) => rows[row][at + 1]);
}

function uncertaintySection(results: Results): Content {
  return markup`<h2>How far the data can be trusted</h2>
<p>The intervals above cover only the noise of the runs. ${
    describeUncertainty(results)
  }, they are these.</p>
${tableOf(uncertaintyRows(results), (name) => new MetricText(results.model, name).label)}
<p>${adviceOn(results)}</p>`;
}

function sensitivitySection(results: Results): Content {
  const { headline = [], scenarios, model } = results;
  const labelOf = (name: string) => new MetricText(model, name).label;
  return markup`<h2>What matters most</h2>
<p>Each bar reaches from the figure${
    scenarios.length > 1 && ` of ${scenarios[0].name}`
  } to what it is with one thing lower (blue) or higher (orange). A pale bar is within chance.</p>
<div class="wide"><div class="cards">${
    headline.map((name) => card(labelOf(name), tornadoChart(results, name)))
  }</div></div>
${
    folded("The changes, in figures", [
      headline.map((
        name,
      ) => [markup`<h3>${labelOf(name)}</h3>`, tableOf(sensitivityRows(results, name))]),
      markup`<p>${ONE_AT_A_TIME}</p>`,
    ])
  }`;
}

/** Two bars for each thing that was varied, with the widest swing on top. */
function tornadoChart({ model, scenarios, sensitivity }: Results, name: string): Chart {
  const text = new MetricText(model, name);
  const base = text.scale * (scenarios[0].metrics[name].mean ?? 0);
  const rows = rankedFor(sensitivity!, name).map((varied) => ({
    label: varied.of === "parameter" && model.controls?.[varied.name]?.label || varied.name,
    bars: [varied.down, varied.up].map((end) => {
      const difference = metricAt(end, name)?.difference;
      const setting = settingOf(varied, end) + (difference ? "" : ": not run");
      return {
        setting,
        reach: base + text.scale * (difference?.mean ?? 0),
        isClear: difference?.significant,
      };
    }),
  }));
  const plot = new Plot(136, 8, 8 + ROW * rows.length);
  const reaches = [base, ...rows.flatMap(({ bars }) => bars.map(({ reach }) => reach))];
  const [least, most] = [Math.min(...reaches), Math.max(...reaches)];
  // Room for the setting at the end of the longest bars.
  const x = plot.xScale([least - (most - least) / 4, most + (most - least) / 4], false);
  const drawn = rows.map(({ label, bars }, row) => {
    const top = plot.top + row * ROW;
    return [
      markup`<text x="${plot.left - 8}" y="${top + 24}" text-anchor="end">${
        shorten(label, 20)
      }<title>${label}</title></text>`,
      bars.map(({ setting, reach, isClear }, side) => {
        const [y, isLeft] = [top + 5 + 15 * side, reach < base];
        return markup`<rect x="${Math.min(x(base), x(reach))}" y="${y}" width="${
          pixels(Math.abs(x(reach) - x(base)))
        }" height="14" fill="${COLOURS[side]}" opacity="${isClear ? 1 : 0.35}"/><text x="${
          x(reach) + (isLeft ? -4 : 4)
        }" y="${y + 11}" font-size="11" text-anchor="${
          isLeft ? "end" : "start"
        }">${setting}</text>`;
      }),
    ];
  });
  return plot.draw(
    `Tornado chart of what moves ${text.label}`,
    plot.xAxis(x, text.scale === 1 ? text.unit : "%"),
    drawn,
    markup`<path d="M${x(base)} ${plot.top}V${plot.bottom}" stroke="${INK}"/>`,
  );
}
