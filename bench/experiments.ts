// What a second thread gains, and what going through Redis costs, timed as whole commands.
import { freePort, redisServer } from "../tests/cluster/redis_server.js";
import {
  median,
  pathOf,
  printHeader,
  printRow,
  type Settings,
  succeeds,
  times,
} from "./contest.ts";

const MODEL = pathOf("models/experiment_model.js");

function tickless(runtime: Settings["runtime"], ...args: string[]): Deno.Command {
  return runtime === "node"
    ? new Deno.Command("node", { args: [pathOf("../dist/src/cli/main.js"), ...args] })
    : new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", pathOf("../src/cli/main.ts"), ...args],
    });
}

/** The median seconds of each way to run. Each round has its own seed, so Redis reuses nothing. */
async function race(settings: Settings, ways: string[][]): Promise<number[]> {
  const seconds = ways.map((): number[] => []);
  for (let seed = 0; seed < settings.rounds; seed++) {
    const outputs = new Set<string>();
    for (const [index, flags] of ways.entries()) {
      const start = performance.now();
      const size = `--replications=${settings.size(2000)}`;
      const run = tickless(
        settings.runtime,
        "run",
        MODEL,
        "--json",
        `--seed=${seed}`,
        size,
        ...flags,
      );
      const { success, stdout } = await run.output();
      seconds[index].push((performance.now() - start) / 1000);
      outputs.add(new TextDecoder().decode(stdout));
      if (!success || outputs.size > 1) throw new Error(`The run with ${flags} failed, or differs`);
    }
  }
  return seconds.map(median);
}

export async function threads(settings: Settings): Promise<void> {
  const [one, two] = await race(settings, [["--workers=1"], ["--workers=2"]]);
  printHeader("One thread", "Two threads", "Gain");
  printRow(`${one.toFixed(1)} s`, `${two.toFixed(1)} s`, times(one / two));
}

export async function cluster(settings: Settings): Promise<void> {
  if (settings.runtime === "node") return console.log("\nThe cluster is measured on Deno only.");
  if (!succeeds(["redis-server", "--version"])) return console.log("\nRedis is missing.");
  const [folder, port] = [await Deno.makeTempDir(), freePort()];
  const server = await redisServer(folder, port);
  const redis = `--redis=redis://127.0.0.1:${port}`;
  const worker = tickless("deno", "worker", MODEL, "--workers=1", redis).spawn();
  try {
    const [local, remote] = await race(settings, [["--workers=1"], [redis]]);
    const cli = (...args: string[]) => {
      const { stdout } = new Deno.Command("redis-cli", { args: ["-p", `${port}`, ...args] })
        .outputSync();
      return new TextDecoder().decode(stdout).trim();
    };
    const figure = (name: string) => Number(cli("info", "cpu").split(name)[1].split("\r")[0]);
    // Each job adds one entry to the stream of its run, and so does the end of the run.
    const jobs = cli("keys", "*:outcomes-*").split("\n").reduce(
      (sum, key) => sum + +cli("xlen", key) - 1,
      0,
    );
    const processor = figure("used_cpu_sys:") + figure("used_cpu_user:");
    printHeader(
      "One local thread",
      "One thread through Redis",
      "Cost",
      "Jobs",
      "Redis's processor time a job",
    );
    printRow(
      `${local.toFixed(1)} s`,
      `${remote.toFixed(1)} s`,
      `${(100 * (remote / local - 1)).toFixed(1)}%`,
      String(jobs),
      `${(1000 * processor / jobs).toFixed(2)} ms`,
    );
  } finally {
    worker.kill();
    await worker.status;
    await server.kill();
    await Deno.remove(folder, { recursive: true });
  }
}
