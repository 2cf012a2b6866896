import { Environment, Store } from "@tickless/sim";
import { Conveyor, Fleet, Tank } from "@tickless/sim/flow";
import { exponential, measure } from "./harness.js";

/** Items arrive at random, at 0.8 of what the line can take. `delay` is each one's time at the end. */
function line(count, make, delay) {
  const env = new Environment();
  const [buffer, gap] = [make(env), exponential(1, 1.25)];
  let taken = 0;
  env.process(function* () {
    for (let i = 0, time = 0; i < count; i++) {
      if ((time += gap()) > env.now) yield env.timeout(time - env.now);
      yield buffer.put(i);
    }
  });
  env.process(function* () {
    for (; taken < count; taken++) {
      yield buffer.get();
      if (delay > 0) yield env.timeout(delay);
    }
  });
  env.run();
  return [taken];
}

const belt = (count, places) =>
  line(count, (env) => new Conveyor(env, { length: places - 1, speed: 1, pitch: 1 }), 0);

/** As many callers as nine in ten vehicles keep a fleet busy, so that a tenth of it is idle. */
function fleet(jobs, count) {
  const env = new Environment();
  const place = exponential(1, 100);
  const vehicles = Array.from({ length: count }, place);
  const agvs = new Fleet(env, { vehicles, distance: (a, b) => Math.abs(a - b), speed: 1 });
  let [begun, done] = [0, 0];
  function* caller() {
    for (; begun++ < jobs; done++) yield* agvs.carry(place(), place(), { load: 1, unload: 1 });
  }
  for (let i = 0; i < 0.9 * count; i++) env.process(caller());
  env.run();
  return [done];
}

/** Batches are drawn from a tank that fills steadily, and that is now full and now empty. */
function batches(count) {
  const env = new Environment();
  const [tank, draw] = [new Tank(env, { capacity: 5 }), exponential(1, 1)];
  let done = 0;
  tank.fill({ rate: 1 });
  env.process(function* () {
    for (; done < count; done++) {
      yield env.timeout(0.75 * draw());
      yield tank.drain({ rate: 4, amount: draw() });
    }
  });
  env.run();
  return [done];
}

measure({
  store: (size) => line(size, (env) => new Store(env, { capacity: 10 }), 1),
  belt10: (size) => belt(size, 10),
  belt10000: (size) => belt(size, 10_000),
  fleet100: (size) => fleet(size, 100),
  fleet1000: (size) => fleet(size, 1000),
  batches,
});
