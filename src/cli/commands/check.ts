import { check } from "../../experiment/deciding/check.ts";
import { formatCheck } from "../../experiment/deciding/format_check.ts";
import { readLogs } from "../../experiment/reality/read_logs.ts";
import { commandOf } from "../../experiment/results/repeat.ts";
import { describeWarnings } from "../../experiment/results/wording.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import { jsonOf } from "../../report/formats.ts";
import { type CommandLine, defineCommand, oneModel, UsageError } from "../command.ts";
import { writeWhole } from "../output_file.ts";
import { MODEL_FLAGS, precision, STUDY_FLAGS } from "../shared_flags.ts";
import { StudyContext } from "../study_context.ts";
import { print, warn } from "../terminal.ts";

const FLAGS = {
  ...MODEL_FLAGS,
  ...STUDY_FLAGS,
  precision: precision("say how many replications make the interval this narrow (default 5%)"),
};

type CheckLine = CommandLine<typeof FLAGS>;

export default defineCommand({
  name: "check",
  usage: "MODEL [flags]",
  summary: "see whether the model is fit to be trusted",
  operands: oneModel,
  flags: FLAGS,
  action: runCheck,
});

/** Each keeps the trajectories of its metrics in memory. */
const MOST_REPLICATIONS = 1000;

async function runCheck(flags: CheckLine): Promise<number> {
  const { replications = 20, precision, seed = 1 } = flags;
  if (replications < 2 || replications > MOST_REPLICATIONS) {
    throw new UsageError(`--replications is ${replications}, expected 2 to ${MOST_REPLICATIONS}`);
  }
  const context = await StudyContext.read(flags);
  // First, so that no output can replace a file that it reads.
  const logs = await readLogs(context.model);
  context.checkOutputs();
  const plan = new Plan(context.model, { ...context.options(), replications, precision });
  const checkup = await context.here(
    (lone) => context.here((all) => check(plan, lone, all, logs)),
    1,
  );

  const { warmUp, warnings, interrupted } = checkup;
  if (flags.json) {
    // Half a check must not pass for a whole one.
    const { cycle, unfollowed, leftOut, hasLogs, comparisons } = checkup;
    const extent = {
      cycle,
      ...unfollowed.length > 0 && { unfollowed },
      ...leftOut > 0 && { leftOut },
      ...hasLogs && { observed: comparisons },
      ...interrupted && { interrupted },
    };
    print(jsonOf({ version: 1, warmUp, warnings, ...extent }));
    describeWarnings(warnings, 1).forEach(warn);
  } else print(formatCheck(checkup));
  context.checkUnused();
  if (interrupted) return 130;
  if (flags.report) {
    const command = commandOf(flags, flags.set, [{
      seed,
      replications,
      metrics: flags.metrics?.join(","),
    }]);
    writeWhole(
      flags.report,
      (await import("../../report/check_report.ts")).checkReport(checkup, command),
    );
  }
  return checkup.hasFailed || (flags.strict && warnings.length > 0) ? 1 : 0;
}
