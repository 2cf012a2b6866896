// Runs programs side by side: in turn, each time in a fresh process.
import { fileURLToPath } from "node:url";

/** What a program in bench/models prints. */
export interface Measurement {
  seconds: number;
  megabytes: number;
  result: number[];
}

export interface Settings {
  runtime: "deno" | "node";
  rounds: number;
  /** The folder that holds the models, inside the library that they are to run on. */
  models: string;
  /** Scales a workload's size down for a check of its results alone. */
  size(full: number): number;
}

export function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

export function script(settings: Settings, file: string, ...args: (string | number)[]): string[] {
  const config = `${settings.models}/../../deno.json`;
  const runtime = settings.runtime === "deno"
    ? [Deno.execPath(), "run", "-A", "--quiet", "--config", config]
    : ["node"];
  return [...runtime, `${settings.models}/${file}`, ...args.map(String)];
}

export function succeeds([command, ...args]: string[], cwd?: string): boolean {
  try {
    return new Deno.Command(command, { args, cwd }).outputSync().success;
  } catch {
    return false;
  }
}

/** The median measurement of a command, and its seconds in each round. */
export interface Standing extends Measurement {
  rounds: number[];
}

export function contest(commands: string[][], rounds: number): Standing[] {
  const runs = commands.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    commands.forEach(([command, ...args], index) => {
      const output = new Deno.Command(command, { args, stderr: "inherit" }).outputSync();
      if (!output.success) throw new Error(`Cannot measure ${args.join(" ")}: it failed`);
      runs[index].push(JSON.parse(new TextDecoder().decode(output.stdout)));
    });
  }
  return runs.map((all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
    result: all[0].result,
    rounds: all.map(({ seconds }) => seconds),
  }));
}

/** A shared machine changes its speed from minute to minute, so only runs of one round compare. */
export function ratio(of: Standing, to: Standing): number {
  return median(of.rounds.map((seconds, round) => seconds / to.rounds[round]));
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The default margin allows for the last bits of `log`, which differ between runtimes. */
export function checkSameResult(
  what: string,
  actual: number[],
  expected: number[],
  margin = 1e-8,
): void {
  const close = (x: number, i: number) => Math.abs(x - actual[i]) <= margin * Math.abs(x);
  if (actual.length === expected.length && expected.every(close)) return;
  throw new Error(`The results of ${what} differ: ${actual} against ${expected}`);
}

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

export function cost({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`;
}

export function times(ratio: number): string {
  return `${ratio.toFixed(ratio < 3 ? 2 : 1)}×`;
}
