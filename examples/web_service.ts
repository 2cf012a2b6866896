// A web service with a shared CPU, a connection pool, timeouts and retries. A short stall starts a
// retry storm: the server works on for clients that have left, and never recovers.
import { Environment, Processor, Random, Resource } from "@tickless/sim";

const [TIMEOUT, STALL_AT, STALL, MINUTES] = [1, 120, 5, 5]; // in seconds, but for the last

/** The share of the clients who were answered, minute by minute. */
function simulate(retries: number, dropsAbandonedWork: boolean): number[] {
  const env = new Environment();
  const cpu = new Processor(env, { name: "cpu", capacity: 4 });
  const pool = new Resource(env, { name: "connections", capacity: 20 });
  const random = new Random(1);
  const gap = random.stream("arrivals").exponential({ rate: 60 });
  const work = random.stream("work").exponential({ mean: 0.05 }); // a load of 0.75
  const minutes = Array.from({ length: MINUTES }, () => ({ asked: 0, answered: 0 }));

  function* handle() {
    using connection = pool.request();
    yield connection;
    yield* cpu.use(work());
  }

  function* client() {
    const minute = minutes[Math.floor(env.now / 60)];
    minute.asked++;
    for (let attempt = 0; attempt <= retries; attempt++) {
      const handler = env.process(handle());
      const { key } = yield* env.firstOf({ handler, late: env.timeout(TIMEOUT) });
      if (key === "handler") return void minute.answered++;
      if (!dropsAbandonedWork) continue;
      handler.defuse(); // the interrupt ends it
      handler.interrupt();
    }
  }

  env.process(function* arrivals() {
    for (let time = gap(); time < 60 * MINUTES; time += gap()) {
      yield env.timeout(time - env.now);
      env.process(client());
    }
  });
  env.process(function* stall() {
    yield env.timeout(STALL_AT);
    using _outage = pool.outage();
    yield env.timeout(STALL);
  });
  env.run(60 * MINUTES + (retries + 1) * TIMEOUT);
  return minutes.map(({ asked, answered }) => answered / asked);
}

console.log(`Clients answered in each minute. The third begins with a stall of ${STALL} s.`);
for (
  const [label, shares] of [
    ["No retries", simulate(0, false)],
    ["Two retries", simulate(2, false)],
    ["Two retries, abandoned work dropped", simulate(2, true)],
  ] as const
) {
  console.log(
    label.padEnd(36),
    ...shares.map((share) => `${(100 * share).toFixed(0)}%`.padStart(5)),
  );
}
