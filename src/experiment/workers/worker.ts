// What runs on a worker thread.
import { builtin } from "../../data/builtin.ts";
import { loadModel } from "../model/load_model.ts";
import type { Model } from "../model/model.ts";
import { Attempt, makeWatchdog, type Watchdog } from "../running/attempt.ts";
import type { Task } from "../running/replicate.ts";
import { watchSources } from "../sources/sources.ts";
import { Mailbox } from "./mailbox.ts";
import { type Answer, LONG_TASK, type Order } from "./protocol.ts";

/** The URL of the model that this thread serves, if it is a worker. */
export const SERVING: unique symbol = Symbol.for("tickless.serving");

/** Makes an exit an error, and gives the function that undoes that. */
export async function refuseExits(): Promise<() => void> {
  const refuse = (): never => {
    throw new Error("Cannot exit from a replication: call env.stop() to end it, or throw");
  };
  const owners = [await builtin("process"), ..."Deno" in globalThis ? [Deno] : []];
  const exits = owners.map(({ exit }) => exit);
  for (const owner of owners) Reflect.set(owner, "exit", refuse);
  return () => owners.forEach((owner, index) => Reflect.set(owner, "exit", exits[index]));
}

/** Answers the orders of the thread that started this one. */
export async function serve(): Promise<void> {
  const { parentPort, workerData } = await builtin("worker_threads");
  const [process, { setImmediate }] = [await builtin("process"), await builtin("timers")];
  const [port, mailbox] = [parentPort!, new Mailbox(workerData)];
  /** After one message, the order's other answers follow it, so that none overtakes. */
  let hasPosted = false;
  function answer(message: Answer) {
    if (!hasPosted && !("done" in message) && mailbox.put(message)) return;
    hasPosted = !("done" in message);
    port.postMessage(message);
  }
  // Standard output is for results.
  console.log = console.info = console.debug = console.error;
  // Deno has this name everywhere but in this kind of thread.
  if ("Deno" in globalThis && !("self" in globalThis)) Reflect.set(globalThis, "self", globalThis);
  await refuseExits();
  let model: Model;
  let watchdog: Watchdog | undefined;
  let takeSources = (): string[] => [];

  function tellSources() {
    const sources = takeSources();
    if (sources.length > 0) answer({ sources });
  }

  async function load(url: URL, watch: boolean) {
    Reflect.set(globalThis, SERVING, url.href);
    try {
      if (watch) takeSources = await watchSources(url);
      model = await loadModel(url);
    } catch (error) {
      const { name = "Error", message = String(error), stack = message, code } = Object(error);
      return answer({ loadError: { name, message, stack, code } });
    }
    tellSources();
    const { setup: _, params, ...rest } = model;
    answer({
      loaded: { ...rest, duration: String(model.duration) },
      params: Object.entries(params).map(([name, value]) => [name, typeof value, String(value)]),
    });
  }

  function run(tasks: Task[]) {
    for (const task of tasks) {
      const attempt = new Attempt(model, task, watchdog);
      let outcome;
      while ((outcome = attempt.advance()) === undefined) answer({ time: attempt.time });
      tellSources();
      answer({ outcome });
      if (outcome.seconds > LONG_TASK) break;
    }
  }

  function finish() {
    // On Node, what a thread logs is lost if it is stopped before that has been passed on.
    if ("Deno" in globalThis || !process.stderr.writableLength) answer({ done: true });
    else process.stderr.write("", () => answer({ done: true }));
  }

  port.on("message", async (order: Order) => {
    if ("load" in order) return void load(new URL(order.load), order.watch).then(finish);
    if (order.tasks[0].timeLimit !== undefined) watchdog ??= await makeWatchdog();
    // Deno tells nobody if a thread runs out of memory while it handles a message.
    setImmediate(() => {
      run(order.tasks);
      finish();
    });
  });
  port.postMessage("listening");
}
