// JavaScript has no call that runs all promise callbacks, but every host runs them before its next task.

/** Read once, so that a test runner's fake timers do not hold a model up. */
const immediately: ((action: () => void) => void) | undefined = Reflect.get(
  globalThis,
  "setImmediate",
);

/** Whether nothing else of the program runs between the turns of one `takeTurns`. */
export const TURNS_ARE_EXCLUSIVE: boolean = immediately !== undefined;

/**
 * Calls `turn` up to `count` times, until it returns false, and then `last`. Before each call, all
 * promise callbacks have run. Neither may throw.
 */
export function takeTurns(count: number, turn: () => boolean, last: () => void): void {
  let goesOn = true;
  if (immediately !== undefined) {
    // Those that are queued together cost one round of the event loop between them.
    const next = () => void (goesOn &&= turn());
    for (; count > 0; count--) immediately(next);
    return void immediately(last);
  }
  // Unlike a timer, a message is not delayed by a browser. The two ports take turns, as Deno
  // delivers one port's messages with no promise callbacks between.
  const { port1, port2 } = new MessageChannel();
  for (const port of [port1, port2]) {
    port.addEventListener("message", () => {
      if (goesOn && count-- > 0) {
        goesOn = turn();
        return port.postMessage(0);
      }
      port1.close();
      port2.close();
      last();
    });
    port.start();
  }
  port2.postMessage(0);
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => takeTurns(0, () => false, resolve));
}
