// How fast the pipes between tanks really run, when some of the tanks are full or empty.

import { ROUNDING } from "./ramp.ts";

/** A tank, as far as it holds back its pipes. */
export interface Junction {
  readonly inflows: ReadonlySet<Throttled>;
  readonly outflows: ReadonlySet<Throttled>;
  readonly isEmpty: boolean;
  readonly isFull: boolean;
  /** The share of its rate at which it lets each outflow run, and each inflow. */
  gives: number;
  accepts: number;
}

/** A pipe with no tank at one end leads to or from the outside, which holds nothing back. */
export interface Throttled {
  readonly rate: number;
  readonly from: Junction | undefined;
  readonly to: Junction | undefined;
}

/** Only in a loop of full or empty tanks does a change come back to its tank again and again. */
const MOST_ROUNDS = 100_000;
/** In a loop of full tanks with no way out, the shares shrink for ever. Below this they are 0. */
const CHOKED = 1e-18;

export function speedOf({ rate, from, to }: Throttled): number {
  return rate * Math.min(from?.gives ?? 1, to?.accepts ?? 1);
}

/**
 * Sets `gives` and `accepts`, and returns false if they do not settle.
 *
 * It begins with empty tanks that give nothing, and full ones that accept all. From there each
 * `gives` can only rise and each `accepts` only fall, so there is one answer, whatever the order.
 * In it, nothing circles between empty tanks, and full ones can trade.
 */
export function throttle(tanks: Iterable<Junction>): boolean {
  const pending = new Set<Junction>();
  for (const tank of tanks) {
    [tank.gives, tank.accepts] = [tank.isEmpty ? 0 : 1, 1];
    if (tank.isEmpty || tank.isFull) pending.add(tank);
  }
  let turnsLeft = (MOST_ROUNDS + pending.size) * pending.size;
  for (const tank of pending) {
    if (turnsLeft-- === 0) return false;
    pending.delete(tank);
    const offers = [...tank.inflows].map(({ rate, from }) => ({ rate, share: from?.gives ?? 1 }));
    const demands = [...tank.outflows].map(({ rate, to }) => ({ rate, share: to?.accepts ?? 1 }));
    const gives = tank.isEmpty ? shareWithin(totalOf(offers), demands) : 1;
    const accepts = tank.isFull ? shareWithin(totalOf(demands), offers) : 1;
    // The step up to 1 counts however small it is: it lets the level rise.
    const givesMore = gives > tank.gives * (gives === 1 ? 1 : 1 + ROUNDING);
    if (!givesMore && accepts >= tank.accepts * (1 - ROUNDING)) continue;
    tank.gives = Math.max(gives, tank.gives);
    tank.accepts = accepts < CHOKED ? 0 : Math.min(accepts, tank.accepts);
    for (const { from, to } of [...tank.inflows, ...tank.outflows]) {
      const other = from === tank ? to : from;
      if (other?.isEmpty || other?.isFull) pending.add(other);
    }
  }
  return true;
}

/** A pipe's rate, and the share of it that its other end allows. */
interface Allowed {
  rate: number;
  share: number;
}

function totalOf(pipes: Allowed[]): number {
  return pipes.reduce((sum, { rate, share }) => sum + rate * share, 0);
}

/** The highest share at which the pipes carry at most `total`. What one cannot use goes to the rest. */
function shareWithin(total: number, pipes: Allowed[]): number {
  if (totalOf(pipes) <= total) return 1;
  pipes = pipes.toSorted((a, b) => a.share - b.share);
  const rates = pipes.map(({ rate }) => rate);
  for (let index = rates.length - 2; index >= 0; index--) rates[index] += rates[index + 1];
  for (const [index, { rate, share }] of pipes.entries()) {
    if (rates[index] * share > total) return Math.max(total, 0) / rates[index];
    total -= rate * share;
  }
  return 1;
}
