// Random mixes of every operation, with races and interrupts, checked at the end of each instant.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import fc from "fast-check";
import { Container, Environment, Interrupt, requestAll, Resource, Store } from "@tickless/sim";

const upTo = (max, min = 0) => fc.integer({ min, max });
const oneOf = (...shapes) => fc.oneof(...shapes.map((shape) => fc.record(shape)));
const op = fc.constant;
const [where, priority] = [upTo(2), upTo(2)];

const claim = oneOf(
  {
    op: op("request"),
    where,
    priority,
    amount: fc.constantFrom(1, 1, 2, 3),
    preempt: fc.boolean(),
  },
  { op: op("requestAll"), where, priority },
  { op: op("put"), priority },
  { op: op("get"), priority, divisor: upTo(3) },
  { op: op("batch"), priority, size: upTo(3, 1), maxWait: fc.constantFrom(0, 2, Infinity) },
  { op: fc.constantFrom("fill", "draw"), priority, amount: upTo(4, 1) },
);
const step = oneOf(
  { op: op("one"), claim, hold: upTo(2) },
  {
    op: op("race"),
    claims: fc.array(claim, { minLength: 1, maxLength: 4 }),
    hold: upTo(2),
    patience: upTo(2),
  },
  { op: op("use"), where, priority, amount: upTo(2, 1), hold: upTo(3) },
  { op: fc.constantFrom("wait", "interrupt", "tryPut", "tryGet", "tryRequest"), n: upTo(5) },
  { op: fc.constantFrom("capacity", "reprioritize"), where, n: upTo(3) },
);
const models = fc.record({
  preemptive: fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }),
  shifts: fc.boolean(),
  order: fc.constantFrom("fifo", "lifo", (a, b) => a % 3 - b % 3),
  scripts: fc.array(fc.array(step, { minLength: 2, maxLength: 8 }), { minLength: 3, maxLength: 8 }),
});

function simulate({ preemptive, shifts, order, scripts }) {
  const asked = new Map();
  const waiting = () => [...asked].filter(([claim]) => claim.state === "idle");
  const isAhead = (a, b) => (a.priority - b.priority || a.arrival - b.arrival) < 0;
  const env = new Environment({
    observer: (record) => record.type === "grant" && checkTurn(record),
  });
  const resources = preemptive.map((flag) => new Resource(env, { capacity: 2, preemptive: flag }));
  const [store, tank] = [
    new Store(env, { capacity: 3, order }),
    new Container(env, { capacity: 6 }),
  ];
  if (shifts) {
    resources[0].follow([{ from: 0, capacity: 3 }, { from: 3, capacity: 0 }], { period: 5 });
  }
  // Only what the processes were told: a grant that nobody got makes these books wrong.
  const books = { put: [], taken: [], level: 0 };
  let [items, arrivals, jobs] = [0, 0, 0];

  const queueOf = ({ op, where, divisor }) =>
    op === "request" ? where : op === "batch" ? "get" : op === "requestAll" || divisor ? null : op;
  const pairAt = (where) => [resources[where], resources[(where + 1) % 3]];

  function checkTurn({ claim }) {
    const mine = asked.get(claim);
    if (mine === undefined) return;
    const queues = mine.op === "requestAll" ? [mine.where, (mine.where + 1) % 3] : [queueOf(mine)];
    for (const [, other] of waiting()) {
      const rival = queueOf(other) !== null && queues.includes(queueOf(other));
      assert.ok(!rival || !isAhead(other, mine), "a claim was overtaken");
    }
  }

  function make(spec) {
    const { op, where, amount, divisor } = spec;
    const item = items++;
    const made = {
      request: () => resources[where].request(spec),
      requestAll: () => requestAll(pairAt(where), spec),
      put: () => store.put(item, spec),
      get: () => store.get({ ...spec, filter: divisor ? (x) => x % divisor === 0 : undefined }),
      batch: () => store.getBatch(spec),
      fill: () => tank.put(amount, spec),
      draw: () => tank.get(amount, spec),
    }[op]();
    asked.set(made, { ...spec, item, arrival: arrivals++, owner: env.activeProcess });
    return made;
  }

  function* receive(claim, value, hold) {
    const { op, item, amount } = asked.get(claim);
    if (op === "put") books.put.push(item);
    else if (op === "get" || op === "batch") books.taken.push(...[value].flat());
    else if (op === "fill" || op === "draw") books.level += op === "fill" ? amount : -amount;
    else {
      using _held = claim;
      yield env.timeout(hold);
    }
  }

  function* perform(step) {
    const { op, n, where } = step;
    if (op === "one") {
      const claim = make(step.claim);
      yield* receive(claim, yield claim, step.hold);
    } else if (op === "race") {
      // Two claims that cannot be undone would throw, so one at most may evict.
      const claims = step.claims.map((spec, i) =>
        make({ ...spec, preempt: spec.preempt && i === 0 })
      );
      let race;
      try {
        race = env.firstOf({ ...claims, late: env.timeout(step.patience) });
      } catch (error) {
        // Grants that other processes have already built on stand, and the race says so.
        assert.match(error.message, /cannot be undone/);
        for (const claim of claims) {
          if (claim.state === "scheduled") yield* receive(claim, claim.value, 0);
        }
        return;
      }
      const { key, value } = yield race;
      if (key !== "late") yield* receive(claims[key], value, step.hold);
    } else if (op === "use") {
      jobs++;
      try {
        yield* resources[where].use(step.hold, step);
      } finally {
        jobs--;
      }
    } else if (op === "wait") yield env.timeout(n % 3);
    else if (op === "capacity") resources[where].capacity = n;
    else if (op === "tryPut" && store.tryPut(items)) books.put.push(items++);
    else if (op === "tryGet") books.taken.push(...Object.values(store.tryGet() ?? {}));
    else if (op === "tryRequest") resources[n % 3].tryRequest()?.release();
    else if (op === "interrupt" && processes[n] !== env.activeProcess) processes[n]?.interrupt();
    else if (op === "reprioritize") {
      const [claim, spec] = [...asked].findLast(([, { op }]) => op.startsWith("request")) ?? [];
      if (claim) claim.priority = spec.priority = n;
    }
  }

  const processes = scripts.map((script) =>
    env.process(function* () {
      for (const step of script) {
        try {
          yield* perform(step);
        } catch (error) {
          if (!(error instanceof Interrupt)) throw error;
        }
      }
    })
  );

  function checkConserved() {
    assert.deepEqual([...books.taken, ...store.items].sort(), books.put.toSorted());
    assert.ok(store.size <= 3 && tank.level >= 0 && tank.level <= 6);
    assert.equal(tank.level, books.level);
    for (const [, { owner }] of waiting()) assert.ok(owner.isAlive, "a claim was left behind");
    const held = resources.map(() => []);
    for (const [claim, { op, where, owner }] of asked) {
      if (!op.startsWith("request")) continue;
      (claim.requests ?? [claim]).forEach((request, i) => {
        if (request.unit === undefined) return;
        assert.ok(owner.isAlive, "a unit was lost");
        held[(where + i) % 3].push(request);
      });
    }
    resources.forEach((resource, where) => {
      const units = held[where].reduce((sum, { amount }) => sum + amount, 0);
      assert.ok(resource.count >= units && resource.count <= units + 2 * jobs);
      assert.equal(new Set(held[where].map(({ unit }) => unit)).size, held[where].length);
      assert.ok(!resource.preemptive || resource.count <= resource.capacity);
    });
    return held;
  }

  function checkNothingFits(held) {
    // A job of `use` queues out of sight, and may be what the others stand behind.
    const inSight = (where) => jobs === 0 || where === undefined;
    const specs = waiting().map(([, spec]) => spec);
    const free = (resource) => resource.capacity - resource.count;
    for (const spec of specs.filter(({ where }) => inSight(where))) {
      const { op, where, amount, divisor } = spec;
      const behind = (queue) =>
        specs.some((other) => queueOf(other) === queue && isAhead(other, spec));
      if (queueOf(spec) !== null && behind(queueOf(spec))) continue;
      const evictable = () =>
        held[where].filter((holder) => holder.priority > spec.priority)
          .reduce((sum, holder) => sum + holder.amount, 0);
      const fits = {
        request: () =>
          amount <= free(resources[where]) + (preemptive[where] && spec.preempt ? evictable() : 0),
        requestAll: () => pairAt(where).every((r) => free(r) > 0 && !behind(resources.indexOf(r))),
        put: () => store.size < 3,
        get: () => store.items.some((item) => item % (divisor || 1) === 0),
        batch: () => store.size >= (spec.maxWait === 0 ? 1 : spec.size),
        fill: () => tank.level + amount <= 6,
        draw: () => tank.level >= amount,
      };
      assert.ok(!fits[op](), `a ${op} that fits is left waiting`);
    }
  }

  for (let time = 0.5; time < 25; time++) {
    env.run(time);
    checkNothingFits(checkConserved());
  }
}

test("units and items are conserved, nothing that fits waits, and turns are kept", () => {
  fc.assert(fc.property(models, simulate), {
    seed: 1,
    numRuns: Number(process.env.PROPERTY_RUNS ?? 1500),
  });
});
