import assert from "node:assert/strict";
import { test } from "node:test";
import { Container, Resource, State, Store } from "@tickless/sim";
import { checkFacility } from "@tickless/sim/testing";
import { thrownBy } from "../helpers.js";
import { Lift } from "../resources/lift.js";

const upTo = (random, max) => random.integer({ min: 1, max })();
const enter = (lift, random) => lift.enter(upTo(random, 400), { priority: upTo(random, 2) });
const faultOf = (alter, options) =>
  thrownBy(() => checkFacility((env) => new Lift(env, {}, alter), enter, options)).message;
const runs = 40;

test("checkFacility passes the lift, and our own facilities", () => {
  const change = (lift, random) => lift.setLimit(upTo(random, 900));
  checkFacility((env) => new Lift(env), enter, { runs, change });
  checkFacility(
    (env) => new Lift(env),
    (lift, random) => lift.enter(300 * random.prng()),
    { runs },
  );
  checkFacility(
    (env) => new Resource(env, { capacity: 3 }),
    (desk, random) => desk.request({ amount: upTo(random, 3) }),
    { runs },
  );
  const putOrGet = (subject, random) => {
    const amount = upTo(random, 4);
    return upTo(random, 2) === 1 ? subject.put(amount) : subject.get(subject.items ? {} : amount);
  };
  checkFacility((env) => new Container(env, { capacity: 6 }), putOrGet, { runs });
  checkFacility((env) => new Store(env, { capacity: 2 }), putOrGet, { runs });
  checkFacility((env) => new State(env, 0), (state) => state.until((value) => value === 1), {
    runs,
    change: (state, random) => state.set(upTo(random, 2)),
  });
});

test("it catches a giveBack that is wrong, with a short sequence", () => {
  for (
    const giveBack of [
      () => () => {},
      (lift) => (kg) => lift.load += kg,
      (lift) => (kg) => lift.load -= 2 * kg,
      (lift) => (kg) => lift.load -= Math.min(kg, 390),
    ]
  ) {
    const message = faultOf((lift) => ({ giveBack: giveBack(lift) }));
    assert.match(message, /^The facility is wrong \(seed 1\): .*giveBack/);
    assert.ok(message.split("\n").length <= 5, message);
  }
});

test("it catches a giveBack that forgets what readState does not show", () => {
  const message = faultOf((lift) => {
    let riders = 0;
    return {
      fits: (kg) => lift.load + kg <= 600 && riders < 3,
      take: (kg) => void (lift.load += kg, riders++),
    };
  });
  assert.match(message, /a lost race left a trace.*giveBack must reverse all that take did/);
});

test("it catches a fits that allows too much, a silent change, and an error", () => {
  assert.match(faultOf(() => ({ fits: () => true })), /above the capacity of 600; fits must/);
  assert.match(
    faultOf(() => ({}), { change: (lift) => void (lift.limit += 100) }),
    /unannounced; call stateChanged\(\)/,
  );
  assert.match(faultOf(() => ({ giveBack: (kg) => kg.nowhere.load })), /it threw TypeError/);
});

test("it refuses what is no facility, and what is no claim", () => {
  assert.throws(() => checkFacility(() => ({}), enter), /what factory gave/);
  assert.throws(() => checkFacility((env) => new Lift(env), () => 5), /what claim gave is 5/);
  assert.throws(() => checkFacility((env) => new Lift(env)), /claim is undefined/);
});

test("it refuses a facility that grants nothing, and shows where a rule threw", () => {
  assert.match(faultOf(() => ({ fits: () => false }), { runs: 5 }), /no claim was ever granted/);
  const message = faultOf((lift) => ({ take: () => lift.no.such }));
  assert.match(message, /it threw TypeError.*check_facility\.test\.js:\d+/);
  assert.match(message, /asks for a request for \d+ on/);
});
