import process from "node:process";
import { TicklessRangeError, TicklessTypeError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { ClusterOptions } from "../cluster/options.ts";
import type { Sweep } from "../experiment/model/grid.ts";
import { urlOf } from "../experiment/replication/load_model.ts";
import type { Model } from "../experiment/model/model.ts";
import type { Params } from "../experiment/model/params.ts";
import type { Executor, Work } from "../experiment/shared/executor.ts";
import { countWorkers } from "../experiment/running/open_model.ts";
import { inThisThread } from "../experiment/running/this_thread.ts";
import { WorkerPool } from "../experiment/workers/pool.ts";
import { refuseExits } from "../experiment/workers/worker.ts";
import { clusterOptions, loadCluster } from "./cluster.ts";
import { type CommandLine, UsageError } from "./command.ts";
import { noteFailure } from "./failure.ts";
import { readModel } from "./inputs.ts";
import { checkOutputs, checkUnused, OutputFile, pathsOf } from "./output_file.ts";
import { showProgress } from "./progress.ts";
import type { MODEL_FLAGS, STUDY_FLAGS } from "./shared_flags.ts";
import { interrupt, interruption, modelHasYielded } from "./signals.ts";
import { clearProgress } from "./terminal.ts";

/** The flags that all such commands have, and those that matter here if a command has them. */
type StudyLine =
  & CommandLine<typeof MODEL_FLAGS & typeof STUDY_FLAGS>
  & {
    debug?: boolean;
    redis?: string;
    scenarios?: string;
    csv?: string;
    profiles?: string;
    log?: string;
  };

/** What the commands that run replications share: the model, where it runs, and their files. */
export class StudyContext {
  readonly #readLate = new Set<string>();
  readonly #noteSources = (sources: string[]) =>
    sources.forEach((each) => this.#readLate.add(each));

  private constructor(
    readonly flags: StudyLine,
    readonly cluster: ClusterOptions | undefined,
    readonly model: Model,
    readonly params: Params,
    readonly takeSources: () => string[],
  ) {}

  static async read(flags: StudyLine): Promise<StudyContext> {
    if (flags.redis !== undefined && flags.workers !== undefined) {
      throw new UsageError(`With --redis, give --workers to each worker, not to ${flags.command}`);
    }
    const cluster = flags.redis === undefined ? undefined : clusterOptions(flags.redis);
    const writesFile = outputsOf(flags).some(Boolean);
    return new StudyContext(flags, cluster, ...await readModel(flags.model, flags.set, writesFile));
  }

  /** Before the run. */
  checkOutputs(): void {
    const { model, scenarios } = this.flags;
    checkOutputs(outputsOf(this.flags), [model, scenarios, ...pathsOf(this.takeSources())]);
  }

  /** After the run, which may have read further files. */
  checkUnused(outputs: (string | undefined)[] = outputsOf(this.flags)): void {
    checkUnused(outputs, pathsOf([...this.#readLate, ...this.takeSources()]));
  }

  /** Writes one output, whatever becomes of the others. With a `flaw`, it takes another name. */
  async save(
    path: string,
    pieces: () => Promise<Iterable<string>> | Iterable<string> | AsyncIterable<string>,
    flaw?: Error,
  ): Promise<void> {
    const open = () => {
      try {
        this.checkUnused([path]);
      } catch (error) {
        // The folder is the model's.
        return OutputFile.spare(path, error as Error, false);
      }
      return flaw ? OutputFile.spare(path, flaw) : OutputFile.orSpare(path);
    };
    try {
      const text = await pieces();
      await open().fill(text);
    } catch (error) {
      if (flaw) noteFailure(flaw);
      noteFailure(error);
    }
  }

  /** From here on, Ctrl-C aborts their `signal`. */
  options() {
    const { seed, warmUp, duration, metrics, debug, timeLimit, workers } = this.flags;
    return {
      ...{ params: this.params, seed, warmUp, duration, metrics, debug, timeLimit },
      signal: interruption(workers === 0),
      onProgress: showProgress(),
    };
  }

  async carryOut<T extends { interrupted: boolean }>(work: Work<T>): Promise<T> {
    if (this.cluster === undefined) return await this.here(work.carryOut);
    const [{ runOnCluster }, url] = [await loadCluster(), await urlOf(this.flags.model)];
    return await runOnCluster(url, this.cluster, this.#noteSources, () => work).finally(
      clearProgress,
    );
  }

  /** Lends `action` this machine's threads, or at `most` so many, which have run nothing yet. */
  async here<T>(action: (executor: Executor) => Promise<T>, most = Infinity): Promise<T> {
    const [url, workers] = [await urlOf(this.flags.model), await countWorkers(this.flags.workers)];
    const onSources = outputsOf(this.flags).some(Boolean) ? this.#noteSources : undefined;
    const executor = workers === 0
      ? inThisThread(this.model, modelHasYielded)
      : new WorkerPool(url, Math.min(workers, most), { onSources });
    const allowExits = await refuseExits();
    // A timer that the model left can throw on this thread.
    const onStray = (error: unknown) => (noteFailure(error), interrupt());
    process.on("uncaughtException", onStray);
    try {
      return await action(executor);
    } finally {
      process.off("uncaughtException", onStray);
      allowExits();
      await executor.close();
      clearProgress();
    }
  }
}

function outputsOf({ csv, profiles, report, log }: StudyLine): (string | undefined)[] {
  return [csv, profiles, report, log];
}

export function sweepOf(sweep: [string, string][]): Sweep | undefined {
  return sweep.length === 0 ? undefined : once("sweep", sweep);
}

/** Refuses a name that a flag has twice. */
export function once<T>(flag: string, pairs: [string, T][]): Record<string, T> {
  const twice = pairs.find(([name], at) => pairs.findIndex(([other]) => other === name) < at);
  if (twice === undefined) return Object.fromEntries(pairs);
  throw new UsageError(`--${flag} has ${show(twice[0])} twice, expected each name once`);
}

/** What the library refuses of a command's flags is a wrong command. */
export function asUsage(error: unknown): unknown {
  return error instanceof TicklessTypeError || error instanceof TicklessRangeError
    ? new UsageError(error.message)
    : error;
}
