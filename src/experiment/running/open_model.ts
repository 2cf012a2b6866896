import { checkCount, invalid } from "../../checks/arguments.ts";
import { show } from "../../checks/text.ts";
import { builtin } from "../../data/builtin.ts";
import { loadModel } from "../model/load_model.ts";
import type { Outline } from "../model/model.ts";
import { changedSince, mayRead } from "../sources/changes.ts";
import { isScript, namedFiles } from "../sources/named_files.ts";
import { inspectModel, Pool } from "../workers/pool.ts";
import { canStartThreads, countCores } from "../workers/thread.ts";
import type { Executor } from "./executor.ts";
import { inThisThread } from "./this_thread.ts";

/** A model, and where its replications can run. Close the executor after the last plan. */
export interface OpenModel {
  model: Outline;
  executor: Executor;
}

export function checkWorkers(workers: number, least: number): number {
  if (checkCount("start workers", "workers", workers, least) <= 1024) return workers;
  throw invalid("start workers", "workers", workers, "at most 1024");
}

/** How many lanes a model's file gets. 0 is this thread. */
export async function countWorkers(asked: number | undefined): Promise<number> {
  return checkWorkers(asked ?? (canStartThreads() ? await countCores() : 0), 0);
}

/** The model as its files are now, though this thread may have imported them before an edit. */
export async function openModel(url: URL, workers: number): Promise<OpenModel> {
  if (workers === 0 && !await isStaleHere(url)) {
    const model = await loadModel(url);
    return { model, executor: inThisThread(model) };
  }
  if (workers === 0 && !canStartThreads()) {
    throw new Error(
      `Cannot load ${
        show(url.href)
      } again: its files have changed, and this program holds the old ` +
        "ones. Start the program again",
    );
  }
  const pool = new Pool(url, Math.max(workers, 1));
  return { model: (await pool.open()).outline, executor: pool };
}

/** When this thread first loaded each module. It mirrors the runtime's cache, which never forgets. */
const loadedAt = new Map<string, number>();
/** What each model that this thread has loaded twice is made of. */
const sourcesOf = new Map<string, string[]>();

async function isStaleHere(url: URL): Promise<boolean> {
  const [fs, now] = [mayRead(url.href) && await builtin("fs"), Date.now()];
  if (!fs || !fs.existsSync(url)) return false;
  const modules = mayRead(new URL("/", url).href) ? namedFiles(url, fs).filter(isScript) : [url];
  for (const { href } of modules) {
    if (await changedSince(loadedAt.get(href) ?? Infinity, [href])) return true;
  }
  const first = loadedAt.get(url.href);
  for (const { href } of modules) if (!loadedAt.has(href)) loadedAt.set(href, now);
  if (first === undefined || !canStartThreads()) return false;
  // Only a thread of our own can be watched, for data and for imports that the text does not show.
  if (!sourcesOf.has(url.href)) {
    const isAllowed = mayRead(new URL("/", url).href);
    const loaded = isAllowed ? await inspectModel(url).catch(() => undefined) : undefined;
    sourcesOf.set(url.href, loaded?.sources ?? []);
  }
  return await changedSince(first, sourcesOf.get(url.href)!) !== undefined;
}
