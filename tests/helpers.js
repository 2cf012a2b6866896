import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Environment, Interrupt } from "@tickless/sim";

/** An environment, a log of `time text` lines, and ways to act at a given time. */
export function scene(options) {
  const env = new Environment(options);
  const log = [];
  const say = (text) => void log.push(`${env.now} ${text}`);
  const at = (time, action) => env.timeout(time - env.now).addCallback(() => action());
  const from = (time, body, name) =>
    env.process(function* () {
      if (time > env.now) yield env.timeout(time - env.now);
      return yield* body();
    }, { name });
  /** Waits for the event, and logs the cause of an interrupt instead of throwing it. */
  function* attempt(event) {
    try {
      return yield event;
    } catch (error) {
      if (!(error instanceof Interrupt)) throw error;
      say(error.cause?.resource ? "evicted" : `interrupt ${error.cause}`);
    }
  }
  return { env, log, say, at, from, attempt };
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

/** How many of the `WeakRef`s outlive a full garbage collection. */
export async function survivors(references) {
  if (globalThis.gc === undefined) setFlagsFromString("--expose-gc");
  await new Promise((resolve) => setTimeout(resolve));
  (globalThis.gc ?? runInNewContext("gc"))();
  return references.filter((reference) => reference.deref() !== undefined).length;
}

/** What `action` prints through `console.warn`. */
export function warningsOf(action) {
  const [warn, warnings] = [console.warn, []];
  console.warn = (text) => warnings.push(text);
  try {
    action();
  } finally {
    console.warn = warn;
  }
  return warnings;
}
