// Runs as: FILE REPLICATIONS. 600 metrics and next to no work, so what counts is the keeping of results.
import process from "node:process";
import { experiment } from "@tickless/sim/experiment";
import { peakKilobytes } from "./harness.js";

const model = {
  duration: 1,
  setup({ random, stats }) {
    for (let at = 0; at < 600; at++) stats.tally(`metric ${at}`).record(random.prng());
  },
};
const start = performance.now();
const { scenarios: [{ metrics }] } = await experiment(model, { replications: +process.argv[2] });
const seconds = (performance.now() - start) / 1000;
const result = Object.values(metrics).map(({ mean }) => mean);
console.log(JSON.stringify({ seconds, result, megabytes: peakKilobytes() / 1024 }));
