import { Environment, EventQueue, Interrupt, Random, Resource, Store, Watch } from "@tickless/sim";
import { exponential, measure } from "./harness.js";
import { holdModel, mm1Model } from "./processes.js";

function mm1(customers, watched) {
  const env = new Environment();
  const server = new Resource(env);
  if (watched) new Watch(server);
  const result = mm1Model(env, server, customers);
  env.run();
  return result();
}

/** As the manual teaches it. */
function taught(customers) {
  const env = new Environment();
  const server = new Resource(env);
  const watch = new Watch(server);
  const random = new Random(1);
  const gap = random.stream("arrivals").exponential({ rate: 0.9 });
  const service = random.stream("service").exponential({ mean: 1 });
  function* customer() {
    yield* server.use(service());
  }
  env.process(function* () {
    for (let i = 0; i < customers; i++) {
      yield env.timeout(gap());
      env.process(customer());
    }
  });
  env.run();
  return [watch.served, watch.wait.mean];
}

function hold(processes, holds) {
  const env = new Environment();
  const result = holdModel(env, processes);
  env.run(holds / processes);
  return result();
}

function blocks(customers) {
  const queue = new EventQueue();
  const [gap, service] = [exponential(1, 1 / 0.9), exponential(2, 1)];
  const arrivals = [];
  let [arrived, served, stay] = [0, 0, 0];
  function arrive() {
    if (arrivals.push(queue.now) === 1) queue.after(service(), depart);
    if (++arrived < customers) queue.recurAfter(gap());
  }
  function depart() {
    served++;
    stay += queue.now - arrivals.shift();
    if (arrivals.length > 0) queue.recurAfter(service());
  }
  queue.after(gap(), arrive);
  queue.workTill(Infinity);
  return [served, stay];
}

function pipeline(items, capacity) {
  const env = new Environment();
  const store = new Store(env, { capacity });
  const [make, use] = [exponential(1, 1), exponential(2, 0.9)];
  let sum = 0;
  env.process(function* () {
    for (let item = 0; item < items; item++) {
      yield env.timeout(make());
      yield store.put(item);
    }
  });
  env.process(function* () {
    while (true) {
      sum += yield store.get();
      yield env.timeout(use());
    }
  });
  env.run();
  return [sum, env.now];
}

function handover(items) {
  const env = new Environment();
  const store = new Store(env, { capacity: 10 });
  let sum = 0;
  env.process(function* () {
    for (let item = 0; item < items; item++) yield store.put(item);
  });
  env.process(function* () {
    while (true) sum += yield store.get();
  });
  env.run();
  return [sum];
}

function renege(customers) {
  const env = new Environment();
  const server = new Resource(env);
  const [gap, service, patience] = [exponential(1, 1 / 1.2), exponential(2, 1), exponential(3, 3)];
  let [gaveUp, waited] = [0, 0];
  function* customer() {
    const arrived = env.now;
    const request = server.request();
    const { key } = yield env.firstOf({ served: request, bored: env.timeout(patience()) });
    if (key === "bored") return void gaveUp++;
    waited += env.now - arrived;
    yield env.timeout(service());
    request.release();
  }
  env.process(function* () {
    for (let i = 0; i < customers; i++) {
      yield env.timeout(gap());
      env.process(customer());
    }
  });
  env.run();
  return [gaveUp, waited];
}

/** Ten machines make parts and break down. Each repair evicts the repairer's other work. */
function preempt(parts) {
  const env = new Environment();
  const repairer = new Resource(env, { preemptive: true });
  const [work, uptime, repair] = [exponential(1, 10), exponential(2, 50), exponential(3, 3)];
  let [made, repairs, evictions] = [0, 0, 0];
  function* machine() {
    while (true) {
      try {
        yield env.timeout(work());
        made++;
      } catch (error) {
        if (!(error instanceof Interrupt)) throw error;
        const request = repairer.request({ priority: 1 });
        yield request;
        yield env.timeout(repair());
        request.release();
        repairs++;
        env.process(breakdown(env.activeProcess));
      }
    }
  }
  function* breakdown(victim) {
    yield env.timeout(uptime());
    victim.interrupt();
  }
  function* otherWork() {
    while (true) {
      const request = repairer.request({ priority: 2 });
      try {
        yield request;
        yield env.timeout(30);
      } catch (error) {
        if (!(error instanceof Interrupt)) throw error;
        evictions++;
      }
      request.release();
    }
  }
  for (let i = 0; i < 10; i++) env.process(breakdown(env.process(machine())));
  env.process(otherWork());
  env.run(parts);
  return [made, repairs, evictions];
}

measure({
  mm1: (size) => mm1(size, false),
  watched: (size) => mm1(size, true),
  hold1k: (size) => hold(1000, size),
  hold100k: (size) => hold(100_000, size),
  blocks,
  taught,
  pipeline: (size) => pipeline(size, 10),
  unbounded: (size) => pipeline(size, Infinity),
  handover,
  renege,
  preempt,
});
