// Prints a hash of many draws from every sampler. It must be the same on every runtime.
import { createHash } from "node:crypto";
import { Random } from "@tickless/sim";
import { CONTINUOUS, DISCRETE } from "./samplers.js";

const hash = createHash("sha256");
const arrivals = ["arrivalTimes", {
  rates: [{ from: 0, rate: 0.3 }, { from: 5, rate: 7 }],
  period: 9,
}];
for (const [name, parameters] of [...CONTINUOUS, ...DISCRETE, arrivals]) {
  hash.update(Float64Array.from({ length: 20_000 }, new Random(1).stream(name)[name](parameters)));
}
console.log(hash.digest("hex"));
