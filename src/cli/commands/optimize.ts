import { show } from "../../checks/text.ts";
import { formatDecision } from "../../experiment/deciding/format_decision.ts";
import { optimization } from "../../experiment/deciding/optimize.ts";
import { Problem, type Requirement } from "../../experiment/deciding/problem.ts";
import { UnknownMetricError } from "../../experiment/deciding/trials.ts";
import { whereFilterOf } from "../../experiment/model/grid.ts";
import { commandOf, joined } from "../../experiment/results/repeat.ts";
import { describeWarnings } from "../../experiment/results/wording.ts";
import { EmptySweepError } from "../../experiment/shared/plan.ts";
import { jsonOf } from "../../report/formats.ts";
import { type CommandLine, defineCommand, oneModel, UsageError } from "../command.ts";
import { count, pairs, text, texts } from "../flag_types.ts";
import { writeWhole } from "../output_file.ts";
import {
  DEBUG,
  INPUT_UNCERTAINTY,
  MAX_REPLICATIONS,
  MODEL_FLAGS,
  REDIS,
  STUDY_FLAGS,
  SWEEP,
} from "../shared_flags.ts";
import { asUsage, once, StudyContext, sweepOf } from "../study_context.ts";
import { print, warn } from "../terminal.ts";

const FLAGS = {
  ...MODEL_FLAGS,
  ...STUDY_FLAGS,
  sweep: SWEEP,
  minimize: texts("NAME", "the goal, a metric or a swept parameter"),
  maximize: texts("NAME", "or this, for a goal where more is better"),
  require: texts('"NAME>=X"', "what the best must meet, with >= or <=; can be repeated"),
  tolerance: pairs(
    "NAME=X",
    "the difference too small to matter (default: 0.5% of the bound or the best value, and at " +
      "least 1/20 of the standard deviation)",
    /^(.+)=(.+)$/s,
    "NAME=NUMBER",
  ),
  confidence: text("C", "of the guarantee (default 0.95)"),
  budget: count(
    "the most replications in all (default 50000). Up to 500 combinations are all tried, and " +
      "more are searched",
  ),
  maxReplications: MAX_REPLICATIONS,
  inputUncertainty: INPUT_UNCERTAINTY,
  debug: DEBUG,
  redis: REDIS,
};

type OptimizeLine = CommandLine<typeof FLAGS>;

export default defineCommand({
  name: "optimize",
  usage: "MODEL [flags]",
  summary: "find the best combination of parameters",
  operands: oneModel,
  flags: FLAGS,
  action: optimize,
});

async function optimize(flags: OptimizeLine): Promise<number> {
  const question = questionOf(flags);
  const context = await StudyContext.read(flags);
  context.checkOutputs();
  let problem: Problem;
  try {
    problem = new Problem(
      context.model,
      { ...context.options(), ...question },
      whereFilterOf(context.model),
    );
  } catch (error) {
    throw asUsage(error);
  }
  const study = await context.carryOut(optimization(problem)).catch((error) => {
    throw error instanceof UnknownMetricError || error instanceof EmptySweepError
      ? asUsage(error)
      : error;
  });

  const { decision, decision: { warnings, candidates } } = study;
  print(flags.json ? jsonOf(decision) : formatDecision(study));
  if (flags.json) describeWarnings(warnings, 0).forEach(warn);
  context.checkUnused();
  // An empty result must not replace an earlier one.
  if (flags.report && candidates.length > 0) {
    const { decisionReport } = await import("../../report/decision_report.ts");
    writeWhole(flags.report, decisionReport(study, repeatOf(flags, problem)));
  }
  if (study.interrupted) return 130;
  if (flags.strict && decision.best === null) return 1;
  return warnings.some(({ kind }) => kind === "failed" || flags.strict) ? 1 : 0;
}

function questionOf(flags: OptimizeLine) {
  const { minimize, maximize, budget, replications, maxReplications } = flags;
  const sweep = sweepOf(flags.sweep);
  if (sweep === undefined) {
    throw new UsageError("Expected --sweep NAME=VALUES, as in agents=10..20");
  }
  if (minimize.length + maximize.length !== 1) {
    throw new UsageError("Expected one goal: --minimize NAME or --maximize NAME");
  }
  const tolerances = flags.tolerance.map(([name, text]): [string, number] => {
    if (NUMBER.test(text)) return [name, +text];
    throw new UsageError(
      `--tolerance of ${show(name)} is ${show(text)}, expected a number in its unit`,
    );
  });
  return {
    ...{
      sweep,
      minimize: minimize[0],
      maximize: maximize[0],
      budget,
      replications,
      maxReplications,
    },
    inputUncertainty: flags.inputUncertainty,
    require: requirementsOf(flags.require),
    tolerance: once("tolerance", tolerances),
    confidence: flags.confidence === undefined ? undefined : confidenceOf(flags.confidence),
  };
}

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** Such as 0.95, or 95%. */
function numberOf(text: string): number | undefined {
  if (NUMBER.test(text)) return +text;
  const isPercent = /^[-+]?[\d.]+%$/.test(text) && NUMBER.test(text.slice(0, -1));
  return isPercent ? +`${text.slice(0, -1)}e-2` : undefined;
}

function confidenceOf(text: string): number {
  const share = numberOf(text);
  if (share !== undefined) return share;
  throw new UsageError(`--confidence is ${show(text)}, expected 0.95 or 95%`);
}

function requirementsOf(texts: string[]): Record<string, Requirement> {
  const required = new Map<string, Requirement>();
  // Windows' cmd passes single quotes on.
  for (const text of texts.map((each) => each.replace(/^(["'])(.*)\1$/s, "$2"))) {
    const [, name, relation, bound = ""] = /^(.+?)\s*(>=|<=|≥|≤)\s*(\S+)$/s.exec(text.trim()) ?? [];
    if (numberOf(bound) === undefined) {
      const hint = /[<>=≥≤]/.test(text)
        ? 'as in "answered>=0.8"'
        : "in quotes, as a shell takes > and < for itself";
      throw new UsageError(
        `--require is ${show(text)}, expected "METRIC>=NUMBER" or "METRIC<=NUMBER", ${hint}`,
      );
    }
    const key = /[>≥]/.test(relation) ? "atLeast" : "atMost";
    if (required.get(name)?.[key] !== undefined) {
      throw new UsageError(
        `--require has ${show(name + relation)} twice, expected each bound once`,
      );
    }
    required.set(name, { ...required.get(name), [key]: numberOf(bound) });
  }
  return Object.fromEntries(required);
}

function repeatOf(flags: OptimizeLine, { plan: { seed } }: Problem): string {
  const { minimize, maximize, require, confidence, budget, replications } = flags;
  return commandOf(flags, flags.set, [
    { sweep: joined(flags.sweep), minimize, maximize, require, tolerance: joined(flags.tolerance) },
    { confidence, budget, replications, "max-replications": flags.maxReplications, seed },
    { "time-limit": flags.timeLimit, metrics: flags.metrics?.join(",") },
  ]) + (flags.inputUncertainty ? " --input-uncertainty" : "");
}
