import { abridge, show } from "../checks/text.ts";
import { urlOf } from "../experiment/model/load_model.ts";
import type { Model } from "../experiment/model/model.ts";
import { formatResults } from "../experiment/results/format_results.ts";
import type { Failure, Results } from "../experiment/results/results.ts";
import { caveats } from "../experiment/results/wording.ts";
import { conduct } from "../experiment/running/conduct.ts";
import { countWorkers } from "../experiment/running/open_model.ts";
import { type ExperimentOptions, Plan } from "../experiment/running/plan.ts";
import { inThisThread } from "../experiment/running/this_thread.ts";
import { Pool } from "../experiment/workers/pool.ts";
import { refuseExits } from "../experiment/workers/worker.ts";
import { clusterOptions, loadCluster } from "./cluster.ts";
import { type Invocation, UsageError } from "./flags.ts";
import { toCsv, toJson } from "./formats.ts";
import { readModel } from "./inputs.ts";
import { checkOutputs, checkUnused, pathsOf, writeWhole } from "./output_file.ts";
import { describeUnfinished, showProgress } from "./progress.ts";
import { withCommands } from "./repeat.ts";
import { readScenarios } from "./scenarios_file.ts";
import { clearProgress, interruption, print, warn } from "./terminal.ts";

export async function run(flags: Invocation): Promise<number> {
  if (flags.redis !== undefined && flags.workers !== undefined) {
    throw new UsageError("With --redis, give --workers to each worker, not to run");
  }
  const cluster = flags.redis === undefined ? undefined : clusterOptions(flags);
  const [model, params, takeSources] = await readModel(flags);
  const scenarios = flags.scenarios
    ? await readScenarios(flags.scenarios, model.params)
    : undefined;
  const outputs = [flags.csv, flags.report];
  checkOutputs(outputs, [flags.model, flags.scenarios, ...pathsOf(takeSources())]);

  const { seed, replay, replications, maxReplications, precision, debug, timeLimit } = flags;
  const options: ExperimentOptions = {
    ...{ params, scenarios, seed, replay, replications, maxReplications, precision, debug },
    timeLimit,
    details: flags.report !== undefined,
    signal: interruption(flags.workers === 0),
    onProgress: showProgress(),
  };
  const [url, readLate] = [await urlOf(flags.model), new Set<string>()];
  const noteSources = (sources: string[]) => sources.forEach((source) => readLate.add(source));
  const results = withCommands(
    cluster === undefined
      ? await runHere(url, model, options, flags, outputs.some(Boolean) ? noteSources : undefined)
      : await (await loadCluster()).runOnCluster(url, { ...options, ...cluster }, noteSources),
    flags,
    model.params,
  );

  clearProgress();
  print(flags.json ? toJson(results) : formatResults(results));
  if (flags.json) caveats(results).forEach(warn);
  abridge(results.failures, 5, (failure) => describeFailure(failure, replay !== undefined)).forEach(
    warn,
  );
  abridge(results.stopped ?? [], 5, (each) => `Stopped ${describeUnfinished(each)}`).forEach(warn);
  checkUnused(outputs, pathsOf([...readLate, ...takeSources()]));
  // An empty result must not replace an earlier one.
  const isEmpty = results.interrupted &&
    results.scenarios.every((each) => each.replications.length === 0);
  if (flags.csv && !isEmpty) writeWhole(flags.csv, toCsv(results));
  if (flags.report && !isEmpty) {
    writeWhole(flags.report, (await import("../report/html_report.ts")).htmlReport(results));
  }
  if (results.interrupted) return 130;
  return results.failures.length > 0 || (flags.strict && results.warnings.length > 0) ? 1 : 0;
}

async function runHere(
  url: URL,
  model: Model,
  options: ExperimentOptions,
  flags: Invocation,
  onSources: ((sources: string[]) => void) | undefined,
): Promise<Results> {
  const [plan, workers] = [new Plan(model, options), await countWorkers(flags.workers)];
  const executor = workers === 0 ? inThisThread(model) : new Pool(url, workers, { onSources });
  const allowExits = await refuseExits();
  try {
    return await conduct(plan, executor);
  } finally {
    allowExits();
    await executor.close();
  }
}

function describeFailure(failure: Failure, isReplay: boolean): string {
  const { scenario, replication, seed, message, stack, command } = failure;
  return `\nReplication ${replication} of ${show(scenario)} failed, with seed ${seed}:\n` +
    (isReplay ? stack : `  ${message}\nReplay it alone, with its stack trace:\n  ${command}`);
}
