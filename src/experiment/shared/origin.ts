import type { ProfileOptions } from "../model/stats.ts";

/** What can be a metric. From `utilization` on, they are those of a watch. */
export type Figure =
  | "tally"
  | "level"
  | "counter"
  | "metric"
  | "group"
  | "quantile"
  | "within"
  | "utilization"
  | "inUse"
  | "contents"
  | "down"
  | "share"
  | "queueLength"
  | "wait"
  | "served"
  | "servedWithin"
  | "gaveUp"
  | "stillWaiting"
  | "stay"
  | "abandoned";

/** Where a metric comes from. Its description is made from this, once for an experiment. */
export interface Origin {
  figure: Figure;
  /** For a group, a quantile or a share within a limit: the metric whose observations it has. */
  of?: string;
  /** The group, the quantile's `p`, the limit, or the name of a facility's share. */
  detail?: string | number;
  /** The name of the watched facility. */
  facility?: string;
  /** Whether it is of the facility's queue of puts. */
  puts?: true;
  /** On `inUse`: whether the facility has no limit, and so no queue and no utilization. */
  unlimited?: true;
  pooled?: boolean;
  by?: ProfileOptions["by"];
}

const TIME_AVERAGES: readonly Figure[] = [
  "level",
  "utilization",
  "inUse",
  "contents",
  "down",
  "share",
  "queueLength",
];

export function isTimeAverage({ figure }: Origin): boolean {
  return TIME_AVERAGES.includes(figure);
}

/** Whether it has a value for each one served, and so leaves out those who were not. */
export function isWait({ figure, of }: Origin, origins: ReadonlyMap<string, Origin>): boolean {
  return figure === "wait" || (of !== undefined && origins.get(of)?.figure === "wait");
}

/** The option `pooled` that holds for it. A quantile or share goes by its tally. */
export function poolingOf(
  origin: Origin,
  origins: ReadonlyMap<string, Origin>,
): boolean | undefined {
  return origin.pooled ?? origins.get(origin.of!)?.pooled;
}

export function isPooled(origin: Origin, origins: ReadonlyMap<string, Origin>): boolean {
  const isExtreme = origin.figure === "quantile" && (origin.detail === 0 || origin.detail === 1);
  return poolingOf(origin, origins) === true && !isExtreme;
}

/** The name that the metrics of its queue begin with. */
export function queueOf({ facility, puts }: Origin): string | undefined {
  return puts ? `${facility}.puts` : facility;
}
