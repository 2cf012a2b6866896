// The pictures of each watch and level: over time, its waits, and its units.

import type { ResourceDetails } from "../experiment/results/details.ts";
import { MetricText } from "../experiment/results/figure_text.ts";
import { COLOURS } from "./chart.ts";
import { courseCards, isShaded } from "./course_charts.ts";
import { type Content, markup } from "./markup.ts";
import { leadingFirst } from "./metric_charts.ts";
import { card, cards, folded, leftOut } from "./page_parts.ts";
import type { ResultsView } from "./results_view.ts";
import { counted } from "./sentences.ts";
import { howToRead, spreadCard } from "./spread_charts.ts";
import { timeChart } from "./time_chart.ts";
import { timelineChart } from "./timeline_chart.ts";

/** Each takes up to 100 kB of the page, for every scenario. */
const MOST_PICTURED = 24;
/** For all the charts over time, in characters. */
const ROOM = 1.2e6;

export function detailSections(view: ResultsView): Content {
  const { detailed } = view;
  if (detailed.length === 0) return undefined;
  const all = [
    ...new Set(detailed.flatMap(({ details }) => details!.resources.map(({ name }) => name))),
  ];
  const most = Math.max(Math.floor(MOST_PICTURED / detailed.length), 8);
  const names = leadingFirst(view, all, (name) => name).slice(0, most);
  const some = names.length < all.length &&
    ` The pictures show ${names.length} of the ${all.length} watches, with those of the headline first.`;
  const sections = [overTime(view, names, some), waits(view, names), units(view, names)];
  return sections.some(Boolean) && view.ofDetailed("Over time, waits and units", sections);
}

/** For each detailed scenario. */
function recordsOf({ detailed }: ResultsView, name: string): (ResourceDetails | undefined)[] {
  return detailed.map(({ details }) => details!.resources.find((each) => each.name === name));
}

function overTime(view: ResultsView, names: string[], some: Content): Content {
  const { detailed, results: { model } } = view;
  const coursesOf = detailed.map(({ details }) => details!._courses ?? []);
  const cardsOf = (facility: string | undefined) => {
    const own = coursesOf.flat().filter(({ of }) => of === facility).map(({ metric }) => metric);
    if (own.length === 0 && facility !== undefined) return averageCards(view, facility);
    return [...new Set(own)].flatMap((name) =>
      courseCards(view, coursesOf.map((each) => each.find(({ metric }) => metric === name)))
    );
  };
  let [room, dropped] = [ROOM, 0];
  const fits = (chart: Content) => (room -= markup`${chart}`.text.length) > 0 || !++dropped;
  // Levels are the model's own figures, so they come before the watches that do not lead.
  const order = [...names.filter((name) => view.leads(name)), undefined, ...names];
  const parts = [...new Set(order)].flatMap((name) => {
    const charts = cardsOf(name).filter(fits);
    const title = name === undefined ? "Levels" : view.labelOfFacility(name);
    return charts.length > 0
      ? [[markup`<h3>${title}</h3>`, cards(charts, charts.length % 3 === 0 ? undefined : "pairs")]]
      : [];
  });
  const { _runs: runs, _leftOut: more = 0 } = detailed[0].details!;
  return parts.length > 0 && [
    markup`<h2>Over time</h2><p>${
      runs !== undefined &&
      `A line is the average of ${counted(runs, "run")}. ${
        isShaded(view)
          ? "Its shading reaches from the lowest to the highest that any of them had."
          : "A peak is the highest that any of them had."
      }`
    }${
      model.warmUp > 0 &&
      " The grey start is the warm-up, which counts in no figure. A line that still climbs after it has not settled."
    }${some}</p>`,
    parts,
    leftOut(dropped, "chart"),
    leftOut(more, "level or tally", "levels or tallies"),
  ];
}

/** Details that an earlier release stored have only means over slices of time. */
function averageCards(view: ResultsView, name: string): Content[] {
  const { calendar, timeUnit, warmUp } = view.results.model;
  const records = recordsOf(view, name);
  return ([["inUse", "In use"], ["queueLength", "Queue length"]] as const)
    .filter(([key]) => records.some((each) => each?.[key].some(({ mean }) => mean)))
    .map(([key, yLabel]) => {
      const series = records.map((each, at) => ({
        label: view.nameOf(view.detailed[at]),
        points: each?.[key] ?? [],
      }));
      return card(
        yLabel,
        timeChart(series, { calendar, timeUnit, yLabel, warmUp }),
        markup`<small>Averages over slices of time, which can hide a peak. The shading holds 8 runs in 10.</small>`,
      );
    });
}

function waits(view: ResultsView, names: string[]): Content {
  const charts = names.flatMap((name) => {
    const all = recordsOf(view, name).map((each) => each?.waits ?? []);
    // If nobody waited, the bins are too narrow to mean anything.
    if (!all.flat().some(({ to }) => to > 1e-9)) return [];
    // Results that a release stored have no description of it.
    const label = `Wait for ${name}`;
    const metrics = { wait: { kind: "mean", label, unit: "time" } } as const;
    const text = view.text(`${name}.wait`).description.of === name
      ? view.text(`${name}.wait`)
      : new MetricText({ ...view.results.model, metrics }, "wait");
    return [spreadCard(view, `${name}.wait`, text, all)];
  });
  return charts.length > 0 && [
    markup`<h2>Waits</h2><p>How long those who were served had waited. ${howToRead(view)}</p>`,
    cards(charts, charts.length < 3 ? "pairs" : undefined),
  ];
}

function units(view: ResultsView, names: string[]): Content {
  const { calendar, timeUnit } = view.results.model;
  const charts = names.flatMap((name) =>
    recordsOf(view, name).flatMap((record, at) => {
      if (!record?.timeline?.holds.length) return [];
      const { holds, from, to, unitsLeftOut } = record.timeline;
      const notes = [
        view.scenarios.length > 1 && view.nameOf(view.detailed[at]),
        unitsLeftOut && `${unitsLeftOut} more units not shown`,
      ].filter(Boolean).join("; ");
      const chart = timelineChart(holds, { calendar, timeUnit, from, to, colour: COLOURS[at] });
      return [card(view.labelOfFacility(name), chart, markup`<small>${notes}</small>`)];
    })
  );
  return charts.length > 0 &&
    markup`<div class="on-screen"><h2>Units</h2>${
      folded("When each unit was busy, early in the first run", [
        markup`<p>A bar for each use, from the end of the warm-up. ▼ marks an eviction, and a dashed grey bar an outage.</p>`,
        cards(charts),
      ])
    }</div>`;
}
