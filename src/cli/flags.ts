import { parseArgs } from "node:util";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";

/** A wrong command, as against a run that failed. */
export class UsageError extends TicklessError {}

const [text, texts, flag] = [
  { type: "string" },
  { type: "string", multiple: true },
  { type: "boolean" },
] as const;

const SETTINGS = { set: texts, seed: text, "warm-up": text, duration: text };
const MODEL_FLAGS = { ...SETTINGS, replay: text, debug: flag };
const STUDY_FLAGS = {
  replications: text,
  metrics: texts,
  "time-limit": text,
  json: flag,
  strict: flag,
  report: text,
  workers: text,
};
const COMMANDS = {
  run: {
    ...MODEL_FLAGS,
    ...STUDY_FLAGS,
    scenarios: text,
    sweep: texts,
    precision: texts,
    "max-replications": text,
    csv: text,
    log: text,
    redis: text,
  },
  check: { ...SETTINGS, ...STUDY_FLAGS, precision: texts },
  optimize: {
    ...SETTINGS,
    ...STUDY_FLAGS,
    sweep: texts,
    minimize: texts,
    maximize: texts,
    require: texts,
    tolerance: texts,
    confidence: text,
    budget: text,
    "max-replications": text,
    debug: flag,
    redis: text,
  },
  trace: { ...MODEL_FLAGS, out: text, text: flag, csv: text, from: text, to: text },
  worker: { workers: text, redis: text },
  app: { out: text, port: text },
};

/** A command line, with every value of the right form. */
export interface Invocation {
  command: keyof typeof COMMANDS;
  model: string;
  set: [string, string][];
  precision: Record<string, number>;
  sweep: [string, string][];
  /** Each as it was typed: `answered>=0.8`. */
  require: string[];
  tolerance: [string, string][];
  minimize: string[];
  maximize: string[];
  confidence?: string;
  budget?: number;
  metrics?: string[];
  warmUp?: number;
  duration?: number;
  log?: string;
  seed?: number;
  replay?: number;
  replications?: number;
  maxReplications?: number;
  workers?: number;
  port?: number;
  timeLimit?: number;
  from?: number;
  to?: number;
  scenarios?: string;
  csv?: string;
  report?: string;
  out?: string;
  /** Empty if the URL is to come from the environment. */
  redis?: string;
  debug: boolean;
  json: boolean;
  strict: boolean;
  text: boolean;
}

export function parseFlags([command, ...args]: string[]): Invocation {
  if (!Object.hasOwn(COMMANDS, command)) {
    throw new UsageError(
      `The command is ${show(command)}, expected run, check, optimize, fit, app, trace or worker`,
    );
  }
  const { given, positionals } = tokenize(command as Invocation["command"], args);
  if (!positionals[0]) throw new UsageError(`Expected a model file after ${command}`);
  if (positionals.length > 1) {
    throw new UsageError(
      `Expected one model file, but found ${show(positionals[1])} too. A parameter is ` +
        "--set NAME=VALUE, and --json prints to standard output",
    );
  }
  const last = (name: string) => given.get(name)?.at(-1);
  const number = (name: string, pattern: RegExp, expected: string) => {
    const value = last(name);
    if (value === undefined) return undefined;
    if (pattern.test(value) && Math.abs(+value) <= Number.MAX_SAFE_INTEGER) return +value;
    throw new UsageError(`--${name} is ${show(value)}, expected ${expected}`);
  };
  const count = (name: string) => number(name, /^0*[1-9]\d*$/, "a whole number, 1 or more");
  const time = (name: string) => number(name, /^(\d+(\.\d*)?|\.\d+)(e\d+)?$/, "a time, 0 or more");
  const pairs = (name: string, pattern: RegExp, example: string) =>
    (given.get(name) ?? []).map((value): [string, string] => {
      const [, key, rest] = pattern.exec(value) ?? [];
      if (key !== undefined) return [key, rest];
      throw new UsageError(`--${name} is ${show(value)}, expected ${example}`);
    });

  const precision = pairs(
    "precision",
    /^(.+)=(?=[\d.]*[1-9])(\d+(?:\.\d*)?|\.\d+)%$/s,
    "METRIC=5%",
  );
  return {
    command: command as Invocation["command"],
    model: positionals[0],
    set: pairs("set", /^([^=]+)=(.*)$/s, "NAME=VALUE"),
    precision: Object.fromEntries(
      precision.map(([name, percent]) => [name, Number(`${percent}e-2`)]),
    ),
    sweep: pairs("sweep", /^([^=]+)=(.+)$/s, "NAME=2..4, NAME=0.5..2:0.25 or NAME=a,b,c"),
    require: given.get("require") ?? [],
    tolerance: pairs("tolerance", /^(.+)=(.+)$/s, "NAME=NUMBER"),
    minimize: given.get("minimize") ?? [],
    maximize: given.get("maximize") ?? [],
    confidence: last("confidence"),
    budget: count("budget"),
    metrics: given.get("metrics")?.flatMap((list) =>
      list.split(",").map((name) => name.trim()).filter(Boolean)
    ),
    warmUp: time("warm-up"),
    duration: /^inf(inity)?$/i.test(last("duration") ?? "") ? Infinity : number(
      "duration",
      /^(?=[\d.]*[1-9])(\d+(\.\d*)?|\.\d+)(e\d+)?$/,
      "a time above 0, or Infinity",
    ),
    log: last("log"),
    seed: number("seed", /^-?\d+$/, "a whole number"),
    replay: count("replay"),
    replications: count("replications"),
    maxReplications: count("max-replications"),
    workers: number("workers", /^\d+$/, "a whole number"),
    port: number("port", /^\d+$/, "a whole number"),
    timeLimit: number(
      "time-limit",
      /^(?=[\d.]*[1-9])(\d+(\.\d*)?|\.\d+)(e-?\d{1,2})?$/,
      "a number of seconds above 0",
    ),
    from: time("from"),
    to: time("to"),
    scenarios: last("scenarios"),
    csv: last("csv"),
    report: last("report"),
    out: last("out"),
    redis: last("redis"),
    debug: given.has("debug"),
    json: given.has("json"),
    strict: given.has("strict"),
    text: given.has("text"),
  };
}

/** Not in strict mode, whose messages run to several lines, and which refuses `--seed -1`. */
export function tokenize(
  command: string,
  args: string[],
  options: Record<string, { type: "string" | "boolean" }> =
    COMMANDS[command as Invocation["command"]],
) {
  const hasNoUrl = (arg: string, at: number) => arg === "--redis" && /^-/.test(args[at + 1] ?? "-");
  const { tokens, positionals } = parseArgs({
    args: args.map((arg, at) => hasNoUrl(arg, at) ? "--redis=" : arg),
    options,
    strict: false,
    tokens: true,
  });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(options, name)) {
      const known = Object.keys(options).map((each) => `--${each}`).join(", ");
      throw new UsageError(`Unknown flag ${show(rawName)} for ${command}, expected ${known}`);
    }
    if (options[name].type === "boolean") {
      if (value !== undefined) throw new UsageError(`--${name} takes no value`);
    } else if (name !== "redis" && (!value || (!inlineValue && value.startsWith("--")))) {
      throw new UsageError(`--${name} needs a value`);
    }
    given.set(name, [...given.get(name) ?? [], value ?? ""]);
  }
  return { given, positionals };
}
