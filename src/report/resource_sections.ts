import type { ResourceDetails } from "../experiment/results/details.ts";
import type { Results } from "../experiment/results/results.ts";
import type { Bin } from "../stats/sketch.ts";
import { COLOURS } from "./chart.ts";
import { histogramChart } from "./histogram_chart.ts";
import { type Content, markup } from "./markup.ts";
import { card } from "./page_parts.ts";
import { timeChart } from "./time_chart.ts";
import { timelineChart } from "./timeline_chart.ts";

/** One resource in one scenario. */
interface ScenarioResource extends ResourceDetails {
  scenario: string;
  colour: string;
}

const BARS = 32;
/** Each takes up to 100 kB of the page, for every scenario. */
const MOST_PICTURED = 24;

/** The pictures of each watched resource: over time, its waits, and its units. */
export function resourceSections({ scenarios, model, headline = [] }: Results): Content {
  const detailed = scenarios.filter(({ details }) => details);
  const views = scenarios.flatMap(({ name: scenario, details }, index) =>
    (details?.resources ?? []).map((resource) => ({
      ...resource,
      scenario,
      colour: COLOURS[index],
    }))
  );
  if (views.length === 0) return undefined;
  const axis = { calendar: model.calendar, timeUnit: model.timeUnit };
  const names = [...new Set(views.map(({ name }) => name))];
  const leading = headline.flatMap((metric) =>
    names.filter((name) => metric.startsWith(`${name}.`))
  );
  const most = Math.max(Math.floor(MOST_PICTURED / detailed.length), 8);
  const pictured = new Set([...new Set([...leading, ...names])].slice(0, most));
  const perResource = (cards: (views: ScenarioResource[]) => Content[]) =>
    names.filter((name) => pictured.has(name)).map((name) => {
      const content = cards(views.filter((view) => view.name === name));
      return content.length > 0 && markup`<h3>${name}</h3><div class="cards">${content}</div>`;
    });

  const overTime = perResource((each) =>
    ([["queueLength", "Queue length"], ["inUse", "In use"]] as const).map(([key, yLabel]) => {
      const series = each.map((view) => ({ label: view.scenario, points: view[key] }));
      return card(yLabel, timeChart(series, { ...axis, yLabel, warmUp: model.warmUp }));
    })
  );
  const waits = perResource((each) => {
    const longest = Math.max(...each.map((view) => view.waits.at(-1)?.to ?? 0));
    const served = each.filter((view) => view.waits.length > 0);
    const shares = served.map((view) => asShares(view.waits, longest));
    const yMax = Math.max(...shares.flat().map(({ count }) => count));
    const axes = { xLabel: `Wait (${model.timeUnit})`, yLabel: "% of those served", yMax };
    return served.map(({ scenario, colour }, index) =>
      card(scenario, histogramChart(shares[index], { ...axes, colour }))
    );
  });
  const timelines = perResource((each) =>
    each.flatMap(({ scenario, timeline, colour }) => {
      if (timeline === undefined) return [];
      const { holds, from, to, unitsLeftOut } = timeline;
      const caption = unitsLeftOut
        ? `${scenario} (${unitsLeftOut} more units not shown)`
        : scenario;
      return card(caption, timelineChart(holds, { ...axis, from, to, colour }));
    })
  );

  const partial = detailed.length < scenarios.length &&
    ` The pictures show the first ${detailed.length} of ${scenarios.length} scenarios.`;
  const some = pictured.size < names.length &&
    ` The pictures show ${pictured.size} of the ${names.length} watches, with those of the headline first.`;
  const warmUp = model.warmUp > 0 &&
    " The warm-up is shaded. If a line still climbs after it, the warm-up is too short, or the " +
      "queue never settles.";
  return markup`<h2>Over time</h2>
<p>A line is the mean of ${
    detailed[0].details!.replications
  } replications, and its band holds the middle 80% of them.${warmUp}${partial}${some}</p>
<div class="wide">${overTime}</div>
<h2>Waits</h2>
<p>How long those who were served had waited, after the warm-up.</p>${waits}
<h2>Units</h2>
<p>When each unit was held in the first replication, from the end of the warm-up. ▼ marks an eviction, and a dashed grey bar an outage.</p>${timelines}`;
}

/** Percentages, in bars that are the same for every scenario. Their widths are powers of two. */
function asShares(bins: Bin[], longest: number): Bin[] {
  // If nobody waited, the bins are too narrow to mean anything.
  const reach = longest < 1e-9 ? 1 : longest;
  let width = 2 ** -60;
  while (width * BARS < reach) width *= 2;
  const total = bins.reduce((sum, { count }) => sum + count, 0);
  const bars = Array.from(
    { length: Math.ceil(reach / width) },
    (_, index) => ({ from: index * width, to: (index + 1) * width, count: 0 }),
  );
  for (const { from, count } of bins) bars[Math.floor(from / width)].count += 100 * count / total;
  return bars;
}
