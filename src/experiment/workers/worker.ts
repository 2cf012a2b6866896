// What runs on a worker thread.
import { TicklessError } from "../../checks/errors.ts";
import { builtin } from "../../data/builtin.ts";
import { hearRejections } from "../../kernel/async/host.ts";
import { TempFolder } from "../logging/temp_folder.ts";
import { askWhere, type WhereQuery } from "../model/grid.ts";
import { loadModel } from "../replication/load_model.ts";
import { type Model, outlineOf } from "../model/model.ts";
import { Attempt, makeWatchdog, type Watchdog } from "../replication/attempt.ts";
import { guardHeap, makeHeapGauge } from "../replication/heap_guard.ts";
import { makeTrap, withRejections } from "../replication/rejections.ts";
import { describeError } from "../replication/runner.ts";
import type { Task } from "../shared/task.ts";
import type { FileAccess } from "../sources/reads.ts";
import { watchSources } from "../sources/sources.ts";
import { Mailbox } from "./mailbox.ts";
import { packError } from "./packed_error.ts";
import { LONG_TASK, type PoolReply, type PoolRequest } from "./protocol.ts";

/** The URL of the model that this thread serves, if it is a worker. */
export const SERVING: unique symbol = Symbol.for("tickless.serving");

/** Makes an exit an error, and gives the function that undoes that. */
export async function refuseExits(): Promise<() => void> {
  const refuse = (): never => {
    throw new TicklessError("Cannot exit from a replication: call env.stop() to end it, or throw");
  };
  const owners = [await builtin("process"), ..."Deno" in globalThis ? [Deno] : []];
  const exits = owners.map(({ exit }) => exit);
  for (const owner of owners) Reflect.set(owner, "exit", refuse);
  return () => owners.forEach((owner, index) => Reflect.set(owner, "exit", exits[index]));
}

/** Answers the requests of the thread that started this one. */
export async function serve(): Promise<void> {
  const { parentPort, workerData } = await builtin("worker_threads");
  const process = await builtin("process");
  const [port, mailbox] = [parentPort!, new Mailbox(workerData)];
  /** Once an answer has gone by message, not by mailbox, the rest do too, to keep their order. */
  let hasPosted = false;
  function answer(message: PoolReply) {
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
  const [trap, gauge] = [await makeTrap(), await makeHeapGauge()];
  const [touches, touched] = [[] as FileAccess[], new Set<string>()];
  let isReplicating = false;
  let stopHearing: (() => void) | undefined;

  function noteTouch(touch: FileAccess) {
    if (touched.size < touched.add(touch.join()).size) touches.push(touch);
  }

  function tellSources() {
    const sources = takeSources();
    if (sources.length + touches.length > 0) answer({ sources, touches: touches.splice(0) });
  }

  /** A rejection between replications comes from one that has ended, so it fails none. */
  function tellOfLate(reason: unknown) {
    if (isReplicating) return;
    const { stack } = describeError(reason);
    console.error(`Tickless: a promise was rejected after its replication had ended: ${stack}`);
  }

  async function load(url: URL, watch: boolean) {
    Reflect.set(globalThis, SERVING, url.href);
    try {
      if (watch) takeSources = await watchSources(url, noteTouch);
      model = await loadModel(url);
    } catch (error) {
      return answer({ loadError: packError(error) });
    }
    tellSources();
    const { params, ...rest } = outlineOf(model);
    answer({
      loaded: { ...rest, duration: String(model.duration) },
      params: Object.entries(params).map(([name, value]) => [name, typeof value, String(value)]),
      hasWhere: model.where !== undefined,
    });
  }

  function answerWhere(query: WhereQuery) {
    try {
      answer({ allowed: askWhere(model, query) });
    } catch (error) {
      answer({ allowed: (error as Error).message });
    }
    finish();
  }

  async function replicate(task: Task, attempt: Attempt) {
    isReplicating = true;
    const lookAtHeap = guardHeap(gauge, model, task, false);
    let outcome;
    while ((outcome = await attempt.advance() ?? lookAtHeap(attempt.time)) === undefined) {
      answer({ time: attempt.time });
    }
    return outcome;
  }

  async function run(tasks: Task[]) {
    const tempFolder = await TempFolder.at(tasks[0].logFolder);
    stopHearing ??= hearRejections(tellOfLate);
    for (const task of tasks) {
      const attempt = new Attempt(model, task, watchdog, tempFolder);
      // Deno tells nobody if a thread runs out of memory while it handles a message. The trap
      // starts a new turn.
      const outcome = withRejections(
        ...await trap(() => replicate(task, attempt), () => attempt.leave()),
      );
      isReplicating = false;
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

  port.on("message", async (request: PoolRequest) => {
    if ("load" in request) return void load(new URL(request.load), request.watch).then(finish);
    if ("askWhere" in request) return answerWhere(request.askWhere);
    if (request.tasks[0].timeLimit !== undefined) watchdog ??= await makeWatchdog();
    // An error of our own must end the thread.
    await run(request.tasks).then(finish, (error) => {
      stopHearing?.();
      throw error;
    });
  });
  port.postMessage("listening");
}
