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
import { clockText, HOUR } from "../data/time/clock.ts";
import { roughly } from "../experiment/shared/warning.ts";
import { dayProfile, fitsOverHistogram, quantilePlot, rangeShown, weekMap } from "./fit_charts.ts";
import { type Content, markup } from "./markup.ts";
import { card, runPage, table } from "./page_parts.ts";
import { answerBox, bold, counted } from "./sentences.ts";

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

const [CURVES, MOST_TOLD] = [3, 4];

export function fitReport(found: FitFindings): string {
  const { title, source, warnings, code, groupedBy, groups: [{ values }], arrivals } = found;
  const opening = {
    ...{ model: { name: title }, subtitle: source, answer: answerOf(found) },
    caveats: warnings.map((text) => `Warning: ${text}.`),
  };
  return runPage(opening, [
    groupedBy === undefined
      ? values && markup`<h2>Distributions</h2>${valuesSection(values, title)}`
      : groupsSection(found, groupedBy),
    arrivals && arrivalsSection(arrivals),
    markup`<h2>For the model</h2><pre>${code}</pre>`,
  ]);
}

function answerOf({ groups, arrivals, groupedBy }: FitFindings): Content {
  const fitted = groups.filter(({ values }) => values);
  const sentences = fitted.slice(0, MOST_TOLD).map(({ name, values }) => {
    const { sample, advised } = values!;
    return markup`${groupedBy === undefined ? "The" : [bold(name), ": the"]} ${
      counted(sample.size, "value")
    } average ${figure(sample.mean)}, and 9 in 10 are at most ${figure(sample.quantile(0.9))}. ${
      advised
        ? `The ${advised.kind} curve describes them best.`
        : "No standard curve describes them well, so draw from the values themselves."
    } `;
  });
  const rest = fitted.length - sentences.length;
  return answerBox([
    arrivals && describePeak(arrivals),
    ...sentences,
    rest > 0 && `The table has ${counted(rest, "more group")}.`,
  ]);
}

function describePeak(fitting: RateFitting): string {
  const days = dailyRates(fitting);
  const rates = days.flatMap(([, rates]) => rates);
  const at = rates.indexOf(Math.max(...rates));
  const [total, span] = [rates.reduce((sum, rate) => sum + rate), days.length > 1 ? "week" : "day"];
  const day = days.length > 1 ? `${days[Math.floor(at / 24)][0]} ` : "";
  return `About ${roughly(total)} arrive in a ${span}. The busiest hour begins at ${day}${
    clockText(at % 24 * HOUR)
  }, and has about ${roughly(rates[at])}.`;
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
<p class="note">Lower is better. An AIC within 2 of the best is as good. KS is the largest gap between the observed and the fitted share below a value, and AD weighs the tails more.</p>`;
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
