// What each metric is: made once from its origin and the model's words, and read by all that shows it.

import { abridge, show } from "../../checks/text.ts";
import type { MetricOptions } from "../model/metrics.ts";
import { NO_UNIT, type Outline } from "../model/model.ts";
import type { ProfileOptions } from "../model/stats.ts";
import { type Figure, isPooled, type Origin } from "../shared/origin.ts";
import type { BareWarning } from "../shared/warning.ts";

/** What a metric is, as results store it. */
export interface MetricDescription extends MetricOptions, ProfileOptions {
  /** A `mean`, `share` or `quantile` is of observations. A `value` is read at the end. */
  kind: "mean" | "timeAverage" | "total" | "share" | "quantile" | "value";
  /** Whether its estimates are the pooled ones. */
  pooled?: true;
  /** The metric that it is a group, quantile or share of, or else the facility that it is of. */
  of?: string;
  /** Which part of that it is: a group of a tally, or a value of a state. */
  part?: string;
  /** The label of the facility that it is of, if the model gave one. */
  ofLabel?: string;
}

/** `subject` is the label of what it is of, and `claim` that of what is waited for. */
type Labeller = (
  words: { subject: string; claim: string; detail: string; limit: string },
) => string;

const FIGURES: Record<
  Figure,
  [MetricDescription["kind"], Labeller?, MetricOptions["unit"]?, MetricOptions["better"]?]
> = {
  tally: ["mean"],
  level: ["timeAverage"],
  counter: ["total"],
  metric: ["value"],
  group: ["mean", ({ subject, detail }) => `${subject}: ${detail}`],
  quantile: ["quantile", ({ subject, detail }) => `${subject}: ${percentile(+detail)}`],
  within: ["share", ({ subject, limit }) => `${subject}: at most ${limit}`, "share"],
  utilization: ["timeAverage", ({ subject }) => `Utilization of ${subject}`, "share"],
  inUse: ["timeAverage", ({ subject }) => `In use: ${subject}`],
  contents: ["timeAverage", ({ subject }) => `Contents of ${subject}`],
  down: ["timeAverage", ({ subject }) => `Out of service: ${subject}`, undefined, "lower"],
  share: ["timeAverage", ({ subject, detail }) => `${subject}: ${detail}`, "share"],
  queueLength: ["timeAverage", ({ claim }) => `Queue for ${claim}`, undefined, "lower"],
  wait: ["mean", ({ claim }) => `Wait for ${claim}`, "time", "lower"],
  served: ["total", ({ claim }) => `Served: ${claim}`],
  servedWithin: [
    "share",
    ({ claim, limit }) => `Served within ${limit}, of all who asked for ${claim}`,
    "share",
    "higher",
  ],
  gaveUp: ["total", ({ claim }) => `Gave up waiting for ${claim}`, undefined, "lower"],
  stillWaiting: ["value", ({ claim }) => `Waiting for ${claim} at the end`, undefined, "lower"],
  stay: ["mean", ({ subject }) => `Time in ${subject}`, "time"],
  abandoned: ["total", ({ subject }) => `Jobs abandoned on ${subject}`, undefined, "lower"],
};

const OPPOSITE = { lower: "higher", higher: "lower" } as const;

/** @internal */
export function describeMetrics(
  model: Outline,
  origins: ReadonlyMap<string, Origin>,
): Record<string, MetricDescription> {
  const said = new Map(Object.entries(model.metrics ?? {}));
  const describe = (name: string): MetricDescription => {
    const origin = origins.get(name)!;
    const { figure, facility, detail, by } = origin;
    const [kind, labelOf, ownUnit, ownBetter] = FIGURES[figure];
    const of = origin.of ?? (facility || undefined);
    const parent = origins.has(origin.of!) ? describe(origin.of!) : undefined;
    // What is said of a facility's name holds for its metrics, unless that name is a metric's too.
    const whole = parent ?? (origins.has(of!) ? undefined : said.get(of!));
    const subject = whole?.label ?? of ?? name;
    const limitUnit = unitText(figure === "within" ? parent?.unit : "time", model.timeUnit);
    const limit = withUnit(String(detail), limitUnit);
    const claim = origin.puts ? `room in ${subject}` : subject;
    const hasUnitOfWhole = parent !== undefined || ["inUse", "contents", "down"].includes(figure);
    return withoutGaps({
      kind,
      label: labelOf?.({ subject, claim, detail: String(detail), limit }),
      unit: ownUnit ?? (hasUnitOfWhole ? whole?.unit : undefined),
      better: ownBetter ??
        (figure === "within" ? parent?.better && OPPOSITE[parent.better] : parent?.better),
      ...withoutGaps(structuredClone(said.get(name) ?? {})),
      pooled: isPooled(origin, origins) || undefined,
      of,
      ofLabel: parent ? undefined : whole?.label,
      part: figure === "group" || figure === "share" ? String(detail) : undefined,
      by,
    });
  };
  return Object.fromEntries([...origins.keys()].map((name) => [name, describe(name)]));
}

/** @internal Of names in the model's `metrics` that mean nothing. A group or a state may not have come up. */
export function describedInVain(
  model: Outline,
  origins: ReadonlyMap<string, Origin>,
): BareWarning[] {
  if (origins.size === 0 || model.metrics === undefined) return [];
  const all = [...origins.values()];
  const isKnown = (name: string) =>
    origins.has(name) ||
    all.some(({ figure, of, facility }) =>
      name === facility || name === `${facility}.down` ||
      ((figure === "group" || figure === "share") && name.startsWith(`${of ?? facility}.`))
    );
  return Object.keys(model.metrics).filter((name) => !isKnown(name)).map((name) => ({
    kind: "option",
    message: `The model describes ${show(name)}, but made no such metric; its metrics are ` +
      `${abridge([...origins.keys()], 30, String).join(", ")}.`,
  }));
}

/** The word that goes with a figure: "minutes", "£", or none. A share has its % in the figure. */
export function unitText(unit: string | undefined, timeUnit: string): string {
  if (unit === "time") return timeUnit === NO_UNIT ? "" : timeUnit;
  return unit === "share" ? "" : unit ?? "";
}

/** "20 minutes", or "£20". */
export function withUnit(figure: string, unit: string): string {
  if (/^\p{Sc}$/u.test(unit)) return figure.replace(/^[-+]?/, (sign) => sign + unit);
  return unit === "" ? figure : `${figure} ${unit}`;
}

function percentile(p: number): string {
  const named = new Map([[0, "least"], [0.5, "median"], [1, "greatest"]]).get(p);
  const percent = String(Number((100 * p).toPrecision(12)));
  const ending = /(?<!1)[123]$/.test(percent) ? ["st", "nd", "rd"][+percent.at(-1)! - 1] : "th";
  return named ?? `${percent}${ending} percentile`;
}

function withoutGaps<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}
