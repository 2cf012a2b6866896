// The model as `tickless run` loads it, to check the page's copy against. It has a thread of its
// own, so that each build gets the files as they are then.
import { pathToFileURL } from "node:url";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { libraryUrl } from "../../checks/library.ts";
import { defineModel, runnerOf } from "../../experiment/replication/define_model.ts";
import { hearRejections } from "../../experiment/replication/rejections.ts";
import { ReplicationRunner } from "../../experiment/replication/runner.ts";
import { sign, type Signature } from "../worker/signature.ts";

/** How long it may take, in milliseconds. */
const PATIENCE = 20_000;

/** Nothing, if the model does not load here, or not in time. */
export function signOriginal(model: string, steps: number): Promise<Signature | undefined> {
  const url = JSON.stringify(libraryUrl("app/build/original"));
  const code = `import(${url}).then((module) => module.${signInThread.name}())`;
  const thread = new Worker(code, { eval: true, workerData: { model, steps } });
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Signature | undefined>((done) => {
    const giveUp = () => done(undefined);
    timer = setTimeout(giveUp, PATIENCE);
    thread.on("message", done).on("error", giveUp).on("exit", giveUp);
  }).finally(() => {
    clearTimeout(timer);
    void thread.terminate();
  });
}

/** What the thread runs. */
export async function signInThread(): Promise<void> {
  for (const method of Object.keys(console)) Reflect.set(console, method, () => {});
  hearRejections(() => {});
  let signature: Signature | undefined;
  try {
    const model = defineModel((await import(pathToFileURL(workerData.model).href)).default);
    // The classes of another copy of Tickless do not mix with those of this one.
    if (runnerOf(model) === ReplicationRunner) signature = sign(model, workerData.steps);
  } catch {
    // The page has its own copy, which did load.
  }
  parentPort!.postMessage(signature);
}
