// Figures as a page shows them: with separators, a currency's sign, and a share's change in points.

import { withUnit } from "../experiment/results/descriptions.ts";
import type { MeanAndWidth, MetricText } from "../experiment/results/figure_text.ts";
import { type Estimate, hasVaried } from "../experiment/shared/estimate.ts";

const isCurrency = (unit: string) => /^\p{Sc}$/u.test(unit);

/** "−12,345.678". */
export function grouped(figure: string): string {
  return figure.replace(/(?<![\d.])\d{4,}/g, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","))
    .replace(/^-/, "−");
}

/** The label, with the unit unless each figure carries it. */
export function headingOf({ label, unit }: MetricText): string {
  return unit === "" || isCurrency(unit) ? label : `${label} (${unit})`;
}

/** For an axis under a caption that has the label. */
export function measureOf({ unit, scale }: MetricText): string {
  return scale === 1 ? unit : "%";
}

/** The mean and `± halfWidth`, for a place whose heading has the unit. */
export function partsOf(text: MetricText, figure: MeanAndWidth, isChange = false): string[] {
  const [mean, width] = text.cells(figure, isChange);
  if (figure.mean === null) return [mean, ""];
  const parts = [grouped(isCurrency(text.unit) ? withUnit(mean, text.unit) : mean), grouped(width)];
  if (!isChange || text.scale === 1) return parts;
  const [change, margin] = parts.map((part) => part.replace("%", ""));
  return [change, `${margin} points`.trim()];
}

/** "20.3 minutes", for a sentence: as many digits as its interval vouches for. */
export function amountOf(text: MetricText, figure: MeanAndWidth, isChange = false): string {
  const { mean, halfWidth } = figure;
  if (mean === null) return "no data";
  const isRound = !halfWidth && Math.abs(mean) < 1000 && !Number.isInteger(mean);
  const [digits] = text.cells(
    isRound ? { mean: Number(mean.toPrecision(4)), halfWidth: null } : {
      mean,
      // A table has two digits of the margin. A sentence has one, but two of the figure.
      halfWidth: halfWidth && Math.min(10 * halfWidth, Math.abs(mean) || 10),
    },
  );
  return isChange && text.scale !== 1
    ? `${grouped(digits.replace("%", ""))} percentage points`
    : grouped(withUnit(digits, text.unit));
}

/** The model's target, as lines across a chart whose axis is in the reader's units. */
export function boundsOf({ description: { target }, scale }: MetricText): number[] {
  return [target?.atLeast, target?.atMost].flatMap((bound) =>
    bound === undefined ? [] : bound * scale
  );
}

/** "at least £1,000". */
export function targetOf({ target }: MetricText): string | undefined {
  return target && grouped(target);
}

/** 1 if higher is better, -1 if lower is, and 0 if the model does not say. A lone bound says. */
export function directionOf({ description: { better, target = {} } }: MetricText): number {
  if (better !== undefined) return better === "higher" ? 1 : -1;
  return Number(target.atLeast !== undefined) - Number(target.atMost !== undefined);
}

/** Where the true figure very likely is, if that is in doubt: with the data's uncertainty, if known. */
export function rangeOf({ mean, halfWidth, overall }: Estimate): [number, number] | undefined {
  if (overall && overall.high > overall.low) return [overall.low, overall.high];
  return hasVaried({ mean, halfWidth }) ? [mean! - halfWidth!, mean! + halfWidth!] : undefined;
}

export function verdictOf(text: MetricText, figure: Estimate): ReturnType<MetricText["verdict"]> {
  const [low, high] = figure.overall ? rangeOf(figure) ?? [] : [];
  if (low === undefined) return text.verdict(figure);
  return text.verdict({ mean: (low + high!) / 2, halfWidth: (high! - low) / 2 });
}

/** What a margin must not be shown to pass: 0 if no value is below it, and all of a share. */
export function limitsOf(text: MetricText, values: (number | null)[]): [number, number] {
  const isShare = text.scale === 100 && values.every((value) => !(value! > 1));
  return [values.some((value) => value! < 0) ? -Infinity : 0, isShare ? 1 : Infinity];
}

/** "very likely 19.6 to 21.0 minutes". */
export function likelyOf(text: MetricText, figure: Estimate, [least, most]: number[]): string {
  const [low, high] = rangeOf(figure)!;
  const [from, to] = [Math.max(low, least), Math.min(high, most)]
    .map((mean) =>
      amountOf(text, {
        mean,
        halfWidth: mean && Math.min((high - low) / 2, Math.abs(figure.mean!) / 10 || Infinity),
      })
    );
  const unit = ` ${text.unit}`;
  return `very likely ${from.endsWith(unit) ? from.slice(0, -unit.length) : from} to ${to}${
    figure.overall ? ", given the limited data" : ""
  }`;
}
