// A web service with a shared CPU, a connection pool, timeouts and retries. A short stall starts a
// retry storm: the server works on for clients that have left, and never recovers.
//
//   deno task sim app examples/web_service.ts
//   deno task sim run examples/web_service.ts --sweep retries=0,2 --sweep dropsAbandoned=false,true
import { Environment, Processor, Random, Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

const [STALL_AT, MINUTES] = [120, 5];
const TODAY = { retries: 2, dropsAbandoned: false, timeout: 1, cores: 4, clients: 60, stall: 5 };

/** `record` hears of each client: when it came, and whether it was answered. */
function service(
  env: Environment,
  random: Random,
  params: typeof TODAY,
  record: (came: number, isAnswered: boolean) => void,
) {
  const cpu = new Processor(env, { name: "cpu", capacity: params.cores });
  const pool = new Resource(env, { name: "connections", capacity: 20 });
  const gap = random.stream("arrivals").exponential({ rate: params.clients });
  const work = random.stream("work").exponential({ mean: 0.05 }); // today, a load of 0.75

  function* request() {
    using connection = pool.request();
    yield connection;
    yield* cpu.use(work());
  }

  function* client() {
    const came = env.now;
    for (let attempt = 0; attempt <= params.retries; attempt++) {
      const handler = env.process(request);
      const { key } = yield* env.firstOf({ handler, late: env.timeout(params.timeout) });
      if (key === "handler") return record(came, true);
      if (!params.dropsAbandoned) continue;
      handler.defuse(); // the interrupt ends it
      handler.interrupt();
    }
    record(came, false);
  }

  env.process(function* arrivals() {
    for (let time = gap(); time < 60 * MINUTES; time += gap()) {
      yield env.timeout(time - env.now);
      env.process(client);
    }
  });
  env.process(function* stall() {
    yield env.timeout(STALL_AT);
    using _outage = pool.outage();
    yield env.timeout(params.stall);
  });
  return { cpu, pool };
}

export default defineModel({
  name: "Web service",
  description: "Two minutes in, the connections stall for a few seconds. Clients time out and " +
    "try again, while the server works on for those that have left. What keeps 98% of clients " +
    "answered over five minutes? All figures are made up.",
  timeUnit: "seconds",
  params: TODAY,
  controls: {
    retries: { label: "Retries by a client", min: 0, max: 4, step: 1 },
    dropsAbandoned: { label: "Drop the work of a client that has left" },
    timeout: { label: "Seconds until a client times out", min: 0.5, max: 10, step: 0.5 },
    cores: { label: "Cores", min: 2, max: 16, step: 1 },
    clients: { label: "Clients a second", min: 10, max: 100, step: 5 },
    stall: { label: "Seconds of the stall", min: 0, max: 30, step: 1 },
  },
  duration: 60 * MINUTES,
  steadyState: false,
  drain: true, // the last clients still get their answer, or their timeouts
  metrics: {
    answered: {
      label: "Clients answered",
      unit: "share",
      better: "higher",
      target: { atLeast: 0.98 },
    },
    latency: { label: "Wait for an answer or the last timeout", unit: "time", better: "lower" },
    "connections.queueLength": { label: "Waiting for a connection", unit: "requests" },
    "cpu.utilization": { label: "CPU in use" },
  },
  headline: ["answered", "latency", "connections.queueLength", "cpu.utilization"],

  setup({ env, params, random, stats }) {
    const answered = stats.tally("answered", { by: { every: 10 } });
    const latency = stats.tally("latency");
    const { cpu, pool } = service(env, random, params, (came, isAnswered) => {
      answered.record(Number(isAnswered), { at: came });
      latency.record(env.now - came);
    });
    stats.watch(pool);
    stats.watch(cpu);
  },
});

// One run of each design, with no experiment around it.
if (import.meta.main) {
  console.log(
    `Clients answered in each minute. The third begins with a stall of ${TODAY.stall} s.`,
  );
  const designs = {
    "No retries": { ...TODAY, retries: 0 },
    "Two retries": TODAY,
    "Two retries, abandoned work dropped": { ...TODAY, dropsAbandoned: true },
  };
  for (const [label, params] of Object.entries(designs)) {
    const env = new Environment();
    const minutes = Array.from({ length: MINUTES }, () => ({ asked: 0, answered: 0 }));
    service(env, new Random(1), params, (came, isAnswered) => {
      const minute = minutes[Math.floor(came / 60)];
      minute.asked++;
      minute.answered += Number(isAnswered);
    });
    env.run(60 * MINUTES + (params.retries + 1) * params.timeout);
    const shares = minutes.map(({ asked, answered }) => `${(100 * answered / asked).toFixed(0)}%`);
    console.log(label.padEnd(36), ...shares.map((share) => share.padStart(5)));
  }
}
