// Advises a warm-up by MSER-5. Its rates of false alarms are in docs/validation.md.

import type { SliceSums, Trajectory } from "../shared/trajectory.ts";
import { findCycle } from "./cycle.ts";
import { Ensemble, resliced } from "./ensemble.ts";
import { outlastsRun } from "./memory.ts";
import { bestCut } from "./mser.ts";

/** What one metric's trajectory shows. */
export interface Settling {
  metric: string;
  /** Its mean over the replications, through the run. */
  points: { time: number; mean: number }[];
  /** With a cycle: its mean over each. */
  batches: { time: number; mean: number }[];
  /** When it has settled, or `null` if it does not within the first half of the run. */
  cut: number | null;
  /** The share by which the model's own warm-up leaves its mean off. 0 unless that is clear. */
  bias: number;
  /** Whether it changes too slowly for this run to show where it settles. */
  isTooSlow: boolean;
}

export interface Advice {
  /** The length of the model's cycle. */
  cycle?: number;
  /** Whether the cycles with a closed day are left out. */
  skipsHolidays?: boolean;
  metrics: Settling[];
}

const BATCH = 5;
/** MSER needs this many batches after its cut. */
const TAIL = 6;
/** The chance that a settled model is taken to drift. */
const ERROR = 0.01;
/** A bias is tested where MSER has picked the cut for looking different, so more strictly. */
const STRICTER = 10;
const FEWEST_TO_AGREE = 10;
/** Shares of a mean too small to matter. */
const [SLIGHT_DRIFT, SLIGHT_BIAS] = [0.02, 0.01];

export function adviseWarmUp(trajectories: Trajectory[], warmUp: number): Advice {
  const { width, length, ensembles: whole } = align(trajectories);
  const holidays = holidaysIn(trajectories[0], width, length);
  const ensembles = whole.map((each) => each.without(holidays));
  const cycle = cycleOf(ensembles, width, length, trajectories);
  // A run holds too few long cycles for batches of five of them.
  const size = cycle ? Math.ceil(BATCH * width / cycle - 1e-9) * cycle / width : BATCH;
  const error = ERROR / ensembles.length;
  const timed = (means: (number | null)[], step: number) =>
    means.flatMap((mean, at) =>
      mean === null ? [] : { time: (at + 0.5) * step * width, mean: Number(mean.toPrecision(8)) }
    );

  const metrics = ensembles.flatMap((ensemble): Settling[] => {
    const means = ensemble.means(size);
    if (means.length < 2 || means.filter((mean) => mean === null).length > means.length / 2) {
      return [];
    }
    const cut = cutOf(ensemble, filled(means), size, error);
    const time = cut === null ? null : Number((cut * size * width).toPrecision(12));
    // Whole cycles are compared, so that the part of one is not taken for a bias.
    const [from, end] = [
      cycle ? Math.floor(warmUp / cycle + 1e-9) * cycle / width : warmUp / width,
      means.length * size,
    ];
    const bias = time !== null && time > warmUp
      ? ensemble.difference([from, end], [cut! * size, end], error / STRICTER)
      : 0;
    return [{
      metric: ensemble.metric,
      points: timed(ensemble.means(cycle ? 1 : 2), cycle ? 1 : 2),
      batches: cycle ? timed(means, size) : [],
      cut: time,
      bias: Math.abs(bias) > SLIGHT_BIAS ? bias : 0,
      isTooSlow: outlastsRun(ensemble, cycle && cycle / width, error),
    }];
  });
  return { cycle, skipsHolidays: holidays.size > 0, metrics };
}

/** The slices of each cycle with a closed day, which is unlike the rest by plan. None if most are. */
function holidaysIn({ cycle, closed }: Trajectory, width: number, length: number): Set<number> {
  const slices = new Set<number>();
  if (cycle === undefined) return slices;
  const size = Math.max(Math.round(cycle / width), 1);
  for (const [from, to] of closed) {
    const start = Math.max(size * Math.floor(from / width / size + 1e-9), 0);
    const end = Math.min(size * Math.ceil(to / width / size - 1e-9), length);
    for (let at = start; at < end; at++) slices.add(at);
  }
  return slices.size < length / 2 ? slices : new Set();
}

/** The plans and the calendar know best. The data can only add a longer cycle to theirs. */
function cycleOf(
  ensembles: Ensemble[],
  width: number,
  length: number,
  [{ cycle: planned }, ...others]: Trajectory[],
): number | undefined {
  const isKnown = planned !== undefined && 2 * planned <= (length + 1e-6) * width &&
    others.every(({ cycle }) => cycle === planned);
  const slices = isKnown ? Math.max(Math.round(planned / width), 1) : 1;
  const found = findCycle(slices > 1 ? ensembles.map((each) => each.evened(slices)) : ensembles);
  if (!isKnown) return found && roundCycle(found * width, length * width);
  if (found === undefined) return planned;
  const times = found * width / planned;
  // Few repeats may be chance, unless they are of the week that a day's plan is part of.
  if (length < 4 * found && Math.round(times) !== 7) return planned;
  return Math.abs(times - Math.round(times)) < 0.15
    ? Math.round(times) * planned
    : roundCycle(found * width, length * width);
}

/**
 * MSER's cut, in batches. By chance alone, it now and then falls on a calm stretch late in the run.
 * So a long cut stands only if the replications agree that what it cuts is different, or if MSER,
 * kept to half of it, still wants nearly all of that, or if a shorter cut would leave a drift.
 */
function cutOf(ensemble: Ensemble, batches: number[], size: number, error: number): number | null {
  const { length } = batches;
  const drifts = (from: number, to: number, later = to, chance = error) =>
    Math.abs(
      ensemble.difference([from * size, to * size], [later * size, length * size], chance),
    ) > SLIGHT_DRIFT;
  let cut = bestCut(batches, Math.max(length - TAIL, Math.min(length - 2, 1)));
  if (length <= 2 * TAIL) {
    // So few cycles leave MSER no cut beyond the half, so the replications say whether it is enough.
    for (; cut < length - 1 && drifts(cut, Math.floor((cut + length) / 2)); cut++);
    return cut > length / 2 || (cut > 0 && cut === length - 1) ? null : cut;
  }
  const longest = cut;
  while (cut > Math.max(length / 10, 1) && !drifts(Math.floor(cut / 2), cut)) {
    const most = Math.floor(cut / 2);
    const earlier = bestCut(batches, most);
    if (earlier > 0.8 * most && drifts(Math.floor(most / 2), most)) break;
    cut = earlier;
  }
  // If the second cut is long too, the first was not due to chance.
  if (cut > length / 4 || drifts(cut, cut + (length - cut) / 4, (cut + length) / 2)) cut = longest;
  if (cut <= length / 2) return cut;
  // Where there are enough replications to tell, they must clearly agree that it still moves.
  const quarter = length / 4;
  const stretches = [[quarter, cut, cut], [quarter, 2 * quarter, 3 * quarter]];
  const moves = ensemble.series.length < FEWEST_TO_AGREE ||
    stretches.some(([from, to, later]) => drifts(from, to, later, error / STRICTER));
  return moves ? null : bestCut(batches, Math.floor(quarter));
}

/** A batch with no observation takes the next one's mean, or the last. */
function filled(means: (number | null)[]): number[] {
  const known = (mean: number | null) => mean !== null;
  return means.map((mean, at) => mean ?? means.slice(at).find(known) ?? means.findLast(known)!);
}

/** The roundest length close to what was measured: a run is usually a whole number of cycles. */
function roundCycle(cycle: number, run: number): number {
  const repeats = Math.round(run / cycle);
  const guesses = [
    run / repeats,
    ...[24, 168, 336, 1440, 10_080, 20_160, 86_400, 604_800],
    ...[1, 2, 3].map((digits) => Number(cycle.toPrecision(digits))),
  ];
  const isRound = (guess: number) => Math.abs(guess - Number(guess.toPrecision(4))) < 1e-9 * guess;
  const isClose = (guess: number) => Math.abs(guess / cycle - 1) < Math.min(0.02, 0.2 / repeats);
  return Number(
    (guesses.find((guess) => isRound(guess) && isClose(guess)) ?? cycle).toPrecision(5),
  );
}

/** Runs with no set end differ in length, so this takes what all of them cover. */
function align(
  trajectories: Trajectory[],
): { width: number; length: number; ensembles: Ensemble[] } {
  const width = Math.max(...trajectories.map((trajectory) => trajectory.width));
  const length = Math.min(
    ...trajectories.map((each) => Math.floor(each.length * each.width / width + 1e-9)),
  );
  const series = new Map<string, SliceSums[]>();
  for (const trajectory of trajectories) {
    for (let [metric, sums] of trajectory.series) {
      if (trajectory.width < width) sums = resliced(sums, width / trajectory.width);
      if (!series.get(metric)?.push(sums)) series.set(metric, [sums]);
    }
  }
  const ensembles = [...series].map(([metric, each]) => new Ensemble(metric, each, length));
  return { width, length, ensembles: length < 4 * BATCH ? [] : ensembles };
}
