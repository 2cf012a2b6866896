// Where doors open at 08:30, the rate of that hour must not be spread back to 08:00.
import { gammaTails } from "../../random/special.ts";
import { MINUTE } from "../time/clock.ts";

/** An hour is looked at in this many slots. */
export const SLOTS = 12;
export const SLOT: number = 5 * MINUTE;

/** The first slot that is open, and the one after the last. */
export type OpenPart = [from: number, to: number];

/** A few come before the doors open. */
const STRAYS = 0.02;

const total = (counts: number[]) => counts.reduce((a, b) => a + b, 0);

/**
 * `slots` holds the arrivals in each slot of 24 or 168 hours. The weekdays are taken together first,
 * as one alone may have too few. An hour that the log covers only in part says nothing.
 */
export function openParts(slots: Uint32Array, isWhole: (hour: number) => boolean): OpenPart[] {
  const hours = Array.from(
    { length: slots.length / SLOTS },
    (_, at) => [...slots.subarray(at * SLOTS, (at + 1) * SLOTS)],
  );
  const sumOf = (some: number[][]) =>
    Array.from({ length: SLOTS }, (_, slot) => total(some.map((counts) => counts[slot])));
  // Times that are rounded to the quarter leave two slots in three empty, in every hour.
  const isUsed = sumOf(hours).map((count) => count > 0);
  const together = Array.from(
    { length: 24 },
    (_, hour) => openPart(sumOf(hours.filter((_, at) => at % 24 === hour && isWhole(at))), isUsed),
  );
  return hours.map((counts, at) => {
    if (!isWhole(at) || total(counts) === 0) return [0, SLOTS];
    return narrowed(openPart(counts, isUsed), together[at % 24]);
  });
}

export function narrowed(own: OpenPart, shared: OpenPart): OpenPart {
  const [from, to] = [Math.max(own[0], shared[0]), Math.min(own[1], shared[1])];
  return from < to ? [from, to] : own;
}

function openPart(counts: number[], isUsed: boolean[]): OpenPart {
  const used = [...counts.keys()].filter((slot) => isUsed[slot]);
  const seen = used.map((slot) => counts[slot]);
  const [early, late] = [closedSlots(seen), closedSlots(seen.toReversed())];
  return [early > 0 ? used[early] : 0, late > 0 ? used.at(-late)! : SLOTS];
}

/** How many of the first slots are plainly closed. A rate that only rises slowly has none. */
function closedSlots(counts: number[]): number {
  const all = total(counts);
  let [closed, strays] = [0, 0];
  while (closed < counts.length && strays + counts[closed] <= STRAYS * all) {
    strays += counts[closed++];
  }
  if (closed === 0 || all === 0) return 0;
  const isStep = 2 * counts[closed] * (counts.length - closed) >= all;
  const isClear = gammaTails(strays + 1)(all * closed / counts.length).above < 1e-6;
  return isStep && isClear ? closed : 0;
}
