// How far a figure moves when the inputs are drawn anew, less what is only the noise of the runs.

import { isWithin, withRecords } from "../model/inputs.ts";
import type { Estimate, Overall } from "../shared/estimate.ts";
import type { InputShift } from "../shared/task.ts";

/** With this many draws, the second lowest and the second highest hold 95% between them. */
export const DRAWS = 79;
/** With fewer draws that have a value, a figure gets no overall interval. */
const FEWEST = 20;

/** What one draw gave in one replication, and what the inputs as fitted gave in that one. */
export type Paired = [drawn: number, fitted: number | null];

export interface Spread {
  /** Each draw's distance from the middle one, rising. */
  distances: number[];
  /** No run was beyond these. */
  least: number;
  most: number;
  /** Whether runs with the same inputs differed. */
  hasNoise: boolean;
  /** The input that explains most of it, if one stands out. */
  mostFrom: string | undefined;
}

const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
const mean = (terms: number[]) => sum(terms) / terms.length;
const dot = (a: number[], b: number[]) => sum(a.map((each, at) => each * b[at]));
const centred = (values: number[], centre = mean(values)) => values.map((each) => each - centre);
const rising = (values: number[]) => values.toSorted((a, b) => a - b);

/** `draws` has the runs of each draw that gave a value, and `shifts` how it moved the inputs. */
export function spreadOf(
  draws: Paired[][],
  shifts: (InputShift[] | undefined)[],
): Spread | undefined {
  const kept = [...draws.keys()].filter((at) => draws[at].length > 0);
  if (kept.length < FEWEST) return undefined;
  const runs = withoutLuck(kept.map((at) => draws[at]));
  const means = runs.map(mean);
  const sorted = rising(means);
  const middle = sorted[sorted.length >> 1];
  const real = realShare(runs);
  // Where little of it is real, the lopsidedness is that of the noise too.
  const distances = sorted.map((each, at) =>
    Math.sqrt(real) * (real * (each - middle) + (1 - real) * (each - sorted.at(-1 - at)!) / 2)
  );
  const all = rising(draws.flat().map(([drawn]) => drawn));
  const mostFrom = real > 0
    ? mainSource(ranked(means), kept.map((at) => shifts[at] ?? []))
    : undefined;
  const hasNoise = draws.some((pairs) => pairs.some(([drawn]) => drawn !== pairs[0][0]));
  return { distances, least: all[0], most: all.at(-1)!, hasNoise, mostFrom };
}

/** Takes out how lucky each replication was, as the inputs as fitted show it: a control variate. */
function withoutLuck(draws: Paired[][]): number[][] {
  const known = draws.flat().filter((pair): pair is [number, number] => pair[1] !== null);
  const usual = mean(known.map(([, fitted]) => fitted));
  const luck = known.map(([, fitted]) => fitted - usual);
  const slope = dot(centred(known.map(([drawn]) => drawn)), luck) / dot(luck, luck) || 0;
  const weight = Math.min(Math.max(slope, 0), 1);
  return draws.map((runs) =>
    runs.map(([drawn, fitted]) => drawn - (weight * (fitted! - usual) * +(fitted !== null) || 0))
  );
}

/** The share of the variance between draws that is not noise. Ranks keep one wild draw from deciding. */
function realShare(runs: number[][]): number {
  const ranks = ranked(runs.flat());
  const groups = runs.map(({ length }) => ranks.splice(0, length));
  const freedom = sum(groups.map(({ length }) => length - 1));
  const within = sum(groups.map((group) => dot(centred(group), centred(group)))) / freedom || 0;
  const means = centred(groups.map(mean));
  const between = dot(means, means) / (means.length - 1);
  // An estimate of 0 is within chance of a tenth, and too narrow an interval is the worse error.
  const noise = 0.9 * within * mean(groups.map(({ length }) => 1 / length));
  return between > 0 ? Math.max(1 - noise / between, 0) : 0;
}

/** Equal values share their rank. */
function ranked(values: number[]): number[] {
  const sorted = rising(values);
  const ranks = new Map<number, number>();
  sorted.forEach((value, at) => ranks.set(value, ranks.has(value) ? ranks.get(value)! + 0.5 : at));
  return values.map((value) => ranks.get(value)!);
}

/** An input is named in place of the record that holds it, if it explains this share as much. */
const MOST_OF_RECORD = 2 / 3;

/**
 * The input, or record of inputs, whose shifts explain most of the draws' figures, if that is beyond
 * chance. The shifts are independent, so their squared correlations add up.
 */
function mainSource(figures: number[], shifts: InputShift[][]): string | undefined {
  const [own, moved] = [centred(figures), shifts.find(({ length }) => length > 0) ?? []];
  if (new Set(moved.map(([name]) => name)).size === 1) return moved[0][0];
  const scores = new Map<string, number[]>();
  moved.forEach(([name, ...columns], input) => {
    const added = [...columns.keys()].map((at) => {
      const ranks = centred(ranked(shifts.map((each) => each[input]?.[at + 1] as number ?? 0)));
      const product = dot(ranks, own);
      // Chi-square with one degree of freedom, if the input does nothing.
      return (own.length - 1) * product * product / (dot(ranks, ranks) * dot(own, own)) || 0;
    });
    for (const each of withRecords(name)) scores.set(each, [...scores.get(each) ?? [], ...added]);
  });
  const clear = [...scores]
    .map(([name, terms]) => ({ name, excess: sum(terms) - terms.length, freedom: terms.length }))
    .filter(({ excess, freedom }) => excess > 3 + 3 * Math.sqrt(2 * freedom))
    .sort((a, b) => b.excess - a.excess);
  return clear.filter(({ name, excess }) =>
    isWithin(name, clear[0].name) && excess >= MOST_OF_RECORD * clear[0].excess
  ).sort((a, b) => withRecords(b.name).length - withRecords(a.name).length)[0]?.name;
}

/** The interval of an estimate, widened by the spread. The two are independent. */
export function overallOf({ mean, halfWidth }: Estimate, spread: Spread): Overall | undefined {
  // One replication does not tell how far it is from the mean of many.
  if (mean === null || (halfWidth === null && spread.hasNoise)) return undefined;
  const [{ distances, least, most, mostFrom }, ofRuns] = [spread, halfWidth ?? 0];
  const outer = distances.length >= DRAWS - 5 ? 1 : 0;
  const [down, up] = [-distances[outer], distances.at(-1 - outer)!];
  const widened = (reach: number) => Math.sqrt(reach * reach + ofRuns * ofRuns);
  const reach = (down + up) / 2;
  return {
    low: Math.max(mean - widened(down), Math.min(least, mean - ofRuns)),
    high: Math.min(mean + widened(up), Math.max(most, mean + ofRuns)),
    inputShare: reach * reach / (reach * reach + ofRuns * ofRuns) || 0,
    ...mostFrom !== undefined && { mostFrom },
  };
}
