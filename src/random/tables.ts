// Samplers that draw from the user's data.

import { type EndlessPlan, isEndless } from "../checks/endless_plan.ts";
import { inOrder, noteOtherEnds, stepsOf } from "../checks/plan.ts";
import { show } from "../checks/text.ts";
import type { Warner } from "../checks/warner.ts";
import type { Prng, Sampler } from "./generator.ts";
import { nothingWithin, type Truncation } from "./inversion.ts";
import type { DistributionParameters } from "./parameters.ts";
import { exponential } from "./variates.ts";

/** One line of a rate table. It holds until its `to`, or else until the next one begins. */
export interface Rate {
  /** The time into the period at which it begins. */
  from: number;
  /** When it ends; nobody then arrives until the next line. If not after `from`, in the next period. */
  to?: number;
  /** Arrivals per unit of model time: 0 or more. */
  rate: number;
}

const isAmount = (x: number) => Number.isFinite(x) && x >= 0;

/** @internal */
export function choice<T>(
  prng: Prng,
  given: DistributionParameters,
  bounds: Truncation | null,
): Sampler<T> {
  const items = given.list<T>("items");
  if (!given.has("weights")) return oneOf(prng, within(items, bounds));
  const weights = given.list("weights", "a finite number, 0 or more", isAmount);
  if (weights.length !== items.length) {
    given.refuse("the number of weights", weights.length, `one for each item: ${items.length}`);
  }
  within(items, bounds);
  const ends = runningTotals(weights.map((weight, at) => isCut(items[at], bounds) ? 0 : weight));
  const total = ends.at(-1)!;
  if (!(total > 0 && total < Infinity)) given.refuse("the sum of weights", total, "more than 0");
  return () => items[firstAbove(ends, prng() * total)];
}

/** @internal */
export function empirical(
  prng: Prng,
  given: DistributionParameters,
  interpolate: boolean,
  bounds: Truncation | null,
): Sampler {
  const values = given.list<number>("values", "a finite number", Number.isFinite)
    .sort((a, b) => a - b);
  if (!interpolate || values.length === 1) return oneOf(prng, within(values, bounds));
  const last = values.length - 1;
  /** Where `x` stands among the values, if `next` is the first of them beyond it. */
  const positionOf = (x: number, next: number) =>
    next <= 0
      ? (next < 0 ? last : 0)
      : next - (values[next] - x) / (values[next] - values[next - 1]);
  const from = bounds ? positionOf(bounds.min, values.findIndex((x) => x >= bounds.min)) : 0;
  const to = bounds ? positionOf(bounds.max, values.findIndex((x) => x > bounds.max)) : last;
  if (!(to > from)) throw nothingWithin();
  return () => {
    const position = from + prng() * (to - from);
    const index = Math.min(Math.floor(position), last - 1);
    return values[index] + (position - index) * (values[index + 1] - values[index]);
  };
}

function oneOf<T>(prng: Prng, items: T[]): Sampler<T> {
  return () => items[Math.floor(prng() * items.length)];
}

function isCut(item: unknown, bounds: Truncation | null): boolean {
  return bounds !== null && typeof item === "number" && (item < bounds.min || item > bounds.max);
}

function within<T>(items: T[], bounds: Truncation | null): T[] {
  const kept = bounds ? items.filter((item) => !isCut(item, bounds)) : items;
  if (kept.length === 0) throw nothingWithin();
  return kept;
}

/**
 * @internal By inversion of the cumulative rate, so that rates of 0 and sharp peaks cost nothing.
 */
export function arrivalTimes(prng: Prng, given: DistributionParameters, warner: Warner): Sampler {
  const plan = given.get("rates");
  if (isEndless(plan)) return endlessArrivalTimes(prng, given, plan);
  const period = given.positive("period");
  const start = given.number("start", "a finite number", Number.isFinite, 0);
  const rates = ratesOf(given, period, warner);
  if (rates[0].from > 0) rates.unshift({ from: 0, rate: rates.at(-1)!.rate });

  const endOf = (index: number) => rates[index + 1]?.from ?? period;
  const ends = runningTotals(rates.map(({ from, rate }, index) => rate * (endOf(index) - from)));
  const perPeriod = ends.at(-1)!;
  if (perPeriod === 0) return () => Infinity;

  let cycle = Math.floor(start / period);
  const offset = start - cycle * period;
  /** The arrivals to be expected from the start of this cycle up to the last one drawn. */
  let expected = rates.reduce(
    (sum, { from, rate }, index) => sum + rate * Math.max(Math.min(offset, endOf(index)) - from, 0),
    0,
  );
  let time = start;
  return () => {
    expected += exponential(prng);
    if (expected >= perPeriod) {
      const rest = expected % perPeriod;
      cycle += Math.round((expected - rest) / perPeriod);
      expected = rest;
    }
    const index = firstAbove(ends, expected);
    const { from, rate } = rates[index];
    return time = Math.max(
      time,
      cycle * period + from + (expected - (index > 0 ? ends[index - 1] : 0)) / rate,
    );
  };
}

function endlessArrivalTimes(
  prng: Prng,
  given: DistributionParameters,
  plan: EndlessPlan<"shifts" | "rates">,
): Sampler {
  if (plan.kind !== "rates") given.refuse("rates", plan, "a plan from calendar.rates()");
  if (given.has("period")) {
    given.refuse("period", given.get("period"), "none, as a calendar's plan repeats by itself");
  }
  let time = given.number("start", "a finite number", Number.isFinite, 0);
  const steps = plan._stepsFrom(time);
  let rate = steps.next().value!.value;
  let next = steps.next().value;
  return () => {
    let expected = exponential(prng);
    while (next !== undefined) {
      const inStep = rate * (next.from - time);
      if (expected < inStep) return time = Math.min(time + expected / rate, next.from);
      expected -= inStep;
      [time, rate, next] = [next.from, next.value, steps.next().value];
    }
    return Infinity;
  };
}

function ratesOf(given: DistributionParameters, period: number, warner: Warner): Rate[] {
  const lines = inOrder(given.list<Rate>("rates"));
  const bad = lines.findIndex((line, index) =>
    !(isAmount(line?.rate) && isAmount(line.from) && line.from < period &&
      (index === 0 || line.from > lines[index - 1].from))
  );
  if (bad >= 0) {
    given.refuse(
      `rates[${given.list("rates").indexOf(lines[bad])}]`,
      lines[bad],
      `{ from, rate }, with a rate of 0 or more, and from rising from 0 to less than ${period}`,
    );
  }
  noteOtherEnds(warner, lines);
  return stepsOf(lines, ({ rate }) => rate, period, (index, expected) => {
    const { from, to } = lines[index];
    const what = `the rate from ${from} has a "to" of ${show(to)}, which is ignored`;
    warner.warn("option", what, `it must be ${expected}`);
  }).map(({ from, value }) => ({ from, rate: value }));
}

function runningTotals(amounts: number[]): number[] {
  let total = 0;
  return amounts.map((amount) => total += amount);
}

function firstAbove(sorted: number[], value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
