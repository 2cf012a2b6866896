import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { answers } from "./answers.ts";
import { pathOf, type Settings, succeeds } from "./contest.ts";
import { devs } from "./devs.ts";
import { cluster, threads } from "./experiments.ts";
import { memory } from "./memory.ts";
import { peers, variants } from "./peers.ts";
import { scale } from "./scale.ts";
import { tables } from "./tables.ts";

const SUITES: Record<string, (settings: Settings) => void | Promise<void>> = {
  peers,
  answers,
  variants,
  scale,
  devs,
  tables,
  memory,
  threads,
  cluster,
};

const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { node: { type: "boolean" }, tiny: { type: "boolean" }, rounds: { type: "string" } },
});
const rounds = Number(values.rounds ?? (values.tiny ? 1 : 5));
if (!(rounds >= 1) || positionals.some((name) => !Object.hasOwn(SUITES, name))) {
  const suites = Object.keys(SUITES).join("|");
  console.error(`Usage: deno task bench [${suites}]... [--node] [--rounds N] [--tiny]`);
  Deno.exit(2);
}
if (values.node && !succeeds(["npm", "install"], pathOf(".."))) {
  throw new Error("Cannot build for Node: run `npm install` to see why");
}

const settings: Settings = {
  runtime: values.node ? "node" : "deno",
  rounds,
  models: pathOf("models"),
  size: (full) => values.tiny ? full / 500 : full,
};
console.log(`${settings.runtime} on ${cpus().length} × ${cpus()[0].model}, median of ${rounds}`);
if (values.tiny) console.log("At this size only the results count, not the times.");
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  await SUITES[name](settings);
}
