// The picture of a model with async code.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Resource, Store } from "@tickless/sim";
import { installTimers } from "@tickless/sim/testing";
import { watch } from "./watch.js";

const sleep = (env, delay) => env.promise(env.timeout(delay));

/** Each has callers at 1, 2 and 3, who need 10 at the desk and then 2 at the till, or give up at 12. */
const CALLERS = {
  "claims of its own": async (env, desk, till) => {
    {
      using turn = desk.request();
      const { key } = await env.promise(env.firstOf({ turn, bored: env.timeout(12) }));
      if (key === "bored") return;
      await sleep(env, 10);
    }
    using turn = till.request();
    await env.promise(turn);
    await sleep(env, 2);
  },
  "generators": async (env, desk, till) => {
    const signal = env.now === 3 ? AbortSignal.timeout(12) : undefined;
    await env.promise(desk.use(10), { signal }).then(() => env.promise(till.use(2)), () => {});
  },
};
const ARRIVALS = {
  "a process": (env, call) =>
    env.process(function* () {
      for (let i = 0; i < 3; i++) yield env.timeout(1), call();
    }),
  "async code": async (env, call) => {
    for (let i = 0; i < 3; i++) await sleep(env, 1), call();
  },
};

for (const [how, caller] of Object.entries(CALLERS)) {
  for (const [by, arrive] of Object.entries(ARRIVALS)) {
    test(`async code with ${how}, started by ${by}, is counted and followed`, async () => {
      const before = setTimeout;
      const { at } = await watch({
        setup({ env }) {
          if (how === "generators") installTimers(env);
          const [desk, till] = ["desk", "till"].map((name) => new Resource(env, { name }));
          arrive(env, () => caller(env, desk, till));
        },
      });
      assert.deepEqual((await at(4)).places, {
        desk: "1 of 1 busy; 2 waiting",
        till: "0 of 1 busy",
      });
      assert.deepEqual((await at(12)).places, {
        desk: "1 of 1 busy; 1 waiting",
        till: "1 of 1 busy",
      });
      assert.deepEqual((await at(16)).places, { desk: "1 of 1 busy", till: "0 of 1 busy" });
      assert.equal(setTimeout, before);
      const { flows, error } = await at(100);
      assert.equal(error, undefined);
      assert.deepEqual(flows, ["Arrive > desk", "desk > Give up", "desk > till", "till > Leave"]);
    });
  }
}

test("the picture says when async code is left waiting", async () => {
  const { at } = await watch({
    setup({ env }) {
      env.fromPromise(env.promise(new Store(env, { name: "inbox" }).get()));
    },
  });
  assert.match((await at(100)).error, /nothing in the model will settle[^]*"inbox"/);
});
