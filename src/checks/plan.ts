// Shift plans and rate tables: lines that hold from one time until the next, or until their `to`.

import { show } from "./text.ts";
import type { Warner } from "./warner.ts";

/** The times of one line of a plan. */
export interface PlanLine {
  from: number;
  to?: number;
}

/** A value that holds from a time until the next step. */
export interface Step {
  from: number;
  value: number;
}

/** Lines that each have an end mean the same in any order, as when the night shift is first. */
export function inOrder<L extends PlanLine>(lines: readonly L[]): readonly L[] {
  const allEnd = lines.every((line) => Number.isFinite(line?.from) && typeof line.to === "number");
  return allEnd ? lines.toSorted((a, b) => a.from - b.from) : lines;
}

/**
 * The steps of `lines`, whose `from`s rise, with a step to 0 wherever a line ends before the next
 * begins. With a `period`, a `to` that is not after its `from` lies in the next period. A `to` that
 * cannot be right is passed to `onFault`, with what was expected, and is left out.
 */
export function stepsOf<L extends PlanLine>(
  lines: readonly L[],
  valueOf: (line: L, index: number) => number,
  period: number | undefined,
  onFault: (index: number, expected: string) => void,
): Step[] {
  const steps: Step[] = [];
  lines.forEach((line, index) => {
    const { from, to } = line;
    steps.push({ from, value: valueOf(line, index) });
    if (to === undefined || to === null) return;
    if (typeof to !== "number" || !(to > from || (period !== undefined && to >= 0))) {
      return onFault(index, `a time after its from, ${from}`);
    }
    // Times in the next period are compared within that period, as adding it would round them.
    const wraps = period !== undefined && (to <= from || to >= period);
    const end = wraps && to > from ? to - period : to;
    const isLast = index === lines.length - 1;
    const next = lines[isLast ? 0 : index + 1].from;
    const meetsNext = wraps === isLast;
    if (meetsNext && isSameTime(end, next)) return;
    if (meetsNext ? end > next : wraps) {
      return onFault(index, `no later than the start of the next line, ${next}`);
    }
    if (wraps) steps.unshift({ from: end, value: 0 });
    else if (end < Infinity) steps.push({ from: end, value: 0 });
  });
  return steps;
}

/** One line's `to` and the next one's `from` may be worked out in two ways. */
function isSameTime(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(b);
}

const LIKE_AN_END =
  /^(t+[o0]+|ot|up_?to|until+|til+|thru|through|ends?|stop|finish|duration)[_ ]?(at|time)?$/i;

/** Lines may carry other fields, such as a note, but one that looks like an end is a mistake. */
export function noteOtherEnds(warner: Warner, lines: readonly PlanLine[]): void {
  for (const line of lines) {
    if (line.to !== undefined) continue;
    for (const name in line) {
      if (name === "to" || !LIKE_AN_END.test(name)) continue;
      warner.warn("option", `the field ${show(name)} of a plan is ignored`, 'end a line with "to"');
    }
  }
}
