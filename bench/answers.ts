// The time to an answer: whole commands on one thread, against the last release.
import { RELEASE } from "../tests/released/commit.js";
import { median, pathOf, printHeader, printRow, type Settings, times } from "./contest.ts";
import { onRelease } from "./release.ts";

export function answers(settings: Settings): void {
  if (settings.runtime === "node") return console.log("\nAnswers are measured on Deno only.");
  const release = onRelease(settings);
  if (release === undefined) return console.log(`\nThe release ${RELEASE} is missing.`);
  const workloads = [
    [
      "The emergency department, as released",
      `${release.models}/../../examples/emergency.ts`,
      2000,
    ],
    ["A tiny model", pathOf("models/tiny_model.js"), 100_000],
  ] as const;

  printHeader("Model", "Replications", "Tickless", "Release", "Ratio");
  for (const [name, model, full] of workloads) {
    const size = Math.ceil(settings.size(full));
    const rounds = Array.from({ length: settings.rounds }, () => {
      const [ours, theirs] = [settings, release].map((side) => run(side, model, size));
      for (const [metric, figure] of theirs.figures) {
        if (ours.figures.get(metric) !== figure) throw new Error(`${metric} of ${name} differs`);
      }
      return [ours.seconds, theirs.seconds];
    });
    const seconds = [0, 1].map((side) =>
      `${median(rounds.map((each) => each[side])).toFixed(2)} s`
    );
    const ratio = median(rounds.map(([ours, theirs]) => theirs / ours));
    printRow(name, size.toLocaleString("en"), ...seconds, times(ratio));
  }
}

/** A copy of the model outside both libraries imports the one that runs it. */
function run({ models }: Settings, model: string, replications: number) {
  const root = `${models}/../..`;
  const folder = Deno.makeTempDirSync();
  const copy = `${folder}/${model.split(/[\\/]/).at(-1)}`;
  Deno.copyFileSync(model, copy);
  const args = ["run", "-A", "--quiet", "--config", `${root}/deno.json`, `${root}/src/cli/main.ts`];
  args.push("run", copy, "--workers=1", `--replications=${replications}`);
  const start = performance.now();
  const { success, stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" })
    .outputSync();
  const seconds = (performance.now() - start) / 1000;
  Deno.removeSync(folder, { recursive: true });
  if (!success) throw new Error(`Cannot measure ${model}: it failed`);
  return { seconds, figures: figuresIn(new TextDecoder().decode(stdout)) };
}

/** The mean and half-width of each metric in a printed table, but for shares. */
function figuresIn(table: string): Map<string, string> {
  const rows = [...table.matchAll(/^ {2}(\S+) +([\d.]+) +± ([\d.]+)\b/gm)];
  if (rows.length === 0) throw new Error(`Cannot find a figure in ${table}`);
  const plain = rows.filter(([, name]) => !name.endsWith(".utilization"));
  return new Map(plain.map(([, name, mean, halfWidth]) => [name, `${mean} ± ${halfWidth}`]));
}
