import { changesFrom, type Params } from "../experiment/model/params.ts";
import type { Results } from "../experiment/results/results.ts";
import type { Invocation } from "./flags.ts";

/**
 * Adds the commands that repeat the run and replay each failure. They name only what changes a
 * result, so they are the same on any threads or cluster, and hold no password.
 */
export function withCommands(results: Results, flags: Invocation, defaults: Params): Results {
  const { version, tickless, model, scenarios, failures, ...rest } = results;
  const command = (changes: [string, unknown][], more: Record<string, unknown>[]) => {
    const settings = [...changes.map(([name, value]) => ({ set: `${name}=${value}` })), ...more];
    const words = settings.flatMap(Object.entries).filter(([, value]) => value !== undefined)
      .flatMap(([name, value]) => [`--${name}`, String(value)]);
    return ["tickless", "run", flags.model, ...words, ...flags.debug ? ["--debug"] : []]
      .map(quote).join(" ");
  };
  const paramsOf = new Map(
    scenarios.map(({ name, params }) => [name, changesFrom(defaults, params)]),
  );
  return {
    version,
    tickless,
    command: command(flags.set, [
      { scenarios: flags.scenarios, seed: results.seed },
      flags.replay === undefined
        ? { replications: results.replications }
        : { replay: flags.replay },
      { "time-limit": failures.find(({ timeLimit }) => timeLimit)?.timeLimit },
    ]),
    model,
    ...rest,
    scenarios,
    failures: failures.map((failure) => ({
      ...failure,
      command: command(Object.entries(paramsOf.get(failure.scenario)!), [
        { seed: failure.seed, replay: failure.replication, "time-limit": failure.timeLimit },
      ]),
    })),
  };
}

function quote(word: string): string {
  return /^[\w./=:%+,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
