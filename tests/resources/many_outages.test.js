import assert from "node:assert/strict";
import process from "node:process";
import { Environment, Resource } from "@tickless/sim";
import { slow } from "../slow.js";

/** The processor's time for `count` outages at once, which end in a shuffled order. */
function costOf(count, { capacity = count, holders = 0, amount }) {
  const [before, env] = [process.cpuUsage(), new Environment()];
  const machines = new Resource(env, { capacity });
  for (let at = 0; at < holders * count; at++) env.process(machines.use(2 + at / count));
  let ended = 0;
  for (let at = 0; at < count; at++) {
    env.process(function* () {
      yield env.timeout(1);
      using outage = machines.outage({ amount });
      yield outage;
      yield env.timeout(5 + at * 7919 % count / count);
      ended++;
    });
  }
  env.run();
  assert.equal(ended, count);
  return process.cpuUsage(before).user;
}

slow("eight times as many outages at once cost far less than 64 times as much", () => {
  for (const kind of [{ amount: 1 }, { amount: 1, capacity: 5 }, { amount: 1, holders: 1 }, {}]) {
    const [few, many] = [5000, 40_000].map((count) => costOf(count, kind));
    assert.ok(many < 32 * few, `${JSON.stringify(kind)}: ${many / few} times`);
  }
});
