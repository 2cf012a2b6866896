// The parts of a whole: the values of a state, and the groups of a tally.

import { intervalOf, leadingFirst, metricIntervals } from "./metric_charts.ts";
import { type Content, markup } from "./markup.ts";
import { card, cards, leftOut } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { MOST_PARTS, stackedChart } from "./stacked_chart.ts";

const [MOST_STATES, MOST_TALLIES, MOST_ROWS] = [24, 9, 30];

/** A state or a tally, and the metrics of its parts. */
type Whole = [name: string, parts: string[]];

function wholesOf(view: ResultsView, kind: "timeAverage" | "mean"): Whole[] {
  const wholes = new Map<string, string[]>();
  for (const name of view.listed) {
    const { of, part, kind: own } = view.text(name).description;
    if (part === undefined || own !== kind) continue;
    if (!wholes.get(of!)?.push(name)) wholes.set(of!, [name]);
  }
  const drawable = [...wholes].filter(([, parts]) =>
    view.drawn.some(({ metrics }) => parts.some((name) => metrics[name].mean))
  );
  return leadingFirst(view, drawable, ([name]) => name);
}

export function stateCharts(view: ResultsView): Content {
  const all = wholesOf(view, "timeAverage");
  const states = all.slice(0, MOST_STATES);
  if (states.length === 0) return undefined;
  const scenarios = view.drawn.filter(({ replications }) => replications.length > 0);
  const labelOf = ([name, [first]]: Whole) => view.text(first).description.ofLabel ?? name;
  const valueOf = (name: string) => view.text(name).description.part!;
  // A value has one colour wherever it is, so states with the same values share a chart.
  const charts = alike(states, (parts) => parts.map(valueOf)).flatMap((family) => {
    const metrics = family.flatMap(([, parts]) => parts);
    const weightOf = (value: string) =>
      metrics.filter((name) => valueOf(name) === value)
        .flatMap((name) => scenarios.map((each) => each.metrics[name].mean ?? 0))
        .reduce((sum, share) => sum + share, 0);
    const values = [...new Set(metrics.map(valueOf))].map((each) => [each, weightOf(each)] as const)
      .sort(([, a], [, b]) => b - a).map(([value]) => value);
    const named = values.slice(0, values.length > MOST_PARTS ? MOST_PARTS - 1 : undefined);
    const parts = named.length < values.length
      ? [...named, `${values.length - named.length} others`]
      : named;
    const barOf = (label: string, scenario: typeof scenarios[0], [, own]: Whole) => {
      const shares = parts.map(() => 0);
      for (const name of own) {
        const at = named.indexOf(valueOf(name));
        shares[at < 0 ? named.length : at] += 100 * (scenario.metrics[name].mean ?? 0);
      }
      return { label, shares, doubt: view.markOf(scenario, ...own) };
    };
    const draw = (caption: string, bars: ReturnType<typeof barOf>[]) =>
      card(caption, stackedChart(`${caption}: the share of time in each state`, parts, bars));
    if (family.length === 1 && view.scenarios.length > 1) {
      const bars = scenarios.map((each) => barOf(view.nameOf(each), each, family[0]));
      return [draw(labelOf(family[0]), bars)];
    }
    return scenarios.map((scenario) =>
      draw(
        view.scenarios.length > 1 ? view.nameOf(scenario) : "Share of the time",
        family.map((state) => barOf(labelOf(state), scenario, state)),
      )
    );
  });
  return [
    markup`<h3>Where the time goes</h3>`,
    view.whichDrawn,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
    leftOut(all.length - states.length, "state"),
  ];
}

/** Gathers the states that share a value. */
function alike(states: Whole[], valuesOf: (parts: string[]) => string[]): Whole[][] {
  const families: { values: Set<string>; members: Whole[] }[] = [];
  for (const state of states) {
    const own = valuesOf(state[1]);
    const family = families.find(({ values }) => own.some((value) => values.has(value))) ??
      families[families.push({ values: new Set(), members: [] }) - 1];
    family.members.push(state);
    for (const value of own) family.values.add(value);
  }
  return families.map(({ members }) => members);
}

export function groupCharts(view: ResultsView): Content {
  const all = wholesOf(view, "mean");
  const { drawn } = view;
  const charts = all.slice(0, MOST_TALLIES).map(([tally, groups]) => {
    const shown = leadingFirst(view, groups, (name) => name)
      .slice(0, Math.floor(MOST_ROWS / drawn.length));
    const rows = groups.filter((name) => shown.includes(name)).flatMap((name) =>
      drawn.map((scenario) => {
        const [row, { part }] = [intervalOf(view, scenario, name), view.text(name).description];
        return { ...row, label: view.scenarios.length > 1 ? `${part}: ${row.label}` : part! };
      })
    );
    const rest = groups.length - shown.length;
    return card(
      view.text(tally).label,
      metricIntervals(view.text(tally), rows),
      rest > 0 && markup`<small>Not drawn: ${rest} more of its ${groups.length} groups</small>`,
    );
  });
  return charts.length > 0 && [
    markup`<h3>By group</h3>`,
    view.whichDrawn,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
    leftOut(all.length - charts.length, "grouped figure"),
  ];
}
