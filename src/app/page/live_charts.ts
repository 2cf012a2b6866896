import type { Outline } from "../../experiment/model/model.ts";
import type { SliceSeries } from "../../experiment/shared/slices.ts";
import type { Content } from "../../report/markup.ts";
import { card } from "../../report/page_parts.ts";
import { timeChart } from "../../report/time_chart.ts";
import type { History, Place } from "../worker/protocol.ts";

const MOST_LINES = 6;
const CHARTS: [caption: string, yLabel: string, key: "amount" | "waiting", shapes: string[]][] = [
  ["Queues", "Waiting", "waiting", ["resource", "processor", "store", "container", "gate"]],
  ["In use", "Units or jobs", "amount", ["resource", "processor"]],
  ["Stores", "Items", "amount", ["store"]],
  ["Containers", "Level", "amount", ["container"]],
  ["Levels", "Level", "amount", ["level"]],
  ["Under way", "Processes", "amount", ["activity"]],
];

/** The report's charts over time, of the run so far. */
export function liveCharts({ width, lines }: History, places: Place[], model: Outline): Content[] {
  const { warmUp, calendar, timeUnit } = model;
  return CHARTS.flatMap(([caption, yLabel, key, shapes]) => {
    // Places that are always used together have one line, as the second would hide the first.
    const alike = new Map<string, { names: string[]; values: SliceSeries }>();
    for (const { id, name } of places.filter(({ shape }) => shapes.includes(shape))) {
      const values = lines.find((line) => line.id === id)?.[key] ?? [];
      const course = values.some(Boolean) ? values.join() : id;
      alike.set(course, { names: [...alike.get(course)?.names ?? [], name], values });
    }
    const all = [...alike.values()].map(({ names, values }) => {
      const points = values.flatMap((mean, at) =>
        mean === null ? [] : { time: (at + 0.5) * width, mean }
      );
      const total = points.reduce((sum, { mean }) => sum + Math.abs(mean), 0);
      return { label: names.join(" = "), points, total };
    });
    if (all.length === 0) return [];
    const largest = all.toSorted((a, b) => b.total - a.total).slice(0, MOST_LINES);
    const shown = all.filter((each) => largest.includes(each));
    const which = all.length === 1
      ? `: ${all[0].label}`
      : shown.length < all.length && `: the ${shown.length} largest of ${all.length}`;
    const chart = timeChart(shown, { yLabel, warmUp, calendar, timeUnit });
    return [card(caption + (which || ""), chart)];
  });
}
