import { line } from "d3-shape";
import type { FamilyEstimate } from "../data/fit/families.ts";
import type { Sample } from "../data/fit/sample.ts";
import { clockText, HOUR, WEEKDAYS } from "../data/time/clock.ts";
import { type Chart, COLOURS, pixels, Plot } from "./chart.ts";
import { legendHeight, legendOf, strokeOf } from "./legend.ts";
import { markup } from "./markup.ts";

export type Curve = FamilyEstimate & { label: string };

const QQ_POINTS = 120;

/** Bars of the sample, under the share that each distribution would put into a bar there. */
export function fitsOverHistogram(sample: Sample, curves: Curve[], xLabel: string): Chart {
  const { values, counts, size, resolution } = sample;
  const [low, high] = rangeShown(sample);
  const wanted = (high - low) / Math.min(Math.max(2 * Math.cbrt(size), 6), 40);
  const step = resolution > wanted / 20 ? resolution : 0;
  // Bars that held different numbers of rounded values would show a comb that is not there.
  const power = 10 ** Math.floor(Math.log10(wanted));
  const width = step > 0
    ? step * Math.max(Math.round(wanted / step), 1)
    : power * ([1, 2, 2.5, 5].find((count) => count * power >= 0.8 * wanted) ?? 10);
  const first = step > 0 ? low - step / 2 : Math.floor(low / width) * width;
  const bars: number[] = new Array(Math.floor((high - first) / width) + 1).fill(0);
  values.forEach((value, at) => {
    const bar = Math.floor((value - first) / width);
    if (bar >= 0 && bar < bars.length) bars[bar] += 100 * counts[at] / size;
  });

  const reach = bars.length * width;
  const lines = curves.map(({ tails }) =>
    Array.from({ length: 160 }, (_, at) => {
      const [from, to] = [at, at + 1].map((each) => first + reach * each / 160);
      return [
        (from + to) / 2,
        100 * (tails(to).below - tails(from).below) * width / (to - from) || 0,
      ];
    })
  );
  const tallest = Math.max(...bars);
  const top = Math.min(Math.max(tallest, ...lines.flat().map(([, share]) => share)), 1.3 * tallest);
  const plot = plotFor(curves);
  const [x, y] = [plot.xScale([first, first + reach], false), plot.yScale([0, top])];
  const path = line(([at]: number[]) => x(at), ([, share]: number[]) => y(share))
    .defined(([, share]: number[]) => y(share) >= plot.top);
  const rects = bars.map((share, at) =>
    share > 0 &&
    markup`<rect x="${x(first + at * width)}" y="${y(share)}" width="${
      pixels(x(first + width) - x(first) - 1)
    }" height="${pixels(plot.bottom - y(share))}"/>`
  );
  return plot.draw(
    `Histogram of ${xLabel}, with the best fits`,
    plot.yAxis(y, "% of the values"),
    plot.xAxis(x, xLabel),
    markup`<g fill="#c3ccd5">${rects}</g>`,
    lines.map((points, index) => markup`<path d="${path(points) ?? ""}" ${strokeOf(index)}/>`),
    legendOf(plot, curves),
  );
}

/** A far outlier would squeeze all the rest into one bar. */
export function rangeShown(sample: Sample): [low: number, high: number] {
  const [low, high] = [sample.quantile(0.005), sample.quantile(0.995)];
  const margin = (high - low) / 4 || Infinity;
  return [
    sample.min >= low - margin ? sample.min : low,
    sample.max <= high + margin ? sample.max : high,
  ];
}

/** The sample's quantiles against those of each distribution. A good fit follows the diagonal. */
export function quantilePlot(sample: Sample, curves: Curve[]): Chart {
  const length = Math.min(sample.size, QQ_POINTS);
  const shares = Array.from({ length }, (_, at) => (at + 0.5) / length);
  const seen = shares.map((share) => sample.quantile(share));
  const fitted = curves.map((curve) => shares.map((share) => quantileOf(curve, share, sample)));
  const plot = plotFor(curves);
  const all = [...seen, ...fitted[0]];
  const y = plot.yScale(all);
  const x = plot.xScale(y.domain(), false);
  const dots = fitted.map((quantiles, index) =>
    markup`<g fill="${COLOURS[index]}" opacity="0.75">${
      quantiles.map((quantile, at) =>
        x(quantile) >= plot.left && x(quantile) <= plot.right &&
        markup`<circle cx="${x(quantile)}" cy="${y(seen[at])}" r="2.2"/>`
      )
    }</g>`
  );
  return plot.draw(
    "Q-Q plot of the values against the best fits",
    plot.yAxis(y, "Observed quantile"),
    plot.xAxis(x, "Fitted quantile"),
    markup`<path d="M${plot.left} ${plot.bottom}L${plot.right} ${plot.top}" stroke="#8a949e"/>`,
    dots.reverse(),
    legendOf(plot, curves, true),
  );
}

function plotFor(curves: { label: string }[]): Plot {
  const top = 12 + legendHeight(curves);
  return new Plot(58, top, top + 190);
}

function quantileOf({ tails }: FamilyEstimate, share: number, { min, max }: Sample): number {
  let [low, high] = [min - 100 * (max - min), max + 100 * (max - min)];
  for (let round = 0; round < 60; round++) {
    const middle = (low + high) / 2;
    if (tails(middle).below < share) low = middle;
    else high = middle;
  }
  return high;
}

const HOUR_TICKS = [0, 6, 12, 18, 24].map((
  hour,
): [number, string] => [hour, clockText(hour * HOUR)]);

/** A row for each weekday and a cell for each hour, darker where more arrive. */
export function weekMap(rates: number[]): Chart {
  const [row, most] = [24, Math.max(...rates)];
  const plot = new Plot(44, 28, 28 + 7 * row);
  const x = plot.xScale([0, 24], false);
  const shade = (rate: number) =>
    markup`fill="${COLOURS[0]}" fill-opacity="${(0.04 + 0.96 * rate / most).toFixed(2)}"`;
  const cells = rates.map((rate, at) => {
    const [day, hour] = [Math.floor(at / 24), at % 24];
    return markup`<rect x="${x(hour)}" y="${plot.top + day * row}" width="${
      pixels(x(1) - x(0) - 1)
    }" height="${row - 1}" ${shade(rate)}><title>${WEEKDAYS[day]} ${clockText(hour * HOUR)}: ${
      Number(rate.toPrecision(3))
    }</title></rect>`;
  });
  const key = [0, 1, 2, 3, 4].map((step) =>
    markup`<rect x="${plot.left + 14 + 16 * step}" y="6" width="15" height="12" ${
      shade(most * step / 4)
    }/>`
  );
  return plot.draw(
    "Arrivals an hour, by weekday and hour",
    plot.xAxis(x, "Time of day", HOUR_TICKS),
    cells,
    WEEKDAYS.map((name, day) =>
      markup`<text x="${plot.left - 7}" y="${
        plot.top + day * row + 16
      }" text-anchor="end">${name}</text>`
    ),
    markup`<text x="${plot.left}" y="16">0</text>${key}<text x="${plot.left + 100}" y="16">${
      Number(most.toPrecision(3))
    } an hour</text>`,
  );
}

/** A bar for each hour of a day. Days that are to be compared share a `yMax`. */
export function dayProfile(rates: number[], yMax: number, height: number): Chart {
  const plot = new Plot(58, 10, 10 + height);
  const [x, y] = [plot.xScale([0, 24], false), plot.yScale([0, yMax])];
  const bars = rates.map((rate, hour) =>
    markup`<rect x="${x(hour)}" y="${y(rate)}" width="${pixels(x(1) - x(0) - 1)}" height="${
      pixels(plot.bottom - y(rate))
    }"/>`
  );
  return plot.draw(
    "Arrivals an hour, by the time of day",
    plot.yAxis(y, "Arrivals an hour"),
    plot.xAxis(x, "Time of day", HOUR_TICKS),
    markup`<g fill="${COLOURS[0]}">${bars}</g>`,
  );
}
