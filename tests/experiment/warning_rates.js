// Prints how often each statistical warning comes: deno run tests/experiment/warning_rates.js [SEEDS] [REPLICATIONS] [MATCH]
import { experiment } from "@tickless/sim/experiment";
import { CUT_SHORT, OVERLOADED, SOUND } from "./queues.js";

const [seeds = 100, replications = 20, match = ""] = Deno.args;
const KINDS = ["unstable", "unfinished"];

console.log(`% of ${seeds} seeds, ${replications} replications: ${KINDS.join(", ")}, any`);
for (const [name, model] of [SOUND, OVERLOADED, CUT_SHORT].flatMap(Object.entries)) {
  if (!new RegExp(match).test(name)) continue;
  const counts = [0, 0, 0];
  for (let seed = 1; seed <= seeds; seed++) {
    const { warnings } = await experiment(model, { seed, replications: Number(replications) });
    KINDS.forEach((kind, index) => counts[index] += warnings.some((each) => each.kind === kind));
    counts[2] += warnings.length > 0;
  }
  console.log(counts.map((count) => (100 * count / seeds).toFixed(1).padStart(6)).join(""), name);
}
