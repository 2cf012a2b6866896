// The likeliest triangle has its mode at an observation, but there is a local maximum at many of
// them. So this climbs from several, and tries the runners-up of the best.
import { log } from "../../random/math.ts";
import type { Sample } from "./sample.ts";
import { rootOf } from "../../random/special.ts";

/** For a sample that runs from 0 to 1. */
export interface Triangle {
  /** The index of the value that is the mode. */
  peak: number;
  /** How far it reaches below 0, and above 1. */
  under: number;
  over: number;
  logLikelihood: number;
}

/** A larger sample is searched in outline, and only the last climb is on all of it. */
const MOST_SEARCHED = 5000;
const STARTS = 16;
/** The values to go through in trying runners-up. With 500 or fewer, every mode is tried. */
const EFFORT = 250_000;

export function likeliestTriangle(sample: Sample): Triangle {
  const { values, values: { length } } = sample;
  let best: Triangle;
  if (length > MOST_SEARCHED) {
    const outline = sample.outline();
    const rough = likeliestTriangle(outline);
    const peak = values.findIndex((x) => x >= outline.values[rough.peak]);
    best = climb(sample, withPeak(sample, peak, rough), Math.ceil(4 * EFFORT / length));
  } else {
    const starts = Array.from(
      { length: STARTS + 1 },
      (_, at) => Math.round(at / STARTS * (length - 1)),
    );
    best = starts.map((peak) => climb(sample, withPeak(sample, peak), 20)).reduce(likelier);
  }
  const count = Math.floor(EFFORT / length);
  if (count < 2) return best;
  const scores = scoresOf(sample, best.under || 1 / sample.size, best.over || 1 / sample.size);
  const peaks = [...scores.keys()].sort((a, b) => scores[b] - scores[a]).slice(0, count);
  return peaks.map((peak) => withPeak(sample, peak, best)).reduce(likelier, best);
}

function likelier(a: Triangle, b: Triangle): Triangle {
  return b.logLikelihood > a.logLikelihood ? b : a;
}

/** Takes the best mode for the ends and the best ends for the mode, in turn. */
function climb(sample: Sample, triangle: Triangle, rounds: number): Triangle {
  for (let round = 0; round < rounds; round++) {
    const scores = scoresOf(sample, triangle.under, triangle.over);
    const peak = scores.reduce(
      (best, score, at) => score > scores[best] ? at : best,
      triangle.peak,
    );
    if (peak === triangle.peak) break;
    triangle = withPeak(sample, peak, triangle);
  }
  return triangle;
}

/** With these ends, the part of the log-likelihood that depends on the mode, for each mode. */
function scoresOf({ values, counts }: Sample, under: number, over: number): Float64Array {
  const scores = new Float64Array(values.length);
  for (const isLeft of [true, false]) {
    for (let step = 0, sum = 0, seen = 0; step < values.length; step++) {
      const at = isLeft ? step : values.length - 1 - step;
      const height = log(isLeft ? values[at] + under : 1 - values[at] + over);
      if (step > 0) scores[at] += sum - seen * height;
      sum += counts[at] * height;
      seen += counts[at];
    }
  }
  return scores;
}

/** The likeliest ends for a mode. Each is where the derivative of the log-likelihood is 0. */
function withPeak(sample: Sample, peak: number, near?: Triangle): Triangle {
  const { values, counts, size, values: { length } } = sample;
  const mode = values[peak];
  const reach = (from: number, to: number, edge: number, other: number, guess: number) =>
    from === to ? 0 : rootOf((beyond) => {
      let pull = 0;
      for (let at = from; at < to; at++) {
        pull += counts[at] * Math.abs(mode - values[at]) / (Math.abs(values[at] - edge) + beyond);
      }
      return log(pull / (Math.abs(mode - edge) + beyond) * (1 + beyond + other) / size);
    }, guess || 1 / size);
  let { under = 0, over = 0 } = near ?? {};
  for (let round = 0, change = 1; round < 50 && change > 1e-9; round++) {
    const before = over;
    under = reach(0, peak, 0, over, under);
    over = reach(peak + 1, length, 1, under, over);
    change = Math.abs(over - before);
  }
  const height = (x: number) =>
    x === mode ? 1 : x < mode ? (x + under) / (mode + under) : (1 - x + over) / (1 - mode + over);
  const logLikelihood = size *
    (log(2 / (1 + under + over)) + sample.average((x) => log(height(x))));
  return { peak, under, over, logLikelihood };
}
