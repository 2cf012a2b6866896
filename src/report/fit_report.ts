import type { Fitting } from "../data/fit/fit.ts";
import type { RateFitting } from "../data/fit/fit_rates.ts";
import {
  dailyRates,
  describeLog,
  describeSample,
  figure,
  FIT_HEADINGS,
} from "../data/fit/wording.ts";
import { fitRows, rateRows } from "../data/fit/wording.ts";
import { VERSION } from "../experiment/version.ts";
import { dayProfile, fitsOverHistogram, quantilePlot, rangeShown, weekMap } from "./fit_charts.ts";
import { type Content, markup } from "./markup.ts";
import { page } from "./page.ts";
import { card, table } from "./page_parts.ts";

/** What `tickless fit` found. */
export interface FitFindings {
  title: string;
  /** Where the data came from, and how it was read. */
  source: string;
  warnings: string[];
  /** To paste into a model. */
  code: string;
  values?: Fitting;
  arrivals?: RateFitting;
}

const CURVES = 3;

export function fitReport(
  { title, source, warnings, code, values, arrivals }: FitFindings,
): string {
  return page(title, VERSION, [
    markup`<p>${source}</p>`,
    caveats(warnings),
    markup`<h2>For the model</h2><pre>${code}</pre>`,
    values && valuesSection(values, title),
    arrivals && arrivalsSection(arrivals, values !== undefined),
  ]);
}

function caveats(warnings: string[]): Content {
  return warnings.map((text) => markup`<p class="caveat">Warning: ${text}.</p>`);
}

function valuesSection(fitting: Fitting, xLabel: string): Content {
  const { sample, fits, estimates, advised } = fitting;
  const curves = estimates.map((estimate, at) => ({ ...estimate, label: fits[at].kind }))
    .filter((_, at) => at < CURVES || fits[at] === advised);
  const [low, high] = rangeShown(sample);
  const outside = Math.round(sample.size * sample.average((x) => +(x < low || x > high)));
  const rows = fitRows(fitting);
  const [corner, ...headings] = FIT_HEADINGS;
  return markup`<h2>Distributions</h2>
<p>${describeSample(fitting)}. In the Q-Q plot, a good fit follows the diagonal.${
    outside > 0 &&
    ` The histogram shows ${figure(low)} to ${figure(high)}, and leaves out the ${outside} beyond.`
  }</p>
<div class="wide"><div class="cards">${[
    card("Histogram, with the best fits", fitsOverHistogram(sample, curves, xLabel)),
    card("Q-Q plot", quantilePlot(sample, curves)),
  ]}</div></div>
${table(corner, rows.map(([spec]) => spec), headings, (row, column) => rows[row][column + 1])}
<p>Lower is better. An AIC within 2 of the best is as good. KS is the largest gap between the observed and the fitted share below a value, and AD weighs the tails more.</p>`;
}

/** Beside the times between, it is of their starts, and its warnings are not among those on top. */
function arrivalsSection(fitting: RateFitting, isAside: boolean): Content {
  const days = dailyRates(fitting);
  const all = days.flatMap(([, rates]) => rates);
  const mean = days[0][1].map((_, hour) =>
    days.reduce((sum, [, rates]) => sum + rates[hour], 0) / days.length
  );
  const isWeekly = days.length > 1;
  const [[corner, ...headings], ...rows] = rateRows(fitting);
  return markup`<h2>Arrivals</h2>
<p>${isAside && "When those times began. "}${describeLog(fitting)}</p>
${isAside && caveats(fitting.warnings)}
<div${isWeekly && markup` class="wide"`}><div class="cards">${[
    isWeekly && card("By weekday and hour", weekMap(all)),
    card("The average day", dayProfile(mean, Math.max(...mean), 186)),
  ]}</div></div>
${
    isWeekly && markup`<div class="cards">${
      days.map(([day, rates]) => card(day, dayProfile(rates, Math.max(...all), 110)))
    }</div>`
  }
<h3>Arrivals an hour</h3>
<div class="dense">${
    table(corner, rows.map(([hour]) => hour), headings, (row, column) => rows[row][column + 1])
  }</div>`;
}
