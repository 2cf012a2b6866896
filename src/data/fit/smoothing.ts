// A short log gives noisy rates, and noise makes queues. This keeps what the counts can tell apart.
import { gammaTails } from "../../random/special.ts";

/** One line of a rota: how many came, in how many hours of log. */
export interface LoggedHour {
  count: number;
  logged: number;
}

/** With fewer of each hour, the noise of the rates adds over a fifth to that of the arrivals. */
const FEWEST_UNSMOOTHED = 5;
/** Fewer arrivals do not even show which hours are open. */
const FEWEST_SMOOTHED = 100;
/** A closed hour is not to be opened: this many, due in a row of empty hours, show one. */
const SURELY_CLOSED = 7;

const total = (terms: number[]) => terms.reduce((a, b) => a + b, 0);

/** The rates of 24 or 168 hours, from a log of `size` arrivals. They give as many as there were. */
export function hourlyRates(hours: readonly LoggedHour[], size: number) {
  const isSmoothed = size >= FEWEST_SMOOTHED &&
    hours.every(({ logged }) => logged < FEWEST_UNSMOOTHED);
  const rates = hours.map(({ count, logged }) => count && count / logged);
  return { rates: isSmoothed ? smoothed(hours, rates) : rates, isSmoothed };
}

/**
 * From one flat rate, it adds how the hours of the day differ, then the weekdays, then the single
 * hours: each only if it is beyond chance, and less the part that chance explains.
 */
function smoothed(hours: readonly LoggedHour[], raw: number[]): number[] {
  const rates = [...raw];
  const open = openHours(hours);
  const sumOf = (cells: number[], term: (at: number) => number) => total(cells.map(term));
  const countOf = (cells: number[]) => sumOf(cells, (at) => hours[at].count);
  const dueOf = (cells: number[]) => sumOf(cells, (at) => rates[at] * hours[at].logged);
  const scale = (cells: number[], by: number) => cells.forEach((at) => rates[at] *= by);

  for (const at of open) rates[at] = 1;
  scale(open, countOf(open) / dueOf(open));
  const levels = [(at: number) => at % 24];
  if (hours.length > 24) levels.push((at) => Math.floor(at / 24), (at) => at);
  let fitted = 0;
  for (const [level, keyOf] of levels.entries()) {
    const groups = [...new Set(open.map(keyOf))]
      .map((key) => open.filter((at) => keyOf(at) === key))
      .map((cells) => ({ cells, count: countOf(cells), due: dueOf(cells) }));
    // One peak among many flat hours is no part of their noise.
    const isPeak = ({ count, due }: typeof groups[number]) =>
      count > due && gammaTails(count)(due).below < 0.001 / groups.length;
    const rest = groups.filter((group) => !isPeak(group));
    const base = total(rest.map(({ count }) => count)) / total(rest.map(({ due }) => due));
    const statistic = total(
      rest.map(({ count, due }) => (count - base * due) * (count - base * due) / (base * due)),
    );
    const freedom = rest.length - 1 - (level === 2 ? fitted : 0);
    const isReal = freedom < 1 || gammaTails(freedom / 2)(statistic / 2).above < 0.01;
    const kept = isReal ? Math.sqrt(1 - (Math.max(freedom, 0) / statistic || 0)) : 0;
    for (const group of groups) {
      const ratio = group.count / group.due;
      scale(group.cells, isPeak(group) ? ratio : base + kept * (ratio - base));
    }
    fitted += kept * (groups.length - 1);
  }
  return rates;
}

/** Those in which somebody came, and those that may have been empty by chance. */
function openHours(hours: readonly LoggedHour[]): number[] {
  const [byHour, byDay] = [new Float64Array(24), new Float64Array(7)];
  hours.forEach(({ count }, at) => {
    byHour[at % 24] += count;
    byDay[Math.floor(at / 24)] += count;
  });
  const all = byHour.reduce((a, b) => a + b);
  const dueAt = (at: number) => byHour[at % 24] * byDay[Math.floor(at / 24)] / all;
  return [...hours.keys()].filter((at) => {
    if (hours[at].count > 0) return true;
    if (hours[at].logged === 0 || dueAt(at) === 0) return false;
    let due = dueAt(at);
    for (const step of [-1, 1]) {
      const isOfDay = (other: number) => Math.floor(other / 24) === Math.floor(at / 24);
      for (let other = at + step; isOfDay(other) && hours[other].count === 0; other += step) {
        due += dueAt(other);
      }
    }
    return due < SURELY_CLOSED;
  });
}
