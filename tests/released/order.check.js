// Random scripts of claims, made by each release and by today's code, must be served in one order.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import * as today from "@tickless/sim";
import { RELEASES } from "./commit.js";
import { released } from "./release.js";

/** Each `family` has more sorts of step than the one before. */
function play({ Container, Environment, requestAll, Resource, Store }, seed, family) {
  const { prng } = new today.Random(seed);
  const below = (count) => Math.floor(prng() * count);
  const [env, log, requests, others] = [new Environment(), [], [], []];
  const resources = Array.from(
    { length: 2 + below(2) },
    () => new Resource(env, { capacity: 1 + below(3), preemptive: family > 0 && prng() < 0.3 }),
  );
  const store = new Store(env, { capacity: 1 + below(3) });
  const tank = new Container(env, { capacity: 5, level: 2 });
  const some = () => {
    const left = [...resources];
    return Array.from(
      { length: 1 + below(left.length) },
      () => left.splice(below(left.length), 1)[0],
    );
  };
  const options = (more) => ({ priority: prng() < 0.7 ? 0 : 1, ...more });
  const make = (list, claim) => {
    const id = requests.length + others.length + "/" + log.length;
    claim.addCallback(({ value }) => log.push(`${env.now} ${id} ${value === claim ? "" : value}`));
    list.push(claim);
  };
  const ask = () => make(requests, requestAll(some(), options()));
  const release = () => requests.splice(below(4), 1)[0]?.release();
  const steps = [
    [ask, ask, release, release, release],
    [
      () => make(requests, some()[0].request(options({ amount: 1 + below(2) }))),
      () => some()[0].capacity = below(4),
      () => requests.length > 0 && (requests[below(requests.length)].priority = below(3)),
    ],
    [
      () => make(others, store.put(below(4), options())),
      () => make(others, store.get(options(prng() < 0.3 && { filter: (item) => item > 1 }))),
      () => make(others, tank.put(1 + below(3), options())),
      () => make(others, tank.get(1 + below(3), options())),
      () => others.find(({ state }) => state === "idle")?.cancel(),
    ],
  ].slice(0, family + 1).flat();
  steps.push(() => make(requests, some()[0].request(options())), () => env.run(env.now + 1));
  for (let step = 0; step < 60; step++) steps[below(steps.length)]();
  env.run(env.now + 1);
  return log.join("\n");
}

const libraries = new Map();
for (const commit of RELEASES) {
  libraries.set(commit, await import(`${await released(commit)}/mod.ts`));
}

for (const [family, what] of ["joint requests", "evictions", "stores and containers"].entries()) {
  test(`random scripts with ${what} are served in the order of each release`, () => {
    for (let seed = 0; seed < Number(process.env.ORDER_RUNS ?? 20_000); seed++) {
      const order = play(today, seed, family);
      for (const [commit, library] of libraries) {
        assert.equal(order, play(library, seed, family), `seed ${seed} on ${commit}`);
      }
    }
  });
}
