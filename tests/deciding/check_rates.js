// How often the check advises and warns rightly: check_rates.js SEEDS
import process from "node:process";
import emergency from "../../examples/emergency.ts";
import { biasAfter, checked, queue } from "./settling.js";

const seeds = Number(process.argv[2] ?? 100);
const crowded = { load: 0.9, waiting: 200, duration: 50_000 };
const bias = biasAfter(crowded);
const models = {
  "load 0.9, 200 waiting": queue(crowded),
  "load 0.9, warmed up": queue({ load: 0.9, warmUp: 2000, duration: 50_000 }),
  "load 0.9, warmed up, short": queue({ load: 0.9, warmUp: 1000, duration: 9000 }),
  "load 1": queue({ load: 1, duration: 10_000 }),
  "load 1.05": queue({ load: 1.05, duration: 10_000 }),
  ...process.argv[3] !== "queues" && { emergency },
};
for (const [name, model] of Object.entries(models)) {
  const runs = [];
  for (let seed = 1; seed <= (model === emergency ? seeds / 5 : seeds); seed++) {
    const { warmUp, warnings } = await checked(model, { seed });
    runs.push({ warmUp, isWarned: warnings.some(({ kind }) => kind === "warm-up") });
  }
  const cuts = runs.flatMap(({ warmUp }) => warmUp ?? []).sort((a, b) => a - b);
  console.log(
    `${name}: ${runs.length} seeds, ${runs.filter(({ isWarned }) => isWarned).length} warned, ` +
      `${runs.length - cuts.length} with no advice; least, median and most advice:`,
    ...[0, cuts.length >> 1, -1].map((at) => cuts.at(at)),
    name.endsWith("waiting")
      ? `; under 2% of bias: ${cuts.filter((cut) => bias(cut) < 0.02).length}`
      : "",
  );
}
