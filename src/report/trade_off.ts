// What one leading metric costs in another, with a dot for each scenario.

import { titleOf } from "../experiment/deciding/notes.ts";
import { COLOURS } from "./chart.ts";
import { dotChart, type DotStyle } from "./dot_chart.ts";
import { amountOf, boundsOf, directionOf } from "./figure_format.ts";
import { type Content, markup } from "./markup.ts";
import { card, cards, leftOut } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { counted } from "./sentences.ts";

const MOST_CHARTS = 2;

/** Later kinds are drawn on top. */
const KINDS = {
  doubtful: { label: "in doubt", colour: COLOURS[1], isCross: true },
  misses: { label: "off target", colour: "#8a949e", isHollow: true },
  close: { label: "too close", colour: COLOURS[0], isHollow: true },
  meets: { label: "on target", colour: COLOURS[0] },
  best: { label: "best", colour: COLOURS[3], radius: 6.5 },
} satisfies Record<string, DotStyle>;

export function tradeOff(view: ResultsView): Content {
  const { ranking: { goal, targets }, scenarios } = view;
  const varying = view.leading.filter((name) =>
    new Set(scenarios.map(({ metrics }) => metrics[name].mean)).size > 1
  );
  const across = varying.includes(goal!) ? goal! : varying[0];
  const weightOf = (name: string) =>
    2 * +targets.includes(name) + Math.abs(directionOf(view.text(name)));
  const others = varying.filter((name) => name !== across).sort((a, b) =>
    weightOf(b) - weightOf(a)
  );
  if (others.length === 0 || scenarios.length < 3) return undefined;
  const charts = others.slice(0, MOST_CHARTS).map((up) => tradeOffCard(view, across, up));
  return [
    markup`<h3>The trade-off</h3>`,
    cards(charts, "pairs"),
    leftOut(others.length - charts.length, "trade-off"),
  ];
}

function tradeOffCard(view: ResultsView, across: string, up: string): Content {
  const [{ ranking }, wide, tall] = [view, view.text(across), view.text(up)];
  const all = view.scenarios.flatMap((scenario) => {
    const [x, y] = [scenario.metrics[across], scenario.metrics[up]];
    const kind = scenario === ranking.best ? "best" : ranking.standingOf(scenario);
    return x.mean === null || y.mean === null ? [] : {
      ...{ x: wide.scale * x.mean, y: tall.scale * y.mean, kind: Object.keys(KINDS).indexOf(kind) },
      title: `${view.nameOf(scenario)}: ${amountOf(wide, x)}, ${amountOf(tall, y)}`,
    };
  });
  // Figures in doubt, as of a queue without end, would squeeze the rest into a corner.
  const sound = all.filter(({ kind }) => kind > 0);
  const [inX, inY] = (["x", "y"] as const).map((key) => {
    const values = sound.map((dot) => dot[key]).sort((a, b) => a - b);
    const reach = values.at(-1)! - values[0];
    return (value: number) => !(value < values[0] - reach || value > values.at(-1)! + reach);
  });
  const dots = all.filter(({ x, y }) => sound.length < 2 || (inX(x) && inY(y)));

  const [right, high] = [directionOf(wide), directionOf(tall)];
  let record = -Infinity;
  const front = right * high === 0 ? [] : sound
    .toSorted((a, b) => right * (b.x - a.x) || high * (b.y - a.y))
    .filter(({ y }) => record < (record = Math.max(record, high * y)));
  const kinds = Object.values(KINDS).map((kind) =>
    kind === KINDS.meets && ranking.targets.length === 0 ? { ...kind, label: undefined } : kind
  );
  const chart = dotChart(dots.sort((a, b) => a.kind - b.kind), {
    ...{ xLabel: titleOf(wide), yLabel: titleOf(tall), kinds, through: front },
    ...{ bounds: boundsOf(tall), xBounds: boundsOf(wide) },
  });
  return card(
    `${tall.label}, against ${wide.label}`,
    chart,
    markup`<small>A dot for each option.${
      front.length > 1 && " The line joins those that no other beats on both."
    }${
      dots.length < all.length &&
      ` Off the chart, and in doubt: ${counted(all.length - dots.length, "option")}.`
    }</small>`,
  );
}
