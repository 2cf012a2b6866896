// How the counts of a log vary, beside those of Poisson arrivals.
import { gammaTails } from "../../random/special.ts";
import { type LoggedDay, ratesOf } from "./coverage.ts";

/** What the counts say against a rota's Poisson arrivals. */
export interface Dispersion {
  /** Of the hourly counts. `null` with too few days. */
  ratio: number | null;
  dayCv: number;
  isExcessive: boolean;
  /** What busy days explain. */
  ofBusyDays: string[];
  doubts: string[];
}

const REPLAY = "replay the log";

export function dispersionOf(log: LoggedDay[], isWeekly: boolean): Dispersion {
  const rates = ratesOf(log);
  const [hourly, daily] = [pearson(log, rates, 1), pearson(log, rates, 24)];
  // What is left of the hours' variation, once each day has its own level.
  const within = pearson(log, rates, 1, true);
  const base = isExcessive(within) ? within.ratio : 1;
  const dayCv = daily.freedom > 0 && chanceOf(daily, base).above < 0.05
    ? Math.sqrt(Math.max(daily.ratio - base, 0) / daily.meanCount)
    : 0;
  const excess = [hourly, daily].find(isExcessive);
  const found: Dispersion = {
    ratio: hourly.freedom > 0 ? hourly.ratio : null,
    dayCv,
    isExcessive: excess !== undefined,
    ofBusyDays: [],
    doubts: [],
  };
  if (excess) {
    const fact =
      `the counts of ${excess === hourly ? "hours" : "days"} vary ${
        excess.ratio.toFixed(1)
      } times as much as those of Poisson arrivals, so a model with these rates will understate ` +
      `its queues; ${isWeekly ? "" : 'fit by "weekday", '}`;
    if (base > 1 || dayCv === 0) {
      found.doubts.push(`${fact}look for groups, seasons or a trend, or ${REPLAY}`);
    } else if (comeInRuns(daily.residuals)) {
      found.doubts.push(
        `${fact}busy days come in runs, so fit a shorter stretch, give the rates a scale for ` +
          `the season or the trend, or ${REPLAY}`,
      );
    } else found.ofBusyDays.push(`${fact}${busyDaysCure(dayCv)}`);
  }
  // One week has no second Monday to compare with, but it has other days.
  const days = log.map((day) => ({ ...day, first: 0 }));
  const even = [hourly, pearson(days, ratesOf(days), 1)].find(isRegular);
  if (even) {
    found.doubts.push(
      `the counts of hours vary only ${even.ratio.toFixed(2)} times as much as those of Poisson ` +
        "arrivals, as if by appointment, so a model with these rates will overstate its queues; " +
        `${REPLAY} instead`,
    );
  }
  return found;
}

export function busyDaysCure(dayCv: number): string {
  return `scale the rates by random.busyDays({ cv: ${
    Number(dayCv.toPrecision(2))
  } }), or ${REPLAY}`;
}

type Pearson = ReturnType<typeof pearson>;

function chanceOf({ freedom, ratio }: Pearson, base = 1) {
  return gammaTails(freedom / 2)(freedom * ratio / base / 2);
}

/** A long log shows an excess that is too small to matter. */
function isExcessive(test: Pearson): boolean {
  return test.freedom > 0 && test.ratio > 1.2 && chanceOf(test).above < 0.001;
}

function isRegular(test: Pearson): boolean {
  return test.freedom >= 20 && test.ratio < 0.7 && chanceOf(test).below < 0.0005;
}

/** Whether a day is much like the one before, beyond chance. */
function comeInRuns(residuals: number[]): boolean {
  const product = (lag: number) =>
    residuals.reduce((sum, each, at) => sum + each * (residuals[at - lag] ?? 0), 0);
  return product(1) / product(0) > Math.max(0.3, 3.1 / Math.sqrt(residuals.length));
}

/** Pearson's statistic for counts over `span` hours, over its degrees of freedom. */
function pearson(log: LoggedDay[], rates: Float64Array, span: number, hasDayLevels = false) {
  const [fitted, weekdays] = [new Set<number>(), new Set<number>()];
  const residuals: number[] = [];
  let [statistic, allDue, levels] = [0, 0, 0];
  for (const { first, counts, hours } of log) {
    const over = (start: number, end: number) => {
      let [count, expected] = [0, 0];
      for (let hour = start; hour < end; hour++) {
        count += counts[hour];
        expected += hours[hour] * rates[first + hour];
      }
      return [count, expected];
    };
    const [came, due] = over(0, 24);
    const level = hasDayLevels ? came / due : 1;
    if (!(level > 0)) continue;
    levels++;
    weekdays.add(first);
    for (let start = 0; start < 24; start += span) {
      const [count, usual] = over(start, start + span);
      const expected = level * usual;
      if (expected === 0) continue;
      statistic += (count - expected) * (count - expected) / expected;
      residuals.push((count - expected) / Math.sqrt(expected));
      allDue += expected;
      fitted.add(first + start);
    }
  }
  const freedom = residuals.length - fitted.size - (hasDayLevels ? levels - weekdays.size : 0);
  return { ratio: statistic / freedom, freedom, residuals, meanCount: allDue / residuals.length };
}
