// How fits are put into words, for the terminal and the report alike.
import { abridge } from "../../checks/text.ts";
import type { RotaLine } from "../rota/rota.ts";
import { clockText, dayText, HOUR } from "../time/clock.ts";
import { type Fit, type Fitting, parametersText } from "./fit.ts";
import type { LogFitting } from "./groups.ts";
import type { RateFitting } from "./fit_rates.ts";

export const FIT_HEADINGS = ["Distribution", "AIC above best", "KS", "AD"];

export function figure(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function describeSample({ sample, unfinished }: Fitting): string {
  const { size, mean, sd, min, max } = sample;
  return `${size} values: mean ${figure(mean)}, sd ${figure(sd)}, from ${figure(min)} to ${
    figure(max)
  }${unfinished ? `, and ${unfinished.size} unfinished` : ""}`;
}

export function fitRows({ fits }: Fitting): string[][] {
  return fits.map((
    { spec, aic, ks, ad },
  ) => [spec, (aic - fits[0].aic).toFixed(1), ks.toFixed(4), ad.toFixed(2)]);
}

/** The sampler to paste into a model. */
export function samplerCode({ advised, sample }: Fitting, name: string, unit?: string): string {
  const call = advised === undefined
    ? "empirical({ values })"
    : `${advised.kind}({ ${parametersText(advised.parameters, sample, ": ")} })`;
  return `random.stream(${JSON.stringify(name)}).${call}${unit ? ` // In ${unit}` : ""}`;
}

export function describeLog({ days, size, rota, isSmoothed }: RateFitting): string {
  const span = `${size} arrivals in ${days.length} day${days.length === 1 ? "" : "s"}, from ${
    dayText(days[0])
  } to ${dayText(days.at(-1)!)}.${
    isSmoothed ? " The log is short, so differences that chance explains are smoothed away." : ""
  }${describeOpening(rota)}`;
  if (rota.dispersion === null) {
    return `${span} That is too few days to compare with Poisson arrivals.`;
  }
  return `${span} The variance of the hourly counts is ${
    rota.dispersion.toFixed(2)
  } times their mean` +
    (rota.overdispersed ? "." : ", which is no more than Poisson arrivals may give.");
}

function describeOpening(rota: RotaLine[]): string {
  const parts = new Set(
    rota.filter((line) => lengthOf(line) < 1).map(({ from, to }) => `${from}-${to}`),
  );
  if (parts.size === 0) return "";
  return ` Some hours are open only in part: ${abridge([...parts], 6, String).join(", ")}.`;
}

/** In hours. */
function lengthOf({ from, to }: RotaLine): number {
  return ((+to.slice(3) || 60) - +from.slice(3)) / 60;
}

/** A row for each group, below a header. */
export function groupRows({ groups }: LogFitting, heading: string): string[][] {
  const [hasRota, hasFit] = [groups[0].arrivals, groups[0].values ?? groups[0].constant]
    .map((each) => each !== undefined);
  const hasUnfinished = groups.some(({ values }) => values?.unfinished);
  const only = (isShown: boolean, ...cells: unknown[]) => isShown ? cells.map(String) : [];
  return [
    [
      heading,
      ...only(hasRota, "Arrivals", "A day"),
      ...only(hasFit, "Values"),
      ...only(hasUnfinished, "Unfinished"),
      ...only(hasFit, "Mean", "Fit"),
    ],
    ...groups.map(({ name, values, constant, arrivals }) => [
      name,
      ...only(
        hasRota,
        arrivals?.size,
        arrivals && (arrivals.size / arrivals.days.length).toFixed(1),
      ),
      ...only(hasFit, values?.sample.size ?? ""),
      ...only(hasUnfinished, values?.unfinished?.size ?? 0),
      ...only(
        hasFit,
        values ? figure(values.sample.mean) : constant,
        values ? chosenFit(values).spec : constant,
      ),
    ]),
  ];
}

/** The one to use. If none is close, it carries a warning. */
export function chosenFit({ advised, fits }: Fitting): Fit {
  return advised ?? fits.reduce((a, b) => b.ks < a.ks ? b : a);
}

/** The arrivals in each hour, for each day of the rota: seven, or one. */
export function dailyRates({ rota }: RateFitting): [day: string, rates: number[]][] {
  return Array.from({ length: rota.length / 24 }, (_, day) => [
    rota[24 * day].days ?? "Daily",
    rota.slice(24 * day, 24 * day + 24).map((line) => line.value * lengthOf(line)),
  ]);
}

/** Hours down and days across, below a header and above the sums. */
export function rateRows(fitting: RateFitting): string[][] {
  const days = dailyRates(fitting);
  return [
    ["Hour", ...days.map(([day]) => day)],
    ...days[0][1].map((
      _,
      hour,
    ) => [clockText(hour * HOUR), ...days.map(([, rates]) => rates[hour].toFixed(2))])
      .filter((_, hour) => days.some(([, rates]) => rates[hour] > 0)),
    ["Total", ...days.map(([, rates]) => rates.reduce((a, b) => a + b).toFixed(2))],
  ];
}
