// What happens to an event and its operands when its waiter leaves: the one place that withdraws
// claims, undoes grants, cancels losers and suspends combinations. Call `engine.runRetries()` after.

import type { Combination } from "./combination.ts";
import type { Event } from "./event.ts";
import { CANCELLED, COMBINED, FAILED, NOT_IDLE } from "./flags.ts";
import { OVER, PROCESSED, REVOCABLE, SUSPENDED } from "./flags.ts";
import type { GrantStatus, Reason, Revocable } from "./revocable.ts";
import { Timeout } from "./timeout.ts";
import { outlasts, removeWaiter, type Waiter } from "./waiters.ts";

/**
 * `waiter` waits no more, so whatever is in the event for it alone is taken back: claims that wait,
 * and grants made in step `firstStep` or later. After a lost race, timeouts and combinations are
 * cancelled too.
 */
export function callOff(event: Event, waiter: Waiter | null, firstStep: number, why: Reason): void {
  if (outlasts(event, waiter)) return;
  const flags = event._flags;
  if ((flags & COMBINED) !== 0) {
    const combination = event._combination!;
    if (combination.isRace) callOffRace(combination, firstStep, why);
    else callOffCondition(combination, firstStep, why);
  } else if (isClaim(event)) {
    if ((flags & NOT_IDLE) === 0) event.withdraw(why);
    else if ((flags & CANCELLED) === 0) event.undo(firstStep);
  } else if (why !== "left" && (flags & OVER) === 0 && event instanceof Timeout) event._cancel();
}

/** Calls off all the operands of a race but its winner, if it has one. */
export function callOffLosers(race: Combination, why: Reason): void {
  const { operands, winner, firstStep } = race;
  // Backwards, so that grants are undone in the reverse of the order they were made in.
  for (let index = operands.length - 1; index >= 0; index--) {
    const operand = operands[index];
    if (operand === winner) continue;
    removeWaiter(operand, race);
    callOff(operand, null, firstStep, why);
  }
}

function callOffRace(race: Combination, firstStep: number, why: Reason): void {
  const { event, winner } = race;
  if ((event._flags & FAILED) !== 0) return;
  if (winner !== null) {
    callOff(winner, race, firstStep, why);
    if (isCancelled(winner) && !isCancelled(event)) event._cancel();
  } else if (why !== "left") {
    callOffLosers(race, why);
    if (event.state === "idle") event._cancel();
  } else {
    for (const operand of race.operands) callOff(operand, race, race.firstStep, why);
    race.suspend();
  }
}

function callOffCondition(condition: Combination, firstStep: number, why: Reason): void {
  const { event, operands } = condition;
  if (event.state === "processed" && why === "left") return;
  const mayCancel = () => (event._flags & (OVER | FAILED)) === 0;
  if (why !== "left" && mayCancel()) event._cancel();
  const counted = operands.filter((operand) => (operand._flags & OVER) === PROCESSED);
  for (const operand of operands) callOff(operand, condition, firstStep, why);
  if (event.state !== "idle") {
    // It must not succeed on a grant that has been taken back.
    if (mayCancel() && counted.some(isCancelled)) event._cancel();
  } else if (operands.some(({ _flags }) => (_flags & (CANCELLED | SUSPENDED)) !== 0)) {
    // One that has lost nothing stays, as in SimPy, where it can still fail.
    condition.suspend();
  }
}

const isClaim = (event: Event | null): event is Revocable =>
  event !== null && (event._flags & REVOCABLE) !== 0;

function isCancelled(event: Event): boolean {
  return (event._flags & CANCELLED) !== 0;
}

/** The status of a claim's grant, or of the claim that has won a race. */
export function grantStatusOf(event: Event): GrantStatus {
  if ((event._flags & NOT_IDLE) === 0) return "none";
  if (isClaim(event)) return event.grantStatus();
  const winner = (event._flags & COMBINED) === 0 ? null : event._combination!.winner;
  return winner === null ? "none" : grantStatusOf(winner);
}

/** Whether the event has given its process units, items or room. */
export function hasServed(event: Event): boolean {
  if (isClaim(event)) return event.hasServed();
  if ((event._flags & COMBINED) === 0) return false;
  const { isRace, winner, operands } = event._combination!;
  return isRace ? winner !== null && hasServed(winner) : operands.some(hasServed);
}

/** Whether an interrupt must wait until the event's value has been delivered. */
export function holdsOffInterrupts(event: Event): boolean {
  if (event.state !== "scheduled") return false;
  if (isClaim(event)) return event.ok! && !event.wasEvicted();
  if ((event._flags & COMBINED) === 0) return false;
  const { isRace, winner } = event._combination!;
  return isRace && !(isClaim(winner) && winner.wasEvicted());
}
