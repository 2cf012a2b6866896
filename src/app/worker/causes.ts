// What led to what, which an observer is not told. The kernel keeps no such record, as every run
// would pay for it. So these wrap the agenda of the one environment that is being watched.
import { Block } from "../../blocks/block.ts";
import type { Engine } from "../../kernel/engine.ts";
import type { Event } from "../../kernel/event.ts";
import { AWAITED } from "../../kernel/flags.ts";
import { Process } from "../../kernel/process.ts";
import { Callback, waitersOf } from "../../kernel/waiters.ts";

/** It must not act on the model. */
export interface CauseListener {
  /** The code that is running has called `env.process()`. */
  spawned(process: Process): void;
  /** The code that is running has made a timeout, or triggered an event. */
  scheduled(event: Event): void;
  /** This event is next, or else a start or an interrupt. A later call overrules an earlier one. */
  beginStep(event: Event | null): void;
  /** Called only before the next step, as the promise callbacks that follow a step are part of it. */
  endStep(): void;
}

export function followCauses(engine: Engine, listener: CauseListener): void {
  const { addUrgent, addDue, addTimeout, proceed } = engine;
  engine.addUrgent = (urgent) => {
    addUrgent.call(engine, urgent);
    if (urgent instanceof Process) listener.spawned(urgent);
  };
  engine.addDue = (event) => {
    addDue.call(engine, event);
    listener.scheduled(event);
  };
  engine.addTimeout = (timeout) => {
    const { _process: fire } = timeout;
    timeout._process = () => {
      listener.beginStep(timeout);
      fire.call(timeout);
    };
    addTimeout.call(engine, timeout);
    listener.scheduled(timeout);
  };
  engine.proceed = (limit, count) => {
    for (; count > 0; count--) {
      listener.endStep();
      let next = engine.current.firstUrgent === null ? engine.current.firstDue : null;
      while (next?.state === "cancelled") next = next.next;
      listener.beginStep(next);
      if (!proceed.call(engine, limit, 1)) return false;
    }
    return true;
  };
}

/** Whether the model has a callback, a block or a promise on it. The kernel's own callbacks are not `AWAITED`. */
export function hasCallback(event: Event): boolean {
  // The timers of `installTimers` cannot be told from those.
  const isOwn = (event._flags & AWAITED) !== 0 || Boolean(event._context.engine.bridge?.timers);
  for (const waiter of waitersOf(event)) {
    if (waiter instanceof Block || waiter._isAsync) return true;
    if (waiter instanceof Callback && isOwn) return true;
  }
  return false;
}

/** The event itself, or the operands of its combination, at any depth. */
export function leavesOf(event: Event): Event[] {
  return event._combination?.operands.flatMap(leavesOf) ?? [event];
}
