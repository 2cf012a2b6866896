// Ctrl-C, a request to terminate, and a closed terminal all end a command in good order.
import { readFileSync } from "node:fs";
import process from "node:process";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { mayRead } from "../experiment/sources/changes.ts";
import { leaveAtOnce } from "./terminal.ts";

/** A model on the main thread gets this long to yield, once the command is asked to terminate. */
const GRACE_MS = 3000;

const controller = new AbortController();
const heeded = new Set<string>();
/** Set once the main thread has heard a signal. */
const hasHeard = new Int32Array(new SharedArrayBuffer(4));
let first = Infinity;
/** The signals that ask the command to end, other than Ctrl-C. */
let endings: string[] = [];

/**
 * Aborted by the first signal. The second ends the process at once. A model that never yields
 * `onThisThread` keeps every handler from running, so until `modelHasYielded`, SIGTERM still kills.
 */
export function interruption(onThisThread: boolean): AbortSignal {
  if (heeded.size === 0) endings = chooseEndings();
  heed(["SIGINT", ...onThisThread ? [] : endings]);
  return controller.signal;
}

/** Ends the command as a signal would. */
export function interrupt(): void {
  controller.abort();
}

/** From now on there is work to keep, so a request to terminate is heeded too. */
export function modelHasYielded(): void {
  if (heeded.size > 1) return;
  heed(endings);
  if (process.platform === "win32") return;
  new Worker(GUARD, { eval: true, env: SHARE_ENV, workerData: { names: endings, hasHeard } })
    .on("error", () => {}).unref();
}

/** A thread that kills the process if the model has stopped yielding. Node 24 lets it hear nothing. */
const GUARD = `
  const process = require("node:process");
  const { names, hasHeard } = require("node:worker_threads").workerData;
  const end = () => Atomics.load(hasHeard, 0) || process.kill(process.pid, "SIGKILL");
  const hear = () => setTimeout(end, ${GRACE_MS});
  setInterval(() => {}, 2 ** 30);
  process.noDeprecation = true;
  for (const name of names) {
    if (globalThis.Deno) Deno.addSignalListener(name, hear);
    else {
      const { Signal } = process.binding("signal_wrap");
      Object.assign(new Signal(), { onsignal: hear }).start(require("node:os").constants.signals[name]);
    }
  }`;

function heed(names: string[]): void {
  for (const name of names.filter((name) => !heeded.has(name))) {
    heeded.add(name);
    try {
      process.on(name, () => hear(name));
    } catch {
      // Deno does not have every signal on Windows.
    }
  }
}

function hear(name: string): void {
  Atomics.store(hasHeard, 0, 1);
  // A launcher such as npx passes on a Ctrl-C that the terminal has delivered already, and a
  // closing terminal may hang up twice.
  if (performance.now() - first > 500 && name !== "SIGHUP") leaveAtOnce(130);
  first = Math.min(first, performance.now());
  controller.abort();
}

/** To be called before any handler is set, as Deno's first handler undoes `nohup`. */
function chooseEndings(): string[] {
  if (process.platform === "win32") return ["SIGBREAK", "SIGHUP"];
  if (!isUnderNohup()) return ["SIGTERM", "SIGHUP"];
  process.on("SIGHUP", () => {});
  return ["SIGTERM"];
}

/** Only Linux tells of it; elsewhere its sign is a lack of terminal. */
function isUnderNohup(): boolean {
  // Node undoes it by itself, as it starts.
  if (!("Deno" in globalThis)) return false;
  try {
    const mayLook = mayRead("file:///") && Deno.permissions.querySync({ name: "ffi" }).state;
    if (mayLook === "granted") {
      return /^SigIgn:.*[13579bdf]$/m.test(readFileSync("/proc/self/status", "utf8"));
    }
  } catch {
    // It is not Linux.
  }
  return !process.stderr.isTTY;
}
