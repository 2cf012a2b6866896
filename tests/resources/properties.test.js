// Random trees of every operator and claim, with interrupts, shifts and outages, checked at each instant.
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { Audit } from "./properties/audit.js";
import { checkConserved, checkNothingFits, checkTurn } from "./properties/invariants.js";
import { models } from "./properties/models.js";
import { World } from "./properties/world.js";

function simulate(model) {
  const world = new World(model);
  const [{ env }, audit] = [world, new Audit(world)];
  world.onTurn = () => audit.look();
  world.onGrant = (claim) => {
    audit.noteGrant(claim);
    checkTurn(world, claim);
  };
  env.timeout(99); // keeps the shifts going
  for (let time = 0; time < 20;) {
    env.run(time);
    while (env.peek() === time && env.step()) audit.look();
    checkNothingFits(world, checkConserved(world));
    const next = Math.min(env.peek(), 20);
    audit.pass(next - time);
    time = next;
  }
  env.run(20);
  audit.compare();
  return world.operations;
}

test("nothing is lost, nothing that fits waits, turns are kept, and every watch is right", (t) => {
  const { PROPERTY_RUNS = 1500, PROPERTY_SEED = 1 } = process.env;
  let operations = 0;
  fc.assert(fc.property(models, (model) => void (operations += simulate(model))), {
    seed: Number(PROPERTY_SEED),
    numRuns: Number(PROPERTY_RUNS),
  });
  t.diagnostic(`${operations} operations`);
});
