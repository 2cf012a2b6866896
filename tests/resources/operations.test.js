import assert from "node:assert/strict";
import { test } from "node:test";
import { DeadlockError, Environment, Interrupt, requestAll, Resource } from "@tickless/sim";
import { Barrier, Container, State, Store } from "@tickless/sim";
import { scene, thrownBy } from "../helpers.js";

const named = (env, ...names) => names.map((name) => new Resource(env, { name }));
const plan = (...pairs) => pairs.map(([from, capacity]) => ({ from, capacity }));

function endOf(env, process) {
  env.run(process);
  return env.now;
}

test("an evicted job resumes, restarts or throws", () => {
  const outcome = (onPreempt, arrival = 4) => {
    const { env, from } = scene();
    const crane = new Resource(env, { preemptive: true });
    from(arrival, () => crane.use(3, { priority: -1 }));
    env.run(env.process(crane.use(10, { onPreempt })));
    const end = env.now;
    env.run();
    return [end, env.now, crane.count];
  };
  assert.deepEqual(outcome(undefined), [13, 13, 0]);
  assert.deepEqual(outcome("restart"), [17, 17, 0]);
  assert.deepEqual(outcome("restart", 10), [10, 13, 0]);
  assert.throws(() => outcome("throw"), Interrupt);
});

test("an evicted job keeps its place among its equals", () => {
  const { env, from } = scene();
  const crane = new Resource(env, { preemptive: true });
  const first = from(0, () => crane.use(10));
  from(1, () => crane.use(50));
  from(4, () => crane.use(3, { priority: -1 }));
  assert.equal(endOf(env, first), 13);
});

test("an interrupt ends a job, with its timeout and any eviction still on its way", () => {
  const { env, log, say, at } = scene();
  const crane = new Resource(env, { preemptive: true });
  const worker = env.process(function* () {
    try {
      yield* crane.use(100);
    } catch (error) {
      yield env.timeout(1);
      say(error.cause);
    }
  });
  at(2, () => [worker.interrupt("home"), crane.capacity = 0]);
  env.run();
  assert.deepEqual([log, env.now, crane.queueLength], [["3 home"], 3, 0]);
});

test("at a cut in capacity a holder finishes, or is evicted and resumes", () => {
  for (const [preemptive, end] of [[false, 10], [true, 26]]) {
    const env = new Environment();
    const desk = new Resource(env, { preemptive });
    desk.follow(plan([4, 0], [20, 1]));
    assert.equal(endOf(env, env.process(desk.use(10))), end);
  }
});

test("a repeating plan wraps, and counts from time 0", () => {
  const env = new Environment({ initialTime: 50 });
  const desk = new Resource(env);
  desk.follow(plan([8, 3], [16, 2]), { period: 24 });
  const capacities = [50, 56.5, 64.5, 79, 24_008.5].map((time) => (env.run(time), desk.capacity));
  assert.deepEqual(capacities, [2, 3, 2, 2, 3]);
  desk.follow(plan([0, 7]));
  env.run(25_000);
  assert.equal(desk.capacity, 7);
});

test("a repeating plan keeps a run going only while someone queues", () => {
  const { env, from } = scene();
  const desk = new Resource(env, { preemptive: true });
  const job = from(16, () => desk.use(10));
  env.run(1);
  desk.follow(plan([8, 1], [16, 0]), { period: 24 });
  env.run();
  // Arriving as the desk shuts, it works from 32 to 40, and from 56 to 58.
  assert.deepEqual([job.isAlive, env.now, env.peek(), env.step()], [false, 58, Infinity, false]);
});

test("whoever arrives as a shift begins meets that shift", () => {
  const { env, at } = scene();
  const desk = new Resource(env);
  let capacity;
  at(4, () => capacity = desk.capacity);
  desk.follow(plan([4, 0]));
  env.run();
  assert.equal(capacity, 0);
});

test("a run ends when no shift could ever serve those who queue", () => {
  const { env, from } = scene();
  const [day, night] = named(env, "day", "night");
  day.follow(plan([0, 2], [12, 0]), { period: 24 });
  night.follow(plan([0, 0], [12, 1]), { period: 24 });
  const request = day.request({ amount: 3 });
  from(0, () => env.anyOf([request, env.event()]));
  env.run();
  assert.deepEqual([env.now, env.blocked()[0].reason], [
    0,
    'it can never be met, as the capacity of "day" is 2',
  ]);
  request.cancel();
  from(0, () => requestAll([day, night]));
  env.run();
  assert.equal(env.blocked().length, 1);
  const later = [env.process(day.use(1)), env.process(night.use(1))];
  env.run();
  assert.deepEqual(later.map(({ isAlive }) => isAlive), [false, false]);
});

test("a bad plan throws, and the old plan stays", () => {
  const env = new Environment();
  const desk = new Resource(env);
  desk.follow(plan([5, 4]));
  assert.throws(() => desk.follow(plan([8, 1], [8, 2])), /shift 2.*put them in order/);
  assert.throws(() => desk.follow(plan([24, 1]), { period: 24 }), /less than the period of 24/);
  assert.throws(() => desk.follow(plan([0, -1])), /capacity is -1/);
  assert.throws(() => desk.follow(plan([0, 1]), { period: 0 }), /period is 0/);
  assert.throws(() => desk.follow([]), /one or more shifts/);
  env.run();
  assert.equal(desk.capacity, 4);
});

test("requestAll holds none and blocks none until all are free", () => {
  const { env, from } = scene();
  const [nurse, room] = named(env, "nurse", "room");
  env.process(nurse.use(5));
  const p = from(0, () => requestAll([nurse, room]));
  assert.equal(endOf(env, from(1, () => room.use(2))), 3);
  assert.deepEqual([nurse.queueLength, room.queueLength, room.count], [1, 1, 0]);
  assert.equal(endOf(env, p), 5);
  assert.deepEqual(p.value.requests.map(({ unit }) => unit), [0, 0]);
  env.run(p.value.release());
  assert.deepEqual([nurse.count, room.count], [0, 0]);
});

test("requestAll takes its turn by priority, across resources", () => {
  const env = new Environment();
  const [a, b, c] = named(env, "a", "b", "c");
  const holder = requestAll([a, b]);
  const claims = [
    requestAll([a, b], { priority: 2 }),
    b.request({ priority: 1 }),
    requestAll([c, b]),
  ];
  const served = [];
  claims.forEach((claim, i) => claim.addCallback(() => served.push(i) && claim.release()));
  env.run();
  holder.release();
  env.run();
  assert.deepEqual(served, [2, 1, 0]);
});

test("a requestAll can change priority, lose a race, or be released while it waits", () => {
  const env = new Environment();
  const [a, b] = named(env, "a", "b");
  const holder = a.request();
  const [first, second, third] = [requestAll([a, b]), requestAll([b, a]), requestAll([a, b])];
  env.run(env.firstOf({ both: requestAll([a, b], { priority: -5 }), bored: env.timeout(1) }));
  third.requests[0].priority = -1;
  first.release();
  env.run(holder.release());
  assert.deepEqual([first.state, second.state, third.state], ["cancelled", "idle", "scheduled"]);
  assert.deepEqual([third.priority, a.queueLength], [-1, 1]);
  assert.throws(() => requestAll([a, b, a]), /"a" with the others: it is listed twice/);
  assert.throws(() => requestAll([a, new Resource(new Environment())]), /another environment/);
  assert.throws(() => requestAll([a, new Store(env)]), /expected a Resource/);
  assert.throws(() => requestAll([]), /one resource or more/);
});

test("a cycle of requests is a deadlock, which names everyone in it", () => {
  for (
    const ask of [(wanted) => wanted.request(), (wanted, spare) => requestAll([spare, wanted])]
  ) {
    const { env, from } = scene();
    const [a, b, spare] = named(env, "A", "B", "spare");
    for (const [name, held, wanted] of [["P", a, b], ["Q", b, a]]) {
      from(0, function* () {
        yield held.request();
        yield env.timeout(1);
        yield ask(wanted, spare);
      }, name);
    }
    from(2, () => a.request(), "bystander");
    env.run(5);
    const error = thrownBy(() => env.run());
    assert.ok(error instanceof DeadlockError);
    assert.deepEqual(error.cycle.map(({ process }) => process.name).sort(), ["P", "Q"]);
    assert.match(error.message, /"P" has waited since 1 for .*"B" is held by process "Q"/);
    assert.match(error.message, /"Q" has waited since 1 for .*"A" is held by process "P"/);
    assert.match(error.message, /Also waiting:\n.*"bystander"/);
  }
});

test("waits that form no cycle are listed, but are no deadlock", () => {
  const { env, from } = scene();
  const [desk, gate] = [new Resource(env, { name: "desk" }), new Barrier(env, { name: "gate" })];
  const leaker = from(0, () => desk.request(), "leaker");
  const waiter = from(1, () => env.firstOf({ unit: desk.request(), never: env.event() }), "waiter");
  from(2, () => new Store(env, { name: "bin" }).get());
  from(3, () => gate.wait());
  from(4, () => new State(env, 0, { name: "light" }).until(Boolean));
  from(5, () => new Container(env, { name: "tank", capacity: 1 }).get(2));
  from(6, () => new Store(env, { name: "tray", capacity: 1 }).getBatch({ size: 2 }));
  env.run();
  const blocked = env.blocked();
  assert.deepEqual(
    blocked.map(({ resource, since, reason }) => [resource.name, since, !!reason].join()),
    ["desk,1,false", "bin,2,false", "gate,3,false", "light,4,false", "tank,5,true", "tray,6,true"],
  );
  assert.ok(blocked[0].process === waiter && blocked[0].holders[0] === leaker);
  assert.throws(
    () => env.run(waiter),
    /"waiter" has waited since 1 for a unit of "desk".*"leaker" \(ended without releasing\)/,
  );
});

test("a long report is abridged, and misses no resource", () => {
  const { env, from } = scene();
  for (let i = 0; i < 200; i++) from(0, () => new Store(env).get());
  assert.throws(() => env.run(env.event()), /and 180 more$/);
});

test("a run waits for a shift in which a request can evict enough", () => {
  const env = new Environment();
  const crane = new Resource(env, { preemptive: true });
  crane.follow(plan([0, 1], [10, 2]), { period: 20 });
  crane.request({ priority: 5 });
  const urgent = crane.request({ amount: 2 });
  env.run();
  assert.deepEqual([urgent.unit, env.now], [0, 10]);
});

test("a deadlock is found behind a holder that is in none", () => {
  const { env, from } = scene();
  const [pool, tool] = [new Resource(env, { capacity: 2 }), new Resource(env)];
  from(0, () => pool.request());
  for (const [held, wanted] of [[pool, tool], [tool, pool]]) {
    from(1, function* () {
      yield held.request();
      yield wanted.request();
    });
  }
  assert.throws(() => env.run(), DeadlockError);
});

test("of two requestAll on different sets, the earlier is served", () => {
  const { env, from } = scene();
  const [shared, a, b] = named(env, "shared", "a", "b");
  const holder = shared.request();
  const claims = [requestAll([shared, a]), requestAll([shared, b])];
  for (const claim of claims) from(0, () => claim);
  env.run();
  holder.release();
  // Nothing is in their way now, and each is listed once.
  assert.deepEqual(env.blocked().map(({ resource }) => resource.name), ["shared", "shared"]);
  env.run();
  assert.deepEqual(claims.map(({ state }) => state), ["processed", "idle"]);
});

test("a repeating plan wraps at time 0, and before it", () => {
  for (const initialTime of [0, -30]) {
    const desk = new Resource(new Environment({ initialTime }));
    desk.follow(plan([8, 3], [16, 2]), { period: 24 });
    assert.equal(desk.capacity, 2);
  }
});

test("a withdrawn requestAll leaves its parts cancelled, and an evicted grant is cancelled", () => {
  const env = new Environment();
  const crane = new Resource(env, { preemptive: true });
  const undelivered = crane.request({ priority: 1 });
  crane.request();
  const both = requestAll([crane, new Resource(env)]);
  both.cancel();
  assert.deepEqual(
    [undelivered, ...both.requests].map(({ state }) => state),
    Array(3).fill("cancelled"),
  );
});

test("a run goes on to a shift that evicts, and so frees a unit for the next", () => {
  const env = new Environment();
  const crane = new Resource(env, { preemptive: true });
  crane.follow(plan([0, 1], [5, 0]), { period: 10 });
  crane.request();
  const next = crane.request();
  env.run();
  assert.deepEqual([next.unit, env.now], [0, 10]);
  assert.throws(() => crane.follow(plan([0, 1]), { every: 10 }), /"every", expected one of period/);
});

test("a run waits through several shifts that serve nobody", () => {
  const env = new Environment();
  const desk = new Resource(env);
  desk.follow(plan([0, 0], [1, 0], [2, 0], [3, 1]), { period: 4 });
  const request = desk.request();
  env.run();
  assert.deepEqual([request.unit, env.now], [0, 3]);
});

test("a requestAll does not overtake an earlier one that shares only its second resource", () => {
  const env = new Environment();
  const [a, b, c] = named(env, "a", "b", "c");
  const holder = requestAll([a, b]);
  const [earlier, later] = [requestAll([b, c]), requestAll([a, b])];
  env.run(holder.release());
  assert.deepEqual([earlier.state, later.state], ["scheduled", "idle"]);
});

test("blocked lists the longest wait first, and gives no reason for a batch that can be met", () => {
  const { env, from } = scene();
  const [small, large] = [1, 5].map((capacity) => new Store(env, { capacity }));
  from(1, () => small.getBatch({ size: 2, maxWait: 9 }));
  from(2, () => large.getBatch({ size: 5 }));
  from(3, () => small.get());
  env.run();
  assert.deepEqual(env.blocked().map(({ since, reason }) => reason ?? since), [1, 2, 3]);
});
