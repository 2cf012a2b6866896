/** A worker thread, with the differences between runtimes taken out. */
export interface Thread {
  send(message: unknown): void;
  stop(): void;
}

/**
 * Starts worker.ts. Deno and browsers get a web worker, because `node:worker_threads` cannot start
 * from the https URL of a JSR package. Node 20 has only that.
 */
export async function startThread(
  onMessage: (message: unknown) => void,
  onDeath: (reason: string) => void,
): Promise<Thread> {
  const entry = new URL(import.meta.url.replace(/thread(\.[jt]s)$/, "worker$1"));
  if ("Worker" in globalThis) {
    // Deno would fail inside the worker, where this thread cannot always tell.
    if (entry.protocol === "file:" && "Deno" in globalThis) {
      const { state } = await Deno.permissions.request({ name: "read", path: entry });
      if (state !== "granted") {
        throw new Error("Cannot start threads: run Deno with -R, or pass workers: 0");
      }
    }
    const worker = new Worker(entry, { type: "module" });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onerror = (event) => {
      event.preventDefault();
      onDeath(event.message);
    };
    return { send: (message) => worker.postMessage(message), stop: () => worker.terminate() };
  }
  const worker = new (await import("node:worker_threads")).Worker(entry);
  worker.on("message", onMessage);
  worker.on("error", (error) => onDeath(String(error)));
  worker.on("exit", (code) => onDeath(`it exited with code ${code}`));
  return { send: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
}

export async function countCores(): Promise<number> {
  return globalThis.navigator?.hardwareConcurrency ??
    (await import("node:os")).availableParallelism();
}
