// A processor behind a pool, with clients that time out and a stall.
import { Processor, Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Web service",
  timeUnit: "seconds",
  params: { retries: 2, cores: 4 },
  duration: 60,
  setup({ env, params, random, stats }) {
    const cpu = stats.watch(new Processor(env, { name: "cpu", capacity: params.cores }));
    const pool = stats.watch(new Resource(env, { name: "connections", capacity: 20 }));
    const [time, answered] = [random.exponential({ mean: 1 }), stats.tally("answered")];
    function* handler() {
      using connection = pool.request();
      yield connection;
      yield* cpu.use(time() / 20);
    }
    function* client() {
      for (let attempt = 0; attempt <= params.retries; attempt++) {
        const { key } = yield* env.firstOf({ done: env.process(handler), late: env.timeout(1) });
        if (key === "done") return answered.record(1);
      }
      answered.record(0);
    }
    env.process(function* arrivals() {
      while (true) {
        yield env.timeout(time() / 60);
        env.process(client);
      }
    });
    env.process(function* stall() {
      yield env.timeout(20);
      using _outage = pool.outage();
      yield env.timeout(5);
    });
  },
});
