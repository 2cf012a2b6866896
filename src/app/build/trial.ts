// Before a page is written, its worker's script runs here, in a thread that looks like a browser's.
// That shows which files the model reads, and whether it can run there at all.
import { existsSync, readFileSync } from "node:fs";
import { posix, resolve } from "node:path";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { TicklessError } from "../../checks/errors.ts";
import { libraryUrl } from "../../checks/library.ts";
import { readFile } from "../../data/table/source.ts";
import type { Disk, Files, Host, RecordedRead, SourceLine } from "../stand_ins/host.ts";
import { MODEL_FOLDER } from "../stand_ins/paths.ts";
import type { Signature } from "../worker/signature.ts";
import type { TrialMessage } from "../worker/try_out.ts";

/** How long the model may take to load, and then to give a sign of life, in milliseconds. */
const [LOADING, SILENCE] = [120_000, 5000];

type TrialReport = TrialMessage | { fatal: string } | { threw: string } | { touched: string } | {
  key: string;
  kept: RecordedRead;
};

export class ThrewOnLoadError extends TicklessError {}

export interface Trial {
  title: string;
  description?: string;
  files: Files;
  /** The size of what the page holds of each file, by its path here. */
  sizes: Map<string, number>;
  notices: string[];
  signature?: Signature;
  isErratic?: boolean;
  fractional?: string[];
}

export function runTrial(
  script: string,
  lines: SourceLine[],
  folder: string,
  onInput: (path: string) => void,
): Promise<Trial> {
  const url = JSON.stringify(libraryUrl("app/build/trial"));
  const code = `import(${url}).then((module) => module.${actAsBrowser.name}())`;
  const thread = new Worker(code, { eval: true, workerData: { script, lines, folder } });
  const trial: Trial = { title: "", files: {}, sizes: new Map(), notices: [] };
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Trial>((done, fail) => {
    let [isLoaded, touched] = [false, ""];
    /** Set while the model is given fractions. It was not made for them, so it may hang unblamed. */
    let probing: number | undefined;
    function cutShort(why: string) {
      if (!isLoaded) return fail(new TicklessError(`as it loaded, ${why}`));
      if (!probing) trial.notices.push(`Warning: in a trial run of the model, ${why}`);
      done(trial);
    }
    function awaitReport() {
      clearTimeout(timer);
      const most = probing ?? (isLoaded ? SILENCE : LOADING);
      timer = setTimeout(() => cutShort(`its code ran for ${most / 1000} s without a pause`), most);
    }
    thread.on("error", (error) => cutShort(`its thread died: ${error}`));
    thread.on("exit", () => cutShort("it waited for something that never came"));
    thread.on("message", (report: TrialReport) => {
      if ("fatal" in report) return probing ? done(trial) : fail(new TicklessError(report.fatal));
      if ("threw" in report) {
        return fail(new ThrewOnLoadError(`as it loaded, it threw ${report.threw}`));
      }
      if ("touched" in report) onInput(touched = report.touched);
      else if ("kept" in report) {
        trial.files[report.key] = report.kept;
        const { size } = report.kept;
        if (size !== undefined) trial.sizes.set(touched, size);
      } else if ("notice" in report) trial.notices.push(report.notice);
      else if ("probing" in report) probing = Math.min(report.probing, SILENCE);
      else if ("title" in report) isLoaded = Boolean(Object.assign(trial, report));
      else if (!("isOver" in report)) Object.assign(trial, report);
      else if (report.isOver) return done(trial);
      awaitReport();
    });
    awaitReport();
  }).finally(() => {
    clearTimeout(timer);
    void thread.removeAllListeners("exit").terminate();
  });
}

const HIDDEN = "Deno Bun process Buffer require module exports global setImmediate fetch WebSocket"
  .split(" ");

/** What the thread runs. */
export async function actAsBrowser(): Promise<void> {
  const { script, lines, folder } = workerData;
  const post = (report: unknown) => parentPort!.postMessage(report);
  const isShown = (name: string | symbol) => !HIDDEN.includes(name as string);
  const scope = new Proxy({}, {
    get: (_, name) => isShown(name) ? Reflect.get(globalThis, name) : undefined,
    has: (_, name) => isShown(name) && name in globalThis,
    set: (_, name, value) => Reflect.set(globalThis, name, value),
    defineProperty: (_, name, field) => Reflect.defineProperty(globalThis, name, field),
  });
  const quiet = new Proxy({}, { get: () => () => {} });
  // `new Function` puts two rows before the script.
  const host: Host = { files: {}, lines, firstRow: 4, post, disk: diskAround(folder, post) };
  // A rejection fails its replication in the page, which is no reason to write no page.
  (await import("../../kernel/async/host.ts")).hearRejections(() => {});
  try {
    const run = new Function("globalThis", "self", "console", ...HIDDEN, `return ${script}`);
    await run(scope, scope, quiet)(host);
  } catch (error) {
    post({ threw: String(error) });
  }
}

function diskAround(folder: string, post: (report: TrialReport) => void): Disk {
  const here = (path: string) =>
    path.startsWith("/_/") ? resolve(folder, posix.relative(MODEL_FOLDER, path)) : resolve(path);
  /** Records a read for the page, without this machine's path in any error. */
  function keep(key: string, path: string, read: () => RecordedRead): RecordedRead {
    post({ touched: here(path) });
    let kept: RecordedRead;
    try {
      kept = read();
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const shown = JSON.stringify(here(path)).slice(1, -1);
      const name = posix.basename(path);
      kept = { error: message.replaceAll(shown, name).replaceAll(here(path), name), code };
    }
    post({ key, kept });
    return kept;
  }
  return {
    exists: (key, path) => keep(key, path, () => ({ exists: existsSync(here(path)) })),
    bytes: (key, path) =>
      keep(key, path, () => {
        const bytes = readFileSync(here(path));
        return { base64: bytes.toString("base64"), size: bytes.length };
      }),
    async table(key, path, options, suits) {
      const onNotice = (notice: string) =>
        post({ notice: `In ${posix.basename(path)}: ${notice}` });
      const [outcome] = await Promise.allSettled([
        readFile(here(path), options, { suits, read: (table) => table, onNotice }),
      ]);
      return keep(key, path, () => {
        if (outcome.status === "rejected") throw outcome.reason;
        return { table: outcome.value, size: outcome.value.text.length };
      });
    },
  };
}
