// Models as the manual teaches them. They have a file of their own, as Node 20 cannot parse `using`.
import { Container, Environment, Level, Random, requestAll, Resource } from "@tickless/sim";
import { Store, Tally, Watch } from "@tickless/sim";
import { exponential, measure } from "./harness.js";
import { mm1Model } from "./processes.js";

function arrivals(env, count, gap, arrive) {
  env.process(function* () {
    for (let left = count; left > 0; left--) {
      yield env.timeout(gap());
      env.process(arrive());
    }
  });
}

function mm1WithUsing(customers) {
  const env = new Environment();
  const server = new Resource(env);
  const service = exponential(2, 1);
  let [served, stay] = [0, 0];
  arrivals(env, customers, exponential(1, 1 / 0.9), function* () {
    const arrived = env.now;
    using request = server.request();
    yield request;
    yield env.timeout(service());
    served++;
    stay += env.now - arrived;
  });
  env.run();
  return [served, stay];
}

function clinic(patients) {
  const env = new Environment();
  const [desk, doctor, room] = [2, 5, 6].map((capacity) => new Resource(env, { capacity }));
  for (const resource of [desk, doctor, room]) new Watch(resource);
  const [lab, stay, random] = [new Store(env), new Tally(), new Random(1)];
  const checkIn = random.stream("desk").exponential({ mean: 1 });
  const urgency = random.stream("urgency").choice({ items: [1, 2, 3], weights: [1, 3, 2] });
  const patience = random.stream("patience").exponential({ mean: 20 });
  const consultation = random.stream("doctor").lognormal({ mean: 5, sd: 2 });

  function* patient() {
    const arrived = env.now;
    const priority = urgency();
    yield* desk.use(checkIn());
    using team = requestAll([doctor, room], { priority });
    const { key } = yield* env.firstOf({ seen: team, left: env.timeout(patience()) });
    if (key === "left") return;
    yield env.timeout(consultation());
    if (priority === 1) {
      const done = env.event();
      yield lab.put(done);
      yield done;
    }
    stay.record(env.now - arrived);
  }
  env.process(function* technician() {
    while (true) {
      const done = yield* lab.get();
      yield env.timeout(0.5);
      done.succeed();
    }
  });
  arrivals(env, patients, random.stream("arrivals").exponential({ rate: 0.9 }), patient);
  env.run();
  return [stay.count, stay.mean];
}

/** Orders follow routes over machines, where rush orders evict, and are painted and then baked. */
function factory(orders) {
  const env = new Environment();
  const machines = [2, 3, 2, 1].map((capacity) =>
    new Resource(env, { capacity, preemptive: true })
  );
  const [booth, rack] = [new Resource(env, { capacity: 2 }), new Store(env, { capacity: 20 })];
  const paint = new Container(env, { capacity: 200, level: 200 });
  for (const subject of [...machines, rack]) new Watch(subject);
  const [inside, stay, random] = [new Level(env), new Tally(), new Random(1)];
  const routes = [[0, 1, 2], [1, 3], [0, 2, 1, 3]].map((route) => route.map((at) => machines[at]));
  const nextRoute = random.stream("routes").choice({ items: routes, weights: [3, 1, 1] });
  const isRush = random.stream("rush").bernoulli({ p: 0.15 });
  const work = random.stream("work").triangular({ min: 0.5, mode: 1.5, max: 3 });
  const litres = random.stream("paint").integer({ min: 1, max: 5 });

  function* order() {
    const arrived = env.now;
    const priority = isRush() ? 0 : 1;
    inside.add(1);
    for (const machine of nextRoute()) yield* machine.use(work(), { priority });
    const place = booth.request({ priority });
    yield* env.allOf([place, paint.get(litres())]);
    yield env.timeout(1);
    place.release();
    const baked = env.event();
    yield rack.put(baked);
    yield baked;
    inside.add(-1);
    stay.record(env.now - arrived);
  }
  env.process(function* oven() {
    while (true) {
      const load = yield* rack.getBatch({ size: 8, maxWait: 6 });
      yield env.timeout(5);
      for (const baked of load) baked.succeed();
      if (paint.level < 80) yield paint.put(120);
    }
  });
  arrivals(env, orders, random.stream("orders").exponential({ rate: 0.9 }), order);
  env.run();
  return [stay.count, stay.mean, inside.mean];
}

function mm1(customers) {
  const env = new Environment();
  const result = mm1Model(env, new Resource(env), customers);
  env.run();
  return result();
}

measure(
  { using: mm1WithUsing, clinic, factory, afterClinic: mm1 },
  { afterClinic: (size) => clinic(size / 20) },
);
