import type { Fitting } from "../data/fit/fit.ts";
import type { RateFitting } from "../data/fit/fit_rates.ts";
import {
  dailyRates,
  describeLog,
  describeSample,
  figure,
  FIT_HEADINGS,
} from "../data/fit/wording.ts";
import type { LogFitting } from "../data/fit/groups.ts";
import { fitRows, groupRows, rateRows } from "../data/fit/wording.ts";
import { VERSION } from "../experiment/version.ts";
import { dayProfile, fitsOverHistogram, quantilePlot, rangeShown, weekMap } from "./fit_charts.ts";
import { type Content, markup } from "./markup.ts";
import { page } from "./page.ts";
import { card, table } from "./page_parts.ts";

/** What `tickless fit` found. */
export interface FitFindings extends LogFitting {
  title: string;
  /** Where the data came from, and how it was read. */
  source: string;
  /** The heading of the groups, if there are any. */
  groupedBy: string | undefined;
  /** To paste into a model. */
  code: string;
}

const CURVES = 3;

export function fitReport(found: FitFindings): string {
  const { title, source, warnings, code, groupedBy, groups: [{ values }], arrivals } = found;
  return page(title, VERSION, [
    markup`<p>${source}</p>`,
    caveats(warnings),
    markup`<h2>For the model</h2><pre>${code}</pre>`,
    groupedBy === undefined
      ? values && markup`<h2>Distributions</h2>${valuesSection(values, title)}`
      : groupsSection(found, groupedBy),
    arrivals && arrivalsSection(arrivals),
  ]);
}

function groupsSection(found: FitFindings, groupedBy: string): Content {
  const [[corner, ...headings], ...rows] = groupRows(found, groupedBy);
  return markup`<h2>Groups</h2>
${table(corner, rows.map(([name]) => name), headings, (row, column) => rows[row][column + 1])}
${
    found.groups.map(({ name, values, arrivals }) =>
      markup`<h2>${name}</h2>${values && valuesSection(values, found.title)}${
        arrivals && weekCharts(arrivals)
      }`
    )
  }`;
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
  return markup`<p>${describeSample(fitting)}. In the Q-Q plot, a good fit follows the diagonal.${
    fitting.unfinished && " Both charts show only the stays that ended, which are the shorter ones."
  }${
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

function weekCharts(fitting: RateFitting): Content {
  const days = dailyRates(fitting);
  const mean = days[0][1].map((_, hour) =>
    days.reduce((sum, [, rates]) => sum + rates[hour], 0) / days.length
  );
  const isWeekly = days.length > 1;
  return markup`<div${isWeekly && markup` class="wide"`}><div class="cards">${[
    isWeekly && card("By weekday and hour", weekMap(days.flatMap(([, rates]) => rates))),
    card("The average day", dayProfile(mean, Math.max(...mean), 186)),
  ]}</div></div>`;
}

function arrivalsSection(fitting: RateFitting): Content {
  const days = dailyRates(fitting);
  const all = days.flatMap(([, rates]) => rates);
  const isWeekly = days.length > 1;
  const [[corner, ...headings], ...rows] = rateRows(fitting);
  return markup`<h2>Arrivals</h2>
<p>${describeLog(fitting)}</p>
${weekCharts(fitting)}
${
    isWeekly && markup`<div class="cards">${
      days.map(([day, rates]) => card(day, dayProfile(rates, Math.max(...all), 110)))
    }</div>`
  }
<h3>Arrivals an hour</h3>
${table(corner, rows.map(([hour]) => hour), headings, (row, at) => rows[row][at + 1], true)}`;
}
