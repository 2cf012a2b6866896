import { TicklessError } from "../../checks/errors.ts";
import { libraryUrl } from "../../checks/library.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { Mailbox } from "./mailbox.ts";
import type { Channel, PoolReply } from "./protocol.ts";

/** What a thread runs, and what it takes over from the program that it works for. */
export interface Launch {
  code: string;
  argv: string[];
  heapMegabytes: number;
}

export async function launchOf(code: string): Promise<Launch> {
  const [process, v8] = await Promise.all([builtin("process"), builtin("v8")]);
  return {
    code,
    argv: "Deno" in globalThis ? Deno.args : process.argv.slice(2),
    heapMegabytes: Math.ceil(v8.getHeapStatistics().heap_size_limit / 2 ** 20),
  };
}

/** In a bundle, a thread could start only from the whole program. */
export function canStartThreads(): boolean {
  return hasBuiltins() && libraryUrl() !== undefined;
}

/**
 * Code that calls a function of a module in this folder. The caller imports that function, which
 * keeps its module in the graph that is published, cached or compiled.
 */
export function callOf(module: string, entry: () => unknown): string {
  const url = libraryUrl(`experiment/workers/${module}`);
  return `import(${JSON.stringify(url)}).then((module) => module.${entry.name}())`;
}

export async function checkCanStartThreads(): Promise<void> {
  if (!canStartThreads()) {
    throw new TicklessError(
      "Cannot start threads from a bundle or a browser: pass the model itself or workers: 0, or " +
        "leave @tickless/sim out of the bundle",
    );
  }
  // Deno would fail inside the thread, with a message that names no cure.
  const path = new URL(libraryUrl("experiment/workers/worker")!);
  if (path.protocol !== "file:" || !("Deno" in globalThis)) return;
  if ((await Deno.permissions.request({ name: "read", path })).state === "granted") return;
  throw new TicklessError("Cannot start threads: run Deno with -R, or pass workers: 0");
}

/**
 * It starts from code, as `node:worker_threads` cannot start from the https URL of a JSR package.
 * A web worker can, but it has no heap limit of its own, and takes the process with it.
 */
export async function startThread(
  { code, argv, heapMegabytes }: Launch,
  onAnswer: (answer: PoolReply) => void,
): Promise<Channel> {
  const threads = await builtin("worker_threads");
  const mailbox = new Mailbox();
  let timer: ReturnType<typeof setInterval> | undefined;
  function collect() {
    const several = mailbox.take();
    if (several !== undefined) onAnswer({ several });
  }
  function hear(answer: PoolReply) {
    if ("done" in answer || "death" in answer) clearInterval(timer);
    collect();
    onAnswer(answer);
  }
  const worker = new threads.Worker(code, {
    eval: true,
    argv,
    workerData: mailbox.memory,
    // For a copy, Deno would ask for permission to read the whole environment.
    env: "Deno" in globalThis ? threads.SHARE_ENV : undefined,
    resourceLimits: { maxOldGenerationSizeMb: heapMegabytes },
  });
  worker.on("error", (error: Error & { code?: string }) => {
    const isSudden = error?.code === "ERR_WORKER_OUT_OF_MEMORY";
    hear({ death: { reason: String(error), isSudden } });
  });
  worker.on("exit", (code) => {
    hear({ death: { reason: `it exited with code ${code}`, isSudden: false } });
  });
  // Deno can lose a message that comes before the thread listens, so the thread speaks first.
  await new Promise((resolve) => worker.once("message", resolve).once("exit", resolve));
  worker.on("message", hear);
  return {
    send(request) {
      mailbox.clear();
      timer = setInterval(collect, 20);
      worker.postMessage(request);
    },
    stop() {
      clearInterval(timer);
      // A thread in a call to the system ends only after that call, so nobody waits for it.
      return Promise.resolve(void worker.terminate());
    },
  };
}

export async function countCores(): Promise<number> {
  return globalThis.navigator?.hardwareConcurrency ?? (await builtin("os")).availableParallelism();
}
