// Finds figures that are right, but answer another question than their reader's. The rates of hits
// and false alarms are in docs/validation.md.

import { abridge, show } from "../../checks/text.ts";
import { type Estimate, estimate, type Metric, studentT } from "../shared/estimate.ts";
import type { Evidence } from "../shared/evidence.ts";
import {
  isPooled,
  isTimeAverage,
  isWait,
  type Origin,
  poolingOf,
  queueOf,
} from "../shared/origin.ts";
import { pool, type Poolable, withObservations } from "../shared/pooling.ts";
import { type BareWarning, roughly } from "../shared/warning.ts";

/** What the warnings read of one scenario. */
export interface Judged {
  name: string;
  metrics: Record<string, Metric>;
  origins: ReadonlyMap<string, Origin>;
  /** The headline, and any goal or requirement. */
  leading: string[];
  /** Of each replication, in order. */
  evidence: Evidence[];
  observations(metric: string): Poolable | undefined;
}

/** A figure that is off by less than this share does not mislead. */
const SLIGHT = 0.05;

export function judgePooling({ leading, metrics, origins, observations }: Judged): BareWarning[] {
  return leading.flatMap((name): BareWarning[] => {
    const [origin, seen] = [origins.get(name)!, observations(name)];
    if (seen === undefined || poolingOf(origin, origins) !== undefined) return [];
    const among = withObservations(seen);
    const [pooling, mean] = [pool(seen, among), metrics[name].mean!];
    if (!pooling?.pulls) return [];
    const { halfWidth, n } = estimate(
      pooling.pulls.map((pull, i) => pull - seen.values[among[i]]!),
    );
    const chance = halfWidth! * studentT(n - 1, 0.9) / studentT(n - 1);
    if (!(Math.abs(pooling.mean - mean) - chance > SLIGHT * Math.abs(mean))) return [];
    const text = (x: number) =>
      ["within", "servedWithin"].includes(origin.figure) ? `${roughly(100 * x)}%` : roughly(x);
    return [{
      kind: "pooled",
      metrics: [name],
      message: `${show(name)} is ${text(mean)} in the average replication, but ` +
        `${text(pooling.mean)} over all observations together, which is what customers meet. For ` +
        `that figure, give stats.${origin.facility === undefined ? "tally" : "watch"} the option ` +
        "pooled: true. To keep this one, give it pooled: false.",
    }];
  });
}

/** A rare event gives one observation or two where it comes, and not this many. */
const MANY = 10;

/** Many observations in a few replications, and none in the rest, point to state that they share. */
export function judgeSilence({ leading, origins, observations }: Judged): BareWarning[] {
  return leading.filter((name) => origins.get(name)!.figure === "tally").flatMap(
    (name): BareWarning | [] => {
      const counts = observations(name)?.counts ?? [];
      const some = counts.filter((count) => count > 0);
      if (!(counts[0] >= MANY && 4 * some.length <= counts.length)) return [];
      return {
        kind: "missing",
        metrics: [name],
        message: `${show(name)} has no observation in ${counts.length - some.length} of the ` +
          `${counts.length} replications, though the first has ${counts[0]}. Look for something ` +
          "that outlives a replication, such as a pool or a limiter, and make it in setup.",
      };
    },
  );
}

/** A far quantile rests on the few replications that had a bad spell. */
export function judgeTails({ leading, origins, observations }: Judged): BareWarning[] {
  return leading.flatMap((name): BareWarning[] => {
    const seen = isPooled(origins.get(name)!, origins) ? observations(name) : undefined;
    if (seen?.p === undefined) return [];
    if (!pool(seen, withObservations(seen))?.isOpen) return [];
    return [{
      kind: "pooled",
      metrics: [name],
      message: `Too few replications reach as far as ${show(name)}, so its interval may be too ` +
        "narrow. Run more replications, or go by a quantile nearer the middle.",
    }];
  });
}

/** The queue whose waits a metric has. A model's own tally of them is known by its equal mean. */
function queueBehind(name: string, { origins, metrics }: Judged): string | undefined {
  const origin = origins.get(name)!;
  if (isWait(origin, origins)) return queueOf(origin);
  const tally = origin.of ?? name;
  const mean = origins.get(tally)?.figure === "tally" && metrics[tally].mean;
  if (!mean) return undefined;
  const twin = [...origins].find(([other, { figure }]) =>
    figure === "wait" && Math.abs(metrics[other].mean! - mean) <= 1e-9 * mean
  );
  return twin && queueOf(twin[1]);
}

export function judgeGivingUp(scenario: Judged): BareWarning[] {
  const { leading, origins, evidence } = scenario;
  const waits = (names: Iterable<string>, queue: string) =>
    [...names].filter((name) => queueBehind(name, scenario) === queue);
  return [...new Set(leading.flatMap((name) => queueBehind(name, scenario) ?? []))].flatMap(
    (queue) => {
      let [served, gaveUp] = [0, 0];
      for (const backlog of evidence.flatMap(({ backlogs = [] }) => backlogs)) {
        if (backlog.subject === queue) {
          [served, gaveUp] = [served + backlog.served, gaveUp + backlog.gaveUp];
        }
      }
      if (served === 0 || !(gaveUp > SLIGHT * (served + gaveUp))) return [];
      const [led, all] = [waits(leading, queue), waits(origins.keys(), queue)];
      const limit = [...led, ...all].map((name) => origins.get(name)!)
        .find(({ figure, facility }) => figure === "within" && facility !== undefined)?.detail;
      const cure = limit === undefined
        ? `Give its watch a limit, such as within: [20], and go by ${
          show(`${queue}.servedWithin20`)
        }`
        : `Go by ${show(`${queue}.servedWithin${limit}`)}`;
      return {
        kind: "gave-up",
        metrics: all,
        message:
          `${led.map(show).join(" and ")} ${led.length > 1 ? "count" : "counts"} only those ` +
          `who were served, and not the ${
            roughly(100 * gaveUp / (served + gaveUp))
          }% who gave up. ` +
          `${cure}, which counts all who asked.`,
      };
    },
  );
}

/** The share of the measured time in which nothing was left to happen. */
const LONG_IDLE = 0.25;

/** `first` is the scenario that it is compared with. */
export function judgeIdleness({ origins, evidence }: Judged, first?: Judged): BareWarning[] {
  const metrics = [...origins].filter(([, origin]) => isTimeAverage(origin)).map(([name]) => name);
  if (metrics.length === 0) return [];
  const spans = evidence.flatMap(({ span }) => span ?? []);
  const mean = (values: number[]) => estimate(values).mean ?? NaN;
  const [length, idle] = [
    mean(spans.map(({ length }) => length)),
    mean(spans.map(({ idle }) => idle)),
  ];
  if (idle > LONG_IDLE * length) {
    return [{
      kind: "idle",
      metrics,
      message:
        `Nothing was left to happen in the last ${roughly(idle)} of the ${roughly(length)} ` +
        "that were measured, which dilutes every time average, such as a utilization. Keep the " +
        "arrivals coming, or end the duration when they end, and add drain: true.",
    }];
  }
  const pairs = evidence.flatMap(({ span }, at) => {
    const other = first?.evidence[at]?.span;
    return span?.isOpenEnded && other ? [[span.length, other.length]] : [];
  });
  const change = estimate(pairs.map(([ours, theirs]) => ours - theirs));
  const [ours, theirs] = [0, 1].map((side) => mean(pairs.map((pair) => pair[side])));
  if (!(Math.abs(change.mean!) > Math.max(SLIGHT * theirs, change.halfWidth ?? 0))) return [];
  return [{
    kind: "idle",
    metrics,
    message: `Its runs last ${roughly(ours)}, and those of ${show(first!.name)} last ` +
      `${
        roughly(theirs)
      }, so their time averages, such as a utilization, are over different times ` +
      "and do not compare. Give the model a duration, with drain: true.",
  }];
}

/** So many replications miss an event of 1% chance in only 1 experiment of 20. */
const ENOUGH = 300;

/** `differences` are from the scenario named `other`, of metrics whose values have varied. */
export function judgeDifferences(differences: [string, Estimate][], other: string): BareWarning[] {
  // One that is the same each time may have missed a rare event.
  const same = differences.filter(([, { mean, halfWidth, n }]) =>
    mean && halfWidth === 0 && n < ENOUGH
  );
  if (same.length === 0) return [];
  const [names, { n }] = [same.map(([name]) => name), same[0][1]];
  return [{
    kind: "constant",
    metrics: names,
    message: `The difference from ${show(other)} in ${abridge(names, 3, show).join(", ")} was ` +
      `the same in all ${n} replications, so its ± 0 is no proof: they may have missed an event ` +
      `with a chance of up to ${
        Math.round(100 * (1 - 0.05 ** (1 / n)))
      }% in each. If a rare event ` +
      `could matter, run ${ENOUGH} replications or more.`,
  }];
}
