// How often optimize finds the known answers: optimize_rates.js SEEDS [PROBLEM…]
import process from "node:process";
import { optimize } from "@tickless/sim/experiment";
import { callCentre, flowLine, inventory } from "./problems.js";

const problems = { callCentre, inventory, flowLine };
const [seeds = 100, ...names] = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(problems)) {
  const { model, options, regret, allowed } = problems[name];
  const runs = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const { best, replications, warnings } = await optimize(model, { ...options, seed });
    runs.push({ regret: best ? regret(best.params) : Infinity, replications, warnings });
  }
  const spent = runs.map(({ replications }) => replications);
  console.log(name, {
    right: `${runs.filter((run) => run.regret <= allowed).length} of ${seeds}`,
    worst: Math.max(...runs.map((run) => run.regret)),
    warned: runs.filter(({ warnings }) => warnings.length > 0).length,
    meanReplications: Math.round(spent.reduce((sum, each) => sum + each) / seeds),
    mostReplications: Math.max(...spent),
  });
}
