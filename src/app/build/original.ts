// The model as `tickless run` loads it, to check the page's copy against. It has a thread of its
// own, so that each build gets the files as they are then.
import { pathToFileURL } from "node:url";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { libraryUrl } from "../../checks/library.ts";
import { userLineOf } from "../../checks/stack.ts";
import { defineModel, runnerOf } from "../../experiment/replication/define_model.ts";
import { drive } from "../../kernel/async/drive.ts";
import { hearRejections } from "../../kernel/async/host.ts";
import { ReplicationRunner } from "../../experiment/replication/runner.ts";
import { sign, type Signature } from "../worker/signature.ts";

/** How long it may take, in milliseconds. */
const PATIENCE = 20_000;

/** It has neither, if the model does not load in time. */
export interface Original {
  signature?: Signature;
  /** Where it threw, if it did not load. */
  line?: string;
}

export function tryOriginal(model: string, steps: number): Promise<Original> {
  const url = JSON.stringify(libraryUrl("app/build/original"));
  const code = `import(${url}).then((module) => module.${signInThread.name}())`;
  const thread = new Worker(code, { eval: true, workerData: { model, steps } });
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Original>((done) => {
    const giveUp = () => done({});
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
  const original: Original = {};
  try {
    const model = defineModel((await import(pathToFileURL(workerData.model).href)).default);
    // The classes of another copy of Tickless do not mix with those of this one.
    if (runnerOf(model) === ReplicationRunner) {
      original.signature = await drive(sign(model, workerData.steps));
    }
  } catch (error) {
    original.line = userLineOf(error);
  }
  parentPort!.postMessage(original);
}
