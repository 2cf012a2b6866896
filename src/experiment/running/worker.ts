// The entry of a worker thread. It answers each order with the outcomes of its tasks.
import process from "node:process";
import { loadModel } from "../model/load_model.ts";
import { describeError, type Outcome, replicate, type Task } from "./replicate.ts";

export interface Order {
  model: string;
  tasks: Task[];
}

export type Answer = { outcomes: Outcome[] } | { loadError: string };

interface Port {
  postMessage(answer: Answer): void;
  addEventListener(type: "message", listener: (event: { data: Order }) => void): void;
}

// Standard output is for results.
console.log = console.info = console.debug = console.error;
// In Deno, an exit would close the thread with no word to the pool, which would wait for ever.
const refuseExit = (): never => {
  throw new Error("Cannot exit from a replication: call env.stop() to end it, or throw");
};
process.exit = refuseExit;
if ("Deno" in globalThis) Object.assign(Reflect.get(globalThis, "Deno"), { exit: refuseExit });

const port =
  ("postMessage" in globalThis
    ? globalThis
    : (await import("node:worker_threads")).parentPort) as unknown as Port;

port.addEventListener("message", async ({ data: { model: url, tasks } }) => {
  try {
    const model = await loadModel(new URL(url));
    port.postMessage({ outcomes: tasks.map((task) => replicate(model, task)) });
  } catch (error) {
    port.postMessage({ loadError: describeError(error).message });
  }
});
