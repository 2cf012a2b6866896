import { check } from "../experiment/deciding/check.ts";
import { formatCheck } from "../experiment/deciding/format_check.ts";
import { describeWarnings } from "../experiment/results/wording.ts";
import { Plan } from "../experiment/shared/plan.ts";
import { jsonOf } from "../report/formats.ts";
import { type Invocation, UsageError } from "./flags.ts";
import { writeWhole } from "./output_file.ts";
import { commandOf } from "../experiment/results/repeat.ts";
import { Setting } from "./setting.ts";
import { print, warn } from "./terminal.ts";

/** Each keeps the course of its metrics in memory. */
const MOST_REPLICATIONS = 1000;

export async function checkModel(flags: Invocation): Promise<number> {
  const { replications = 20, precision, seed = 1 } = flags;
  if (replications < 2 || replications > MOST_REPLICATIONS) {
    throw new UsageError(`--replications is ${replications}, expected 2 to ${MOST_REPLICATIONS}`);
  }
  const setting = await Setting.read(flags);
  setting.checkOutputs();
  const plan = new Plan(setting.model, { ...setting.options(), replications, precision });
  const checkup = await setting.here((lone) => setting.here((all) => check(plan, lone, all)), 1);

  const { warmUp, warnings, interrupted } = checkup;
  if (flags.json) {
    // Half a check must not pass for a whole one.
    print(jsonOf({ version: 1, warmUp, warnings, ...interrupted && { interrupted } }));
    describeWarnings(warnings, 1).forEach(warn);
  } else print(formatCheck(checkup));
  setting.checkUnused();
  if (interrupted) return 130;
  if (flags.report) {
    const command = commandOf(flags, flags.set, [{
      seed,
      replications,
      metrics: flags.metrics?.join(","),
    }]);
    writeWhole(
      flags.report,
      (await import("../report/check_report.ts")).checkReport(checkup, command),
    );
  }
  return checkup.hasFailed || (flags.strict && warnings.length > 0) ? 1 : 0;
}
