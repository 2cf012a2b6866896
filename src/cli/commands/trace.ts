import { describeError, ReplicationRunner } from "../../experiment/replication/runner.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import { refuseExits } from "../../experiment/workers/worker.ts";
import { real } from "../../kernel/async/host.ts";
import { chromeTrace } from "../../report/chrome_trace.ts";
import { csvTrace } from "../../report/csv_trace.ts";
import { textLog } from "../../report/text_log.ts";
import { type CommandLine, defineCommand, oneModel, UsageError } from "../command.ts";
import { count, text, time, toggle } from "../flag_types.ts";
import { readModel } from "../inputs.ts";
import { checkOutputs, checkUnused, OutputFile, pathsOf } from "../output_file.ts";
import { DEBUG, MODEL_FLAGS } from "../shared_flags.ts";
import { interruption, modelHasYielded } from "../signals.ts";
import { outputEnded, warn, writeOut } from "../terminal.ts";

const FLAGS = {
  ...MODEL_FLAGS,
  replay: count("which replication (default 1)"),
  debug: DEBUG,
  out: text("FILE", "where to write, in the Chrome Trace Event format"),
  text: toggle("write a readable log instead; without --out, print it"),
  csv: text("FILE", "write a row for each thing that happens instead"),
  from: time("record only from this model time"),
  to: time("and only up to this one"),
};

type TraceLine = CommandLine<typeof FLAGS>;

export default defineCommand({
  name: "trace",
  usage: "MODEL --out FILE",
  summary: "record one replication, for Perfetto",
  operands: oneModel,
  flags: FLAGS,
  action: trace,
});

async function trace(flags: TraceLine): Promise<number> {
  const { seed, debug, warmUp, duration, replay = 1, from = 0 } = flags;
  const out = flags.out ?? flags.csv;
  if (out === undefined && !flags.text) {
    throw new UsageError("Expected --out FILE.json, --csv FILE, or --text");
  }
  if (flags.csv !== undefined && (flags.out !== undefined || flags.text)) {
    throw new UsageError("A trace has one form, so give --csv without --out or --text");
  }
  const [model, params, takeSources] = await readModel(flags.model, flags.set, out !== undefined);
  const plan = new Plan(model, { params, seed, debug, warmUp, duration });
  const to = Math.min(flags.to ?? Infinity, plan.model.warmUp + plan.model.duration);
  if (from >= to) {
    throw new UsageError(`--from is ${from}, expected a time before the end at ${to}`);
  }
  checkOutputs([out], [flags.model, ...pathsOf(takeSources())]);
  const [task] = plan.tasks(replay, replay);

  const file = out === undefined ? undefined : new OutputFile(out);
  const write = (text: string) => file ? file.write(text) : writeOut(text);
  const recording = flags.text
    ? {
      observer: textLog((line) => write(`${line}\n`), { from, to, calendar: model.calendar }),
      close() {},
    }
    : flags.csv !== undefined
    ? { observer: csvTrace(write, { from, to, calendar: model.calendar }), close() {} }
    : chromeTrace(write, { from, to, calendar: model.calendar });
  const signal = interruption(true);
  const replication = new ReplicationRunner(model, task, recording.observer);
  const allowExits = await refuseExits();
  let code = 0;
  try {
    replication.setUp();
    for (const { kind, message } of replication.inspector.warnings) {
      if (kind === "input") warn(message);
    }
    real(setTimeout)(modelHasYielded, 100);
    await replication.env.runAsync({ until: to, signal: AbortSignal.any([signal, outputEnded]) });
  } catch (error) {
    // What led up to an error is the most useful trace of all, so it is kept.
    if (signal.aborted) {
      code = 130;
      warn(`Stopped replication ${replay} at model time ${replication.env.now}`);
    } else if (!outputEnded.aborted && !file?.hasFailed) {
      code = 1;
      warn(describeError(error).stack);
    }
  }
  replication.env._engine.bridge?.leave();
  allowExits();
  try {
    recording.close();
    checkUnused([out], pathsOf(takeSources()));
  } catch (error) {
    file?.discard();
    throw error;
  }
  file?.commit();
  return code;
}
