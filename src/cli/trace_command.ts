import process from "node:process";
import { Plan } from "../experiment/running/plan.ts";
import { describeError, Replication } from "../experiment/running/replicate.ts";
import { chromeTrace } from "../report/chrome_trace.ts";
import { textLog } from "../report/text_log.ts";
import { type Invocation, UsageError } from "./flags.ts";
import { readModel } from "./inputs.ts";
import { checkOutputs, OutputFile } from "./output_file.ts";
import { interruption, warn } from "./terminal.ts";

export async function trace(flags: Invocation): Promise<number> {
  const { out, seed, debug, replay = 1, from = 0 } = flags;
  if (out === undefined && !flags.text) throw new UsageError("Expected --out FILE.json, or --text");
  const [model, params] = await readModel(flags);
  const to = Math.min(flags.to ?? Infinity, model.warmUp + model.duration);
  if (from >= to) {
    throw new UsageError(`--from is ${from}, expected a time before the end at ${to}`);
  }
  checkOutputs([out], [flags.model]);
  const [task] = new Plan(model, { params, seed, debug }).tasks(replay, replay);

  const file = out === undefined ? undefined : new OutputFile(out);
  const write = (text: string) => file ? file.write(text) : void process.stdout.write(text);
  const recording = flags.text
    ? { observer: textLog((line) => write(`${line}\n`), { from, to }), close() {} }
    : chromeTrace(write, { from, to });
  const signal = interruption(true);
  let code = 0;
  try {
    const replication = new Replication(model, task, recording.observer);
    replication.setUp();
    await replication.env.runAsync({ until: to, signal });
  } catch (error) {
    // What led up to an error is the most useful trace of all, so it is kept.
    code = signal.aborted ? 130 : 1;
    if (!signal.aborted) warn(describeError(error).stack);
  }
  recording.close();
  file?.commit();
  return code;
}
