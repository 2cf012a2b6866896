import { secondsIn } from "../../data/table/times.ts";
import type { Outline } from "../../experiment/model/model.ts";
import { type Content, markup } from "../../report/markup.ts";
import { card } from "../../report/page_parts.ts";
import { timeChart } from "../../report/time_chart.ts";
import type { History, Place, Shape, Slice } from "../worker/protocol.ts";
import { linesOf, spanText } from "./wording.ts";

const MOST_LINES = 6;
/** The letters of a legend's label. */
const LONGEST = 46;
/** A machine that waits at a belt is no queue. */
const QUEUES: Shape[] = [
  "resource",
  "processor",
  "fleet",
  "load",
  "store",
  "container",
  "gate",
  "queue",
];
const CHARTS: [caption: string, yLabel: string, key: "amount" | "waiting", shapes: Shape[]][] = [
  ["Queues", "Waiting", "waiting", QUEUES],
  ["In use", "Units or jobs", "amount", ["resource", "processor", "fleet"]],
  ["Load", "In use", "amount", ["load"]],
  ["Items", "Items", "amount", ["store", "belt"]],
  ["Contents", "Level", "amount", ["container"]],
  ["Levels", "Level", "amount", ["level"]],
  ["Under way", "Number", "amount", ["activity"]],
];

/** The report's charts over time, of the run so far. What has been 0 throughout is left out. */
export function liveCharts({ width, lines }: History, places: Place[], model: Outline): Content[] {
  const { warmUp, calendar, timeUnit } = model;
  const note = markup`<small>Average of each ${
    widthText(width, timeUnit)
  }, shaded from least to most</small>`;
  return CHARTS.flatMap(([caption, yLabel, key, shapes]) => {
    // Places that are always used together have one line, as the second would hide the first.
    const alike = new Map<string, { names: string[]; slices: (Slice | null)[] }>();
    for (const { id, name, shape } of places) {
      const slices = lines.find((line) => line.id === id)?.[key] ?? [];
      if (!shapes.includes(shape as Shape)) continue;
      if (!slices.some((slice) => slice?.low || slice?.high)) continue;
      const course = slices.map((slice) => slice?.mean).join();
      alike.set(course, { names: [...alike.get(course)?.names ?? [], name], slices });
    }
    const all = [...alike.values()].map(({ names, slices }) => {
      const points = slices.flatMap((slice, at) =>
        slice ? { time: (at + 0.5) * width, ...slice } : []
      );
      const total = points.reduce((sum, { mean }) => sum + Math.abs(mean), 0);
      return { label: linesOf(names.join(" = "), LONGEST, 1)[0], points, total };
    });
    if (all.length === 0) return [];
    const largest = all.toSorted((a, b) => b.total - a.total).slice(0, MOST_LINES);
    const shown = all.filter((each) => largest.includes(each));
    const which = all.length === 1
      ? `: ${all[0].label}`
      : shown.length < all.length && `: the ${shown.length} largest of ${all.length}`;
    const chart = timeChart(shown, { yLabel, warmUp, calendar, timeUnit });
    return [card(caption + (which || ""), chart, note)];
  });
}

/** "15 minutes", and not "0.25 hours". */
function widthText(width: number, timeUnit: string): string {
  const seconds = +(width * (secondsIn(timeUnit.trim().toLowerCase()) ?? NaN)).toPrecision(12);
  const unit = ["days", "hours", "minutes", "seconds"].find((each) => seconds >= secondsIn(each)!);
  return (unit ? spanText(seconds / secondsIn(unit)!, unit) : spanText(width, timeUnit))
    .replace(/^1 /, "");
}
