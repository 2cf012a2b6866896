import { abridge, show } from "../checks/text.ts";
import { formatResults } from "../experiment/results/format_results.ts";
import type { Failure } from "../experiment/results/results.ts";
import { caveats } from "../experiment/results/wording.ts";
import { experiment } from "../experiment/running/experiment.ts";
import type { ExperimentOptions } from "../experiment/running/plan.ts";
import { clusterOptions, loadCluster } from "./cluster.ts";
import { type Invocation, UsageError } from "./flags.ts";
import { toCsv, toJson } from "./formats.ts";
import { readModel } from "./inputs.ts";
import { checkOutputs, writeWhole } from "./output_file.ts";
import { withCommands } from "./repeat.ts";
import { readScenarios } from "./scenarios_file.ts";
import { clearProgress, interruption, print, progressBar, warn } from "./terminal.ts";

export async function run(flags: Invocation): Promise<number> {
  if (flags.redis !== undefined && flags.workers !== undefined) {
    throw new UsageError("With --redis, give --workers to each worker, not to run");
  }
  const cluster = flags.redis === undefined ? undefined : clusterOptions(flags);
  const [model, params] = await readModel(flags);
  const scenarios = flags.scenarios
    ? await readScenarios(flags.scenarios, model.params)
    : undefined;
  checkOutputs([flags.csv, flags.report], [flags.model, flags.scenarios]);

  const { seed, replay, replications, maxReplications, precision, debug, workers } = flags;
  const options: ExperimentOptions = {
    ...{ params, scenarios, seed, replay, replications, maxReplications, precision, debug },
    details: flags.report !== undefined,
    signal: interruption(workers === 0),
    onProgress: progressBar(),
  };
  const results = withCommands(
    cluster === undefined
      ? await experiment(flags.model, { ...options, workers })
      : await (await loadCluster()).clusterExperiment(flags.model, { ...options, ...cluster }),
    flags,
    model.params,
  );

  clearProgress();
  print(flags.json ? toJson(results) : formatResults(results));
  if (flags.json) caveats(results).forEach(warn);
  abridge(results.failures, 5, (failure) => describeFailure(failure, replay !== undefined)).forEach(
    warn,
  );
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

function describeFailure(failure: Failure, isReplay: boolean): string {
  const { scenario, replication, seed, message, stack, command } = failure;
  return `\nReplication ${replication} of ${show(scenario)} failed, with seed ${seed}:\n` +
    (isReplay ? stack : `  ${message}\nReplay it alone, with its stack trace:\n  ${command}`);
}
