import { Environment, Processor, requestAny, Resource, Store, Watch } from "@tickless/sim";
import { exponential, measure } from "./harness.js";

/** Repeats a model up to a million in all, so that both sizes run equally warm. */
const repeated = (model) => (size) => {
  let total = 0;
  for (let done = 0; done < Math.min(1e6, 20 * size); done += size) total += model(size);
  return [total];
};

function sleepers(count) {
  const env = new Environment();
  const delay = exponential(1, 1);
  let woken = 0;
  function* sleeper() {
    yield env.timeout(1 + delay());
    woken++;
  }
  for (let i = 0; i < count; i++) env.process(sleeper());
  env.run();
  return [woken];
}

/** All queue at once, in ten priorities. Every other one gives up before the desk opens. */
function waiters(count) {
  const env = new Environment();
  const desk = new Resource(env, { capacity: 0 });
  const draw = exponential(1, 1);
  let left = 0;
  function* customer(patience) {
    const request = desk.request({ priority: Math.floor(draw() * 1000) % 10 });
    const { key } = yield env.firstOf({ served: request, bored: env.timeout(patience) });
    if (key === "served") yield env.timeout(1);
    request.release();
    left++;
  }
  for (let i = 0; i < count; i++) env.process(customer(i % 2 === 0 ? draw() : 1e9 + draw()));
  env.run(100);
  desk.capacity = 1;
  env.run();
  return left;
}

function items(count) {
  const env = new Environment();
  const store = new Store(env, { order: (a, b) => a - b });
  const draw = exponential(1, 1);
  let taken = 0;
  env.process(function* () {
    for (let i = 0; i < count; i++) yield store.put(draw());
    for (; store.size > 0; taken++) yield store.get();
  });
  env.run();
  return taken;
}

function operands(count) {
  const env = new Environment();
  const delay = exponential(1, 1);
  return env.run(env.allOf(Array.from({ length: count }, () => env.timeout(delay())))).length;
}

/** Watched staff, each with 5 of 20 skills, take calls at load 0.97. */
function skills(calls, count) {
  const env = new Environment();
  const [draw, gap] = [exponential(1, 1), exponential(2, 1 / (0.97 * count))];
  const pick = () => Math.floor(draw() * 1e6) % 20;
  const able = Array.from({ length: 20 }, () => []);
  for (let i = 0; i < count; i++) {
    const [member, has] = [new Resource(env), new Set([i % 20])];
    new Watch(member);
    while (has.size < 5) has.add(pick());
    for (const skill of has) able[skill].push(member);
  }
  let served = 0;
  function* call() {
    const claim = yield requestAny(able[pick()]);
    yield env.timeout(draw());
    claim.release();
    served++;
  }
  env.process(function* () {
    for (let i = 0; i < calls; i++) yield env.timeout(gap()), env.process(call());
  });
  env.run();
  return [served];
}

/** A processor always has `count` jobs in. */
function sharing(jobs, count, isWatched) {
  const env = new Environment();
  const [cpu, work] = [new Processor(env), exponential(1, 1)];
  if (isWatched) new Watch(cpu);
  let [begun, done] = [0, 0];
  function* user() {
    for (; begun++ < jobs; done++) yield* cpu.use(work());
  }
  for (let i = 0; i < count; i++) env.process(user());
  env.run();
  return [done];
}

/** The same with no processor: what so many processes cost by themselves. */
function sleeping(jobs, count) {
  const env = new Environment();
  const work = exponential(1, 1);
  let [begun, done] = [0, 0];
  function* user() {
    for (; begun++ < jobs; done++) yield env.timeout(work());
  }
  for (let i = 0; i < count; i++) env.process(user());
  env.run();
  return [done];
}

measure({
  skills100: (size) => skills(size, 100),
  skills1000: (size) => skills(size, 1000),
  sharing1000: (size) => sharing(size, 1000),
  sharing10000: (size) => sharing(size, 10_000),
  watchedSharing1000: (size) => sharing(size, 1000, true),
  watchedSharing10000: (size) => sharing(size, 10_000, true),
  sleeping1000: (size) => sleeping(size, 1000),
  sleeping10000: (size) => sleeping(size, 10_000),
  sleepers,
  waiters: repeated(waiters),
  items: repeated(items),
  operands: repeated(operands),
});
