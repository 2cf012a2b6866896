// The flags that several commands take. The help lists each once, under all of those commands.

import type { Flag } from "./command.ts";
import { count, numberLike, pairs, parsed, text, time, toggle, whole } from "./flag_types.ts";

const positiveTime = numberLike(/^(?=[\d.]*[1-9])(\d+(\.\d*)?|\.\d+)(e\d+)?$/);

/** Of every command that runs a model here. */
export const MODEL_FLAGS = {
  set: pairs("NAME=VALUE", "change a parameter; can be repeated", /^([^=]+)=(.*)$/s),
  seed: parsed("S", "a whole number (default 1)", "a whole number", numberLike(/^-?\d+$/)),
  warmUp: time("in place of the model's warm-up"),
  duration: parsed(
    "T",
    "in place of the model's duration; can be Infinity",
    "a time above 0, or Infinity",
    (given) => /^inf(inity)?$/i.test(given) ? Infinity : positiveTime(given),
  ),
};

/** Of every command that runs many replications. */
export const STUDY_FLAGS = {
  replications: count("for each scenario (default 20); optimize: before any is dropped"),
  metrics: {
    value: "A,B",
    help: "show only these metrics; JSON and CSV keep all",
    read: (lists: string[]) =>
      lists.length === 0
        ? undefined
        : lists.flatMap((list) => list.split(",").map((name) => name.trim()).filter(Boolean)),
  },
  timeLimit: parsed(
    "SECONDS",
    "fail a replication that takes longer",
    "a number of seconds above 0",
    numberLike(/^(?=[\d.]*[1-9])(\d+(\.\d*)?|\.\d+)(e-?\d{1,2})?$/),
  ),
  json: toggle("print the results as JSON, not as a table"),
  strict: toggle("exit with code 1 on a warning, a precision unmet, or nothing feasible"),
  report: text("FILE.html", "write a page with the results and their pictures"),
  workers: whole("W", "threads (default: one for each core; 0 for none)"),
};

export const DEBUG = toggle(
  "warn of forgotten timeouts and units, and stop a model that spins (check always does)",
);

export const SWEEP = pairs(
  "NAME=VALUES",
  "try each of 2..4, 0.5..2:0.25 or a,b,c; repeat it for combinations",
  /^([^=]+)=(.+)$/s,
  "NAME=2..4, NAME=0.5..2:0.25 or NAME=a,b,c",
);

export const MAX_REPLICATIONS = count(
  "the most for one scenario (run: 1000, where --precision gives up)",
);

export const INPUT_UNCERTAINTY = toggle(
  "also run with the model's inputs drawn anew, for intervals that cover the data's uncertainty",
);

export const REDIS = {
  ...text("URL", "use a cluster; with no URL, TICKLESS_REDIS_URL or REDIS_URL gives it"),
  isValueOptional: true,
};

/** It gives a share for each metric. */
export function precision(help: string): Flag<Record<string, number>> {
  const percents = pairs("METRIC=5%", help, /^(.+)=(?=[\d.]*[1-9])(\d+(?:\.\d*)?|\.\d+)%$/s);
  return {
    ...percents,
    read: (given, name) =>
      Object.fromEntries(
        percents.read(given, name).map(([metric, percent]) => [metric, Number(`${percent}e-2`)]),
      ),
  };
}
