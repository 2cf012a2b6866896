import { abridge, show } from "../../checks/text.ts";
import { LogCutError } from "../../experiment/logging/spool.ts";
import { whereFilterOf } from "../../experiment/model/grid.ts";
import { formatResults } from "../../experiment/results/format_results.ts";
import { withCommands } from "../../experiment/results/repeat.ts";
import type { Failure } from "../../experiment/results/results.ts";
import { caveats, isEmpty } from "../../experiment/results/wording.ts";
import { workOf } from "../../experiment/running/conduct.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import type { Vary } from "../../experiment/shared/variations.ts";
import { csvPieces, jsonPieces, profilesCsv } from "../../report/formats.ts";
import type { BareWarning } from "../../experiment/shared/warning.ts";
import { type CommandLine, defineCommand, oneModel } from "../command.ts";
import { noteFailure } from "../failure.ts";
import { count, pairs, text } from "../flag_types.ts";
import { LogFile } from "../log_file.ts";
import { describeUnfinished } from "../progress.ts";
import { readScenarios } from "../scenarios_file.ts";
import {
  DEBUG,
  INPUT_UNCERTAINTY,
  MAX_REPLICATIONS,
  MODEL_FLAGS,
  precision,
  REDIS,
  STUDY_FLAGS,
  SWEEP,
} from "../shared_flags.ts";
import { asUsage, once, StudyContext, sweepOf } from "../study_context.ts";
import { printPieces, warn } from "../terminal.ts";

const AMOUNTS = pairs(
  "NAME=10%",
  "take a parameter or an input down and up, by a share or to LOW,HIGH; can be repeated",
  /^([^=]+)=(.+)$/s,
  "NAME=10% or NAME=LOW,HIGH",
);

const VARY = {
  ...AMOUNTS,
  read(given: string[], flag: string): Vary | undefined {
    if (given.length === 0) return undefined;
    const amountOf = (text: string) => {
      const ends = text.split(/,|\.\./).map((end) => end.trim() === "" ? NaN : Number(end));
      return ends.length === 2 && !ends.some(Number.isNaN) ? ends : text;
    };
    return once("vary", AMOUNTS.read(given, flag).map(([name, text]) => [name, amountOf(text)]));
  },
};

const FLAGS = {
  ...MODEL_FLAGS,
  replay: count("run replication N alone"),
  debug: DEBUG,
  ...STUDY_FLAGS,
  scenarios: text("FILE.csv", 'a row for each scenario, a column for each parameter, and "name"'),
  sweep: SWEEP,
  precision: precision("add replications until the interval is this narrow; can be repeated"),
  maxReplications: MAX_REPLICATIONS,
  inputUncertainty: INPUT_UNCERTAINTY,
  vary: VARY,
  csv: text("FILE", "write a row for each replication"),
  profiles: text("FILE", "write a row for each stretch of each profile"),
  log: text("FILE.csv", "write the rows that the model logs"),
  redis: REDIS,
};

type RunLine = CommandLine<typeof FLAGS>;

export default defineCommand({
  name: "run",
  usage: "MODEL [flags]",
  summary: "estimate the model's metrics",
  operands: oneModel,
  flags: FLAGS,
  action: run,
});

async function run(flags: RunLine): Promise<number> {
  const context = await StudyContext.read(flags);
  const { model } = context;
  const warnings: BareWarning[] = [];
  const scenarios = flags.scenarios
    ? await readScenarios(
      flags.scenarios,
      { ...model.params, ...context.params },
      (each) => warnings.push(each),
    )
    : undefined;
  context.checkOutputs();

  const { replay, replications, maxReplications, precision } = flags;
  const log = flags.log === undefined ? undefined : await LogFile.open();
  try {
    const plan = await Plan.of(model, {
      ...context.options(),
      ...{
        scenarios,
        sweep: sweepOf(flags.sweep),
        replay,
        replications,
        maxReplications,
        precision,
        inputUncertainty: flags.inputUncertainty,
        vary: flags.vary,
      },
      details: flags.report !== undefined,
      onLog: log && ((row) => log.add(row)),
    }, whereFilterOf(model)).catch((error) => {
      throw flags.sweep.length > 0 || flags.vary || flags.inputUncertainty ? asUsage(error) : error;
    });
    plan.warnings.push(...warnings);
    return await tell(flags, context, plan, log);
  } finally {
    log?.discard();
  }
}

async function tell(
  flags: RunLine,
  context: StudyContext,
  plan: Plan,
  log: LogFile | undefined,
): Promise<number> {
  const [{ replay }, { model }] = [flags, context];
  let cut: LogCutError | undefined;
  const work = workOf(plan, (error) => {
    // A cluster keeps what has finished, and its refusals mean that this is not to be trusted.
    if (error instanceof LogCutError) cut = error;
    else if (context.cluster) throw error;
    else noteFailure(error);
  });
  const results = withCommands(await context.carryOut(work), flags, model.params);
  await printPieces(flags.json ? jsonPieces(results) : [formatResults(results)]);
  if (flags.json) caveats(results).forEach(warn);
  abridge(results.failures, 5, (failure) => describeFailure(failure, replay !== undefined)).forEach(
    warn,
  );
  abridge(results.stopped ?? [], 5, (each) => `Stopped ${describeUnfinished(each)}`).forEach(warn);
  // An empty result must not replace an earlier one.
  if (isEmpty(results)) {
    const files = [flags.csv, flags.profiles, flags.report, flags.log].filter(Boolean).map((file) =>
      show(file)
    );
    if (files.length > 0) {
      warn(`Nothing was written to ${files.join(", ")}. Any earlier file there stays as it was.`);
    }
    return 130;
  }
  if (flags.csv) await context.save(flags.csv, () => csvPieces(results));
  if (flags.profiles) {
    if (results.scenarios.every(({ profiles }) => profiles === undefined)) {
      warn(
        'There are no profiles: ask for one in setup, as in stats.tally("stay", { by: "hour" })',
      );
    }
    await context.save(flags.profiles, () => [profilesCsv(results)]);
  }
  if (log?.isEmpty && !cut) {
    warn("The log has no rows: the model never called the log that setup is given");
  }
  if (flags.report) {
    await context.save(
      flags.report,
      async () => [(await import("../../report/html_report.ts")).htmlReport(results)],
    );
  }
  // Last, as it can be large enough to fill the disk.
  if (log) await context.save(flags.log!, () => log.pieces(), log.close() ?? cut);
  if (results.interrupted) return 130;
  const isInDoubt = results.warnings.length > 0 || results.precision.some(({ met }) => !met);
  return results.failures.length > 0 || (flags.strict && isInDoubt) ? 1 : 0;
}

function describeFailure(failure: Failure, isReplay: boolean): string {
  const { scenario, replication, seed, message, stack, command } = failure;
  return `\nReplication ${replication} of ${show(scenario)} failed, with seed ${seed}:\n` +
    (isReplay ? stack : `  ${message}\nReplay it alone, with its stack trace:\n  ${command}`);
}
