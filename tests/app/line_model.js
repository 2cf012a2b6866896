// Twenty stations that hold about a thousand jobs between them.
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Long line",
  params: { rate: 50 },
  duration: 1e6,
  setup({ env, params, random, stats }) {
    const stations = Array.from(
      { length: 20 },
      (_, index) => stats.watch(new Resource(env, { name: `station ${index + 1}`, capacity: 56 })),
    );
    const time = random.stream("time").exponential({ mean: 1 });
    function* job(first) {
      for (const station of stations.slice(first)) yield* station.use(time());
    }
    for (let index = 0; index < 1000; index++) env.process(job(index % 20), { name: "job" });
    env.process(function* () {
      while (true) {
        yield env.timeout(time() / params.rate);
        env.process(job(0), { name: "job" });
      }
    });
  },
});
