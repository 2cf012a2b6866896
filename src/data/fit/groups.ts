// A fit and a rota for each group of a log.
import { abridge, show } from "../../checks/text.ts";
import { TicklessRangeError } from "../../checks/errors.ts";
import { fitAll, type Fitting } from "./fit.ts";
import { type FitRatesOptions, type RateFitting, ratesWithin, spanOf } from "./fit_rates.ts";
import type { Observations } from "./observations.ts";

export interface GroupFitting {
  name: string;
  values?: Fitting;
  /** In place of `values`, if they are all the same. */
  constant?: number;
  arrivals?: RateFitting;
}

export interface LogFitting {
  groups: GroupFitting[];
  /** Of all the groups together. Their busy days are these. */
  arrivals?: RateFitting;
  /** What concerns the whole log, and a model that uses it. */
  doubts: string[];
  warnings: string[];
}

export interface GroupOptions {
  isGrouped: boolean;
  /** If values are to be fitted: what makes each into the unit wanted, and whether they are times. */
  values?: { convert(value: number): number; areTimes: boolean };
  /** If arrivals are. */
  rates?: FitRatesOptions;
}

const FEWEST_IN_GROUP = 5;

export function fitGroups(all: Map<string, Observations>, options: GroupOptions): LogFitting {
  const { isGrouped, values: reading, rates } = options;
  const walls = [...all.values()].flatMap(({ arrivals }) => rates ? arrivals : []);
  const span = rates && spanOf(walls, rates);
  const arrivals = span && ratesWithin(span, walls);
  const sizeOf = (group: Observations) => (reading ? group.values : group.arrivals).length;
  const small = [...all].filter(([, group]) => isGrouped && sizeOf(group) < FEWEST_IN_GROUP);
  const named = (most: number) =>
    abridge(small, most, ([name, group]) => `${show(name)} (${sizeOf(group)})`).join(", ");
  const tooSmall = `too small to fit, with under ${FEWEST_IN_GROUP} ${
    reading ? "values" : "arrivals"
  }`;
  if (small.length === all.size) {
    throw new TicklessRangeError(`Cannot fit: every group is ${tooSmall}: ${named(10)}`);
  }
  const doubts = small.length === 0 ? [] : [
    `left out the group${small.length > 1 ? "s" : ""} ${named(Infinity)} as ${tooSmall}; to keep ` +
    "them in the model, give their rows the name of another group",
  ];
  const warnings = [...span?.notices ?? [], ...arrivals?.warnings ?? [], ...doubts];

  const kept = [...all].filter(([name]) => !small.some(([other]) => other === name));
  const groups = kept.map(([name, observed]) => {
    const group: GroupFitting = { name };
    const say = (texts: readonly string[]) =>
      warnings.push(...texts.map((text) => isGrouped ? `in ${show(name)}, ${text}` : text));
    if (reading) {
      const [values, unfinished] = [observed.values, observed.unfinished].map((some) =>
        some.map(reading.convert)
      );
      if (isGrouped && values.every((value) => value === values[0])) group.constant = values[0];
      else say((group.values = fitAll(values, { unfinished }, reading.areTimes)).warnings);
    }
    if (span) group.arrivals = isGrouped ? ratesWithin(span, observed.arrivals) : arrivals;
    if (isGrouped && arrivals?.rota.warnings.length === 0) say(group.arrivals!.rota.warnings);
    return group;
  });
  if (isGrouped) groups.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return { groups, arrivals, doubts, warnings };
}
