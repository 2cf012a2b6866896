// What becomes of nested operators when their process is interrupted.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Store } from "@tickless/sim";
import { scene } from "../helpers.js";

const WRAPPERS = {
  firstOf: (env, race) => env.firstOf({ race, closing: env.event() }),
  allOf: (env, race) => env.allOf([race, env.timeout(0)]),
  anyOf: (env, race) => env.anyOf([race, env.event()]),
  "two operators": (env, race) => env.anyOf([env.allOf([race])]),
};

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  test(`a race abandoned inside ${name} undoes no grant, and cancels no timeout`, () => {
    const { env, at, attempt } = scene();
    const store = new Store(env, { capacity: 1, items: ["A"] });
    const [seen, later] = [[], env.timeout(9)];
    const process = env.process(function* () {
      const get = store.get();
      const kit = env.allOf([get, env.event()]);
      yield* attempt(wrap(env, env.firstOf({ kit, late: env.timeout(5), later })));
      seen.push(get.value);
    });
    store.put("B");
    at(1, () => process.interrupt());
    at(3, () => seen.push(store.tryGet().value));
    env.run();
    assert.deepEqual([seen, store.items, later.state], [["A", "B"], [], "processed"]);
  });

  test(`a race abandoned inside ${name} goes on when it is yielded again`, () => {
    const { env, at, attempt, say, log } = scene();
    const process = env.process(function* () {
      const race = env.firstOf({ soon: env.timeout(5), late: env.timeout(9) });
      const whole = wrap(env, race);
      yield* attempt(whole);
      yield env.timeout(1);
      yield whole;
      say(race.value.key);
    });
    at(1, () => process.interrupt("!"));
    env.run();
    assert.deepEqual([log, env.now], [["1 interrupt !", "5 soon"], 5]);
  });
}

test("an item that a process has been given is not put back when a race over it is lost", () => {
  const { env } = scene();
  const store = new Store(env, { items: ["A"] });
  const process = env.process(function* () {
    const get = store.get();
    const race = env.firstOf({ kit: env.allOf([get, env.event()]), late: env.timeout(5) });
    yield env.timeout(1);
    const item = yield get;
    yield race;
    return item;
  });
  assert.deepEqual([env.run(process), store.items], ["A", []]);
});

test("an allOf does not succeed on a grant that an interrupt took back", () => {
  const { env, at, attempt, say, log } = scene();
  const store = new Store(env, { items: ["A"] });
  const process = env.process(function* () {
    const kit = env.allOf([store.get(), env.timeout(3)]);
    const race = env.firstOf({ kit, late: env.timeout(5) });
    yield* attempt(race);
    say((yield race).key);
  });
  at(1, () => process.interrupt("!"));
  env.run();
  assert.deepEqual([log, store.items], [["1 interrupt !", "5 late"], ["A"]]);
});
