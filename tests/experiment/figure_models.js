// Models whose figures are known from theory.
import { Resource } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";

export const run = (definition, options) => experiment(defineModel(definition), options);

/** The one scenario of one replication. */
export async function once(definition) {
  const results = await run(definition, { replications: 1 });
  if (results.failures.length > 0) throw new Error(results.failures[0].message);
  const [{ replications: [{ metrics: values }], profiles }] = results.scenarios;
  return { results, values, profiles };
}

export function at(env, time, action) {
  env.timeout(time - env.now).addCallback(() => action());
}

/** Calls `arrive` after each gap, until `end`. A generator that it gives becomes a process. */
export function arrivals(env, gap, arrive, end = Infinity) {
  env.process(function* () {
    for (let next = gap(); env.now + next < end; next = gap()) {
      yield env.timeout(next);
      const work = arrive();
      if (work?.next) env.process(work);
    }
  });
}

/** Poisson(`size`) come together, and take `service` each. A customer waits size × service / 2. */
export const batch = (options) => ({
  params: { size: 5, service: 10 },
  duration: Infinity,
  headline: ["desk.wait"],
  setup({ env, params, random, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }), options);
    const count = random.stream("size").poisson({ mean: params.size })();
    for (let i = 0; i < count; i++) env.process(desk.use(params.service));
  },
});

/** Exponential values, whose 95th percentile is mean × ln 20. */
export const draws = (options, count = 20) => ({
  params: { mean: 10 },
  duration: 1,
  setup({ params, random, stats }) {
    const [x, draw] = [stats.tally("x", options), random.exponential({ mean: params.mean })];
    for (let i = 0; i < count; i++) x.record(draw());
  },
});

/** Five servers' worth of calls, whose callers hang up after a time of mean `patience`. */
export const callers = (more, options = { within: [1] }) => ({
  params: { servers: 1, patience: 0.3 },
  warmUp: 10,
  duration: 200,
  setup({ env, params, random, stats }) {
    const agents = new Resource(env, { name: "agents", capacity: params.servers });
    stats.watch(agents, options);
    const [gap, talk, patience] = [0.2, 1, params.patience]
      .map((mean, index) => random.stream(`stream ${index}`).exponential({ mean }));
    arrivals(env, gap, function* () {
      const [length, request] = [talk(), agents.request()];
      const { key } = yield* env.firstOf({ request, bored: env.timeout(patience()) });
      if (key === "request") yield env.timeout(length);
      request.release();
    });
  },
  ...more,
});

/** M/M/1, whose arrivals end at `closing`. It waits load / (1 - load). */
export const mm1 = (more, options) => ({
  params: { load: 0.8, closing: Infinity },
  duration: 1000,
  setup({ env, params, random, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }), options);
    const stay = stats.tally("stay", options);
    const service = random.stream("service").exponential({ mean: 1 });
    arrivals(env, random.stream("gaps").exponential({ rate: params.load }), function* () {
      const arrived = env.now;
      yield* desk.use(service());
      stay.record(env.now - arrived);
    }, params.closing);
  },
  ...more,
});
