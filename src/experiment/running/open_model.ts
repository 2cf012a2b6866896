import { checkCount, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { builtin } from "../../data/builtin.ts";
import { type WhereFilter, whereFilterOf } from "../model/grid.ts";
import { loadModel, loadsAfresh, urlOf } from "../replication/load_model.ts";
import type { Model, Outline } from "../model/model.ts";
import { defineModel } from "../replication/define_model.ts";
import { changedSince, mayDifferSince, mayRead } from "../sources/changes.ts";
import { isScript, namedFiles } from "../sources/named_files.ts";
import { inspectModel, WorkerPool } from "../workers/pool.ts";
import type { Loaded } from "../workers/pool_worker.ts";
import { canStartThreads, countCores } from "../workers/thread.ts";
import type { Executor } from "../shared/executor.ts";
import { inThisThread } from "./this_thread.ts";

/** A model, and where its replications can run. Close the executor after the last plan. */
export interface OpenModel {
  model: Outline;
  executor: Executor;
  /** Its `where`, if it has one. */
  whereFilter?: WhereFilter;
}

/** A model object runs in this thread, and a file on `workers` threads. */
export async function open(model: Model | string | URL, workers?: number): Promise<OpenModel> {
  if (typeof model === "string" || model instanceof URL) {
    return await openModel(await urlOf(model), await countWorkers(workers));
  }
  const defined = defineModel(model);
  if (checkWorkers(workers ?? 0, 0) <= 1) return openHere(defined);
  throw invalid("run experiment", "workers", workers, "0 or 1; for threads, pass the model's file");
}

function openHere(model: Model): OpenModel {
  return { model, executor: inThisThread(model), whereFilter: whereFilterOf(model) };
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
  if (workers === 0 && !await isStaleHere(url)) return openHere(await loadModel(url));
  if (workers === 0 && !canStartThreads()) {
    throw new TicklessError(
      `Cannot load ${
        show(url.href)
      } again: its files have changed, and this program holds the old ` +
        "ones. Start the program again",
    );
  }
  return await openPool(new WorkerPool(url, Math.max(workers, 1)));
}

export async function openPool(pool: WorkerPool): Promise<OpenModel & { sources: string[] }> {
  const { outline, hasWhere, sources } = await pool.open();
  return {
    model: outline,
    sources,
    executor: pool,
    ...hasWhere && { whereFilter: (each) => pool.askWhere(each) },
  };
}

/** When this thread first loaded each module. It mirrors the runtime's cache, which never forgets. */
const loadedAt = new Map<string, number>();
/** The models that the program had not imported before we did. */
const loadedByUs = new Set<string>();
/** What each model that this thread had loaded before reads or looks at as it loads. */
const sourcesOf = new Map<string, string[]>();

async function isStaleHere(url: URL): Promise<boolean> {
  const [fs, now] = [mayRead(url.href) && await builtin("fs"), Date.now()];
  if (!fs || !fs.existsSync(url)) return false;
  const isAllowed = mayRead(new URL("/", url).href);
  const named = isAllowed ? namedFiles(url, fs) : [url];
  const modules = named.filter(isScript);
  for (const { href } of modules) {
    if (await changedSince(loadedAt.get(href) ?? Infinity, [href])) return true;
  }
  // The program may itself have imported any of them, at any time since it started.
  const started = performance.timeOrigin;
  const canUseThread = isAllowed && canStartThreads();
  // The files named in the source include data, which `setup` may have read and cached.
  if (canUseThread && await changedSince(started, named.slice(1).map(String))) return true;
  const isFirst = !loadedAt.has(url.href);
  for (const { href } of modules) if (!loadedAt.has(href)) loadedAt.set(href, now);
  if (!canUseThread) return false;
  if (isFirst && await loadsAfresh(url)) {
    loadedByUs.add(url.href);
    return false;
  }
  // Only a thread of our own can be watched, for data and for imports that the text does not show.
  if (!sourcesOf.has(url.href)) {
    const { sources = [], touches = [] } = await inspectModel(url).catch(
      () => ({} as Partial<Loaded>),
    );
    const looks = touches.flatMap(([kind, path]) => kind === "look" ? path : []);
    sourcesOf.set(url.href, [...sources, ...looks]);
  }
  const paths = sourcesOf.get(url.href)!;
  const since = loadedByUs.has(url.href) ? loadedAt.get(url.href)! : started;
  return await mayDifferSince(since, paths);
}
