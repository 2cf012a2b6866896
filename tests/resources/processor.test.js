import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Processor, Resource, Watch } from "@tickless/sim";
import { experiment } from "@tickless/sim/experiment";
import { scene } from "../helpers.js";
import { slow } from "../slow.js";

function share(options, works, act = () => {}) {
  const all = scene();
  const cpu = new Processor(all.env, options);
  const [watch, ends] = [new Watch(cpu), []];
  const jobs = works.map((work, index) =>
    all.from(0, function* () {
      yield* cpu.use(work);
      ends[index] = all.env.now;
    })
  );
  act({ ...all, jobs });
  all.env.run();
  return { ends, watch, cpu, now: all.env.now };
}

test("jobs share a processor, and none goes faster than 1", () => {
  assert.deepEqual(share({}, [1, 2, 3]).ends, [3, 5, 6]);
  const { ends, watch } = share({ capacity: 2 }, [1, 2, 3]);
  assert.deepEqual([ends, watch.utilization, watch.served], [[1.5, 2.5, 3.5], 6 / 7, 3]);
  assert.deepEqual(share({ capacity: 0.5 }, [1, 0, 1]).ends, [4, 0, 4]);
  assert.deepEqual(share({ capacity: Infinity }, [1, 2]).ends, [1, 2]);
});

test("a change of capacity acts on the jobs that are in", () => {
  const { env, at } = scene();
  const cpu = new Processor(env);
  const watch = new Watch(cpu);
  for (let i = 0; i < 2; i++) env.process(cpu.use(10));
  at(4, () => cpu.capacity = 4);
  env.run();
  assert.deepEqual([env.now, watch.utilization], [12, 20 / 36]);
  assert.throws(() => cpu.capacity = -1, /capacity is -1.*0 or more/);
  assert.throws(() => cpu.limit = 2, TypeError);
});

test("beyond its limit jobs queue, and an interrupted job leaves", () => {
  const { ends, watch } = share({ limit: 2 }, [1, 2, 3]);
  assert.deepEqual([ends, watch.wait.max], [[2, 4, 6], 2]);
  const cut = share({}, [2, Infinity], ({ at, jobs }) => {
    jobs[1].defuse();
    at(2, () => jobs[1].interrupt());
  });
  assert.deepEqual([cut.ends, cut.cpu.count, cut.now], [[3], 0, 3]);
});

test("a watch that begins among running jobs sees them end", () => {
  const { env } = scene();
  const cpu = new Processor(env, { capacity: 4 });
  for (const work of [2, 3, 5]) env.process(cpu.use(work));
  env.run(1);
  assert.equal(cpu.count, 3);
  const watch = new Watch(cpu);
  env.process(cpu.use(1));
  env.run(11);
  assert.deepEqual([watch.inUse, watch.served, cpu.count], [(1 + 2 + 4 + 1) / 10, 1, 0]);
});

test("a watch, or a limit that is never reached, changes nothing that a processor's jobs see", () => {
  function play({ works, stops }, limit, isWatched) {
    const { env, from } = scene();
    const [cpu, seen] = [new Processor(env, { capacity: 1.5, limit }), []];
    if (isWatched) new Watch(cpu);
    const jobs = works.map(([start, ...parts], index) =>
      from(start, function* () {
        for (const work of parts) {
          try {
            yield* cpu.use(work);
            seen.push([index, "done", env.now, cpu.count]);
          } catch (error) {
            seen.push([index, error.name, env.now, cpu.count]);
          }
        }
      })
    );
    for (const job of jobs) job.defuse();
    for (const [time, ...victims] of stops) {
      from(time, function* () {
        for (const victim of victims) {
          jobs[victim]?.interrupt();
          seen.push(["stop", victim]);
          yield env.timeout(0);
        }
      });
    }
    env.run();
    return [seen, cpu.count];
  }
  const scripts = fc.array(fc.array(fc.nat(3), { minLength: 2, maxLength: 4 }), { maxLength: 4 });
  fc.assert(
    fc.property(fc.record({ works: scripts, stops: scripts }), (plan) => {
      const plain = play(plan, Infinity, false);
      assert.equal(plain[1], 0);
      assert.deepEqual(play(plan, Infinity, true), plain);
      assert.deepEqual(play(plan, 100, false), plain);
    }),
    { numRuns: 2000, seed: 1 },
  );
});

test("a processor's job acts as a generator", () => {
  const { env } = scene();
  const cpu = new Processor(env);
  const [unstarted, started] = [cpu.use(1), cpu.use(1)];
  assert.equal(started[Symbol.iterator](), started);
  assert.throws(() => unstarted.throw(new Error("early")), /early/);
  assert.deepEqual([unstarted.next().done, started.next().done, cpu.count], [true, false, 1]);
  assert.deepEqual([started.return(7).value, started.return().done, cpu.count], [7, true, 0]);
});

test("bad input for a processor throws at the call", () => {
  const { env } = scene();
  assert.throws(() => new Processor(env, { capacity: NaN }), /capacity is NaN/);
  assert.throws(() => new Processor(env, { limit: 1.5 }), /limit is 1.5/);
  assert.throws(() => new Processor(env, { cores: 2 }), /"cores"/);
  assert.throws(() => new Processor(env).use(() => 1), /if it is a sampler, call it/);
  assert.throws(() => new Processor(env).use(1, { amount: 2 }), /"amount"/);
});

/** Within the interval at about 99.9%, which must itself be narrow. */
function assertNear({ mean, halfWidth }, exact) {
  const isNear = Math.abs(mean - exact) < 1.7 * halfWidth && halfWidth < 0.05 * exact;
  assert.ok(isNear, `${mean} ± ${halfWidth}`);
}

slow("at load 0.8 the mean stay is 5, whatever the distribution of the work", async () => {
  for (
    const sampler of [
      () => () => 1,
      (random) => random.exponential({ mean: 1 }),
      (random) => random.lognormal({ mean: 1, sd: 1.5 }),
    ]
  ) {
    const { scenarios: [{ metrics }], warnings } = await experiment({
      warmUp: 500,
      duration: 20_000,
      setup({ env, random, stats }) {
        const cpu = stats.watch(new Processor(env, { name: "cpu" }));
        const [gap, work] = [random.exponential({ rate: 0.8 }), sampler(random.stream("work"))];
        function* job(arrived) {
          yield* cpu.use(work());
          stats.tally("stay").record(env.now - arrived);
        }
        env.process(function* () {
          while (true) yield env.timeout(gap()), env.process(job(env.now));
        });
      },
    });
    assertNear(metrics.stay, 5);
    assertNear(metrics["cpu.utilization"], 0.8);
    assert.deepEqual(warnings, []);
  }
});

test("a machine that runs 9 between failures and takes 1 to repair is down a tenth of the time", async () => {
  const { scenarios: [{ metrics }] } = await experiment({
    duration: 10_000,
    setup({ env, random, stats }) {
      const machine = stats.watch(new Resource(env, { name: "machine", preemptive: true }));
      const [life, repair] = [9, 1].map((mean) => random.exponential({ mean }));
      env.process(function* () {
        while (true) yield* machine.use(2), stats.counter("parts").add();
      });
      env.process(function* () {
        while (true) {
          yield machine.worked(life());
          using _outage = machine.outage();
          yield env.timeout(repair());
        }
      });
    },
  });
  assertNear(metrics["machine.down"], 0.1);
  assertNear(metrics.parts, 4500);
});

test("what a job cannot use goes to the others, and a capacity of 0 pauses all", () => {
  for (const [isCut, expected] of [[false, [2, 1]], [true, [2.5, 1.5]]]) {
    const { env, from, at } = scene();
    const grid = new Processor(env, { capacity: 100 });
    const [watch, ends] = [new Watch(grid), []];
    for (const [index, [work, maxRate]] of [[22, 11], [89, 150]].entries()) {
      from(0, function* () {
        yield* grid.use(work, { maxRate });
        ends[index] = env.now;
      });
    }
    if (isCut) at(0.5, () => grid.capacity = 0), at(1, () => grid.capacity = 100);
    env.run();
    assert.deepEqual(ends.map((end) => Number(end.toFixed(12))), expected);
    assert.ok(Math.abs(watch.utilization - 111 / 200) < 1e-12);
  }
  assert.deepEqual(share({ capacity: 0 }, [0, 1]).ends, [0]);
});

test("start() gives a job that can be raced, and that knows what remains", () => {
  const { env, from, at, attempt } = scene();
  const cpu = new Processor(env, { limit: 3 });
  const [raced, kept, cut, queued] = [false, true, false, false].map((keep) =>
    cpu.start(10, { keep })
  );
  env.firstOf({ raced, kept, late: env.timeout(6) });
  const waiter = from(0, () => attempt(cut));
  at(9, () => waiter.interrupt());
  const remaining = () => [raced, kept, cut, queued].map((job) => job.remaining);
  assert.deepEqual(remaining(), [10, 10, 10, 10]);
  env.run(3);
  assert.deepEqual(remaining(), [9, 9, 9, 10]);
  env.run(kept);
  assert.deepEqual([env.now, remaining()], [23, [8, 0, 7, 2]]);
  queued[Symbol.dispose]();
  cpu.start(1).cancel();
  env.run();
  assert.deepEqual([env.now, cpu.count, queued.remaining], [23, 0, 2]);
});

test("a job with no top rate has the whole capacity, an endless one too", () => {
  for (const [capacity, end] of [[4, 2], [Infinity, 0]]) {
    const { env } = scene({ initialTime: 1 });
    env.run(new Processor(env, { capacity }).start(8, { maxRate: Infinity }));
    assert.equal(env.now, 1 + end);
  }
});

test("env.blocked() lists the jobs that a capacity of 0 holds up", () => {
  const { env, from, at, attempt } = scene();
  const cpu = new Processor(env);
  for (let work = 1; work <= 300; work++) env.process(cpu.use(work));
  from(0, () => attempt(cpu.start(5, { maxRate: 2 })));
  at(2, () => cpu.capacity = 0);
  env.run();
  const waits = env.blocked().map(({ since, reason }) => `${since}: ${reason}`);
  assert.deepEqual(waits, ["0: its capacity is 0", ...Array(300).fill("2: its capacity is 0")]);
  cpu.capacity = 301;
  env.run();
  assert.deepEqual([cpu.count, env.blocked()], [0, []]);
  assert.throws(() => cpu.use(1, { maxRate: 0 }), /maxRate is 0, expected a number above 0/);
  assert.throws(() => cpu.use(1, { keep: true }), /"keep"/);
  assert.throws(() => cpu.start(1, { keep: 1 }), /keep is 1/);
});
