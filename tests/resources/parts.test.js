// The parts of a joint claim. Reading them, at any moment, must change nothing.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { requestAll, requestAny, Resource, Watch } from "@tickless/sim";
import { scene } from "../helpers.js";

const unitsOf = (claim) => claim.requests.map(({ unit }) => unit);

test("a claim's units are the lowest free, however many resources and units there are", () => {
  for (const count of [1, 2, 6, 7]) {
    const { env } = scene();
    const resources = Array.from({ length: count }, () => new Resource(env, { capacity: 50 }));
    resources.forEach((resource, index) => resource.request({ amount: index + 1 }));
    const claims = Array.from({ length: 40 }, () => requestAll(resources));
    claims[3].release();
    claims[35].release();
    assert.deepEqual(unitsOf(claims[3]), resources.map(() => undefined));
    assert.ok(claims[3].requests.every(({ state }) => state === "processed"));
    for (const place of [3, 35]) claims[place] = requestAll(resources);
    claims.forEach((claim, place) => {
      assert.deepEqual(unitsOf(claim), resources.map((_, index) => index + 1 + place));
    });
  }
});

test("whoever hears of the first release sees that the second is still to come", () => {
  const seen = [];
  const observer = ({ type, claim }) => type === "release" && seen.push(unitsOf(claim));
  const { env } = scene({ observer });
  const [doctor, room] = [new Resource(env), new Resource(env)];
  const both = requestAll([doctor, room]);
  both.release();
  both.release();
  assert.deepEqual(seen, [[undefined, 0], [undefined, undefined]]);
  assert.deepEqual([doctor.count, room.count], [0, 0]);
});

test("those in a waiter's way are listed in the order of their grants", () => {
  const { env, from } = scene();
  const [doctor, room] = [3, 9].map((capacity) => new Resource(env, { capacity }));
  ["a", "b", "c", "d", "e"].forEach((name, time) =>
    from(time, function* () {
      using claim = time % 2 === 0 ? doctor.request() : requestAll([doctor, room]);
      yield claim;
      yield env.timeout(name === "a" ? 2.5 : 100);
    }, name)
  );
  env.run(10);
  assert.deepEqual(env.blocked()[0].holders.map(({ name }) => name), ["b", "c", "d"]);
});

test("two parts on one resource are listed by unit, whoever else leaves", () => {
  const { env } = scene();
  const nurses = [4, 1].map((capacity) => new Resource(env, { capacity }));
  const first = nurses[0].request();
  requestAll([nurses, nurses]);
  first.release();
  assert.deepEqual(nurses[0].holders.map(({ unit }) => unit), [1, 2]);
});

const upTo = (max) => fc.integer({ min: 0, max });
const some = fc.uniqueArray(upTo(9), { minLength: 1, maxLength: 3 }).map((list) => [
  ...new Set(list.map((index) => index % 4)),
]);
const jobs = fc.record({
  start: upTo(10),
  length: upTo(6),
  patience: upTo(6),
  priority: upTo(2),
  on: some,
  how: fc.constantFrom("all", "all", "all", "any", "one", "outage", "overtime", "interrupt"),
});

/** `askEarly` has the parts of every claim made at once. */
function logOf(model, askEarly) {
  const { env, log, say, at, from, attempt } = scene();
  const resources = Array.from(
    { length: 10 },
    (_, i) => new Resource(env, { capacity: i % 3 + 1 }),
  );
  const watches = resources.map((resource) => new Watch(resource));
  const processes = model.map(({ start, length, patience, priority, on, how }, index) => {
    const asked = on.map((place) => resources[place]);
    return from(start, function* () {
      const other = (index + 1) % model.length;
      if (how === "interrupt") return model[other].start < start && processes[other].interrupt("!");
      if (how === "overtime") {
        const plan = [{ from: 0, capacity: 2 }, { from: start + 1, capacity: 3 }];
        return asked[0].follow(plan, { handover: "overtime" });
      }
      using claim = how === "outage"
        ? asked[0].outage({ amount: priority || Infinity, evict: patience > 1 })
        : how === "one"
        ? asked[0].request({ priority })
        : how === "any"
        ? requestAny(resources, { priority })
        : requestAll(asked, { priority });
      if (askEarly) claim.requests;
      const race = yield* attempt(env.firstOf({ served: claim, left: env.timeout(patience) }));
      say(`${index} ${race?.key}`);
      if (race?.key === "served") yield* attempt(env.timeout(length));
      if (how === "all" && index % 3 === 0) say(`${index} has ${unitsOf(claim)}`);
    }, `${index}`);
  });
  at(7.5, () => say(env.blocked().map(({ holders }) => holders.map(({ name }) => name))));
  at(9.5, () => say(resources[0].holders.map(({ process, unit }) => `${process.name}:${unit}`)));
  env.run(30);
  return [log, watches.map(({ inUse, queueLength, served }) => [inUse, queueLength, served])];
}

test("random models run the same whether or not the parts are asked for", () => {
  const models = fc.array(jobs, { minLength: 8, maxLength: 30 });
  const agree = (model) => assert.deepEqual(logOf(model, false), logOf(model, true));
  fc.assert(fc.property(models, agree), { seed: 1, numRuns: 1500 });
});
