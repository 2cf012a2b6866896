import { changesFrom, type Params } from "../model/params.ts";
import { quote, shellHere, withSlashes } from "../shared/shell.ts";
import type { Results } from "./results.ts";

/** The parts of a command line that change a result. */
export interface Invocation {
  command: string;
  model: string;
  set: [string, string][];
  sweep?: [string, string][];
  scenarios?: string;
  replay?: number;
  metrics?: string[];
  warmUp?: number;
  duration?: number;
  debug?: boolean;
  inputUncertainty?: boolean;
  vary?: Record<string, string | readonly number[]>;
}

/**
 * Adds the commands that repeat the run and replay each failure. They name only what changes a
 * result, so they are the same on any threads or cluster, and hold no password.
 */
export function withCommands(results: Results, flags: Invocation, defaults: Params): Results {
  const { version, tickless, model, scenarios, failures, ...rest } = results;
  const paramsOf = new Map(
    scenarios.map(({ name, params }) => [name, changesFrom(defaults, params)]),
  );
  return {
    version,
    tickless,
    command: commandOf(flags, flags.set, [
      {
        scenarios: flags.scenarios && withSlashes(flags.scenarios),
        sweep: joined(flags.sweep ?? []),
        seed: results.seed,
      },
      flags.replay === undefined
        ? { replications: results.replications }
        : { replay: flags.replay },
      { "time-limit": failures.find(({ timeLimit }) => timeLimit)?.timeLimit },
      { metrics: flags.metrics?.join(","), vary: joined(Object.entries(flags.vary ?? {})) },
    ]) + (flags.inputUncertainty ? " --input-uncertainty" : ""),
    model,
    ...rest,
    scenarios,
    failures: failures.map((failure) => ({
      ...failure,
      command: commandOf(flags, Object.entries(paramsOf.get(failure.scenario)!), [
        { seed: failure.seed, replay: failure.replication, "time-limit": failure.timeLimit },
      ]),
    })),
  };
}

/** The same command and model, with `changes` to its parameters. A flag with a list is repeated. */
export function commandOf(
  flags: Invocation,
  changes: [string, unknown][],
  more: Record<string, unknown>[],
): string {
  const settings = [
    { set: joined(changes), "warm-up": flags.warmUp, duration: flags.duration },
    ...more,
  ];
  const words = settings.flatMap(Object.entries)
    .flatMap(([name, values]) =>
      [values ?? []].flat().flatMap((value) => [`--${name}`, String(value)])
    );
  return [
    "tickless",
    flags.command,
    withSlashes(flags.model),
    ...words,
    ...flags.debug ? ["--debug"] : [],
  ]
    .map((word) => quote(word, shellHere())).join(" ");
}

export function joined(pairs: [string, unknown][]): string[] {
  return pairs.map(([name, value]) => `${name}=${value}`);
}
