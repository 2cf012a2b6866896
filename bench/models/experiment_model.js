import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  params: { rate: 1 },
  duration: 10_000,
  setup({ env, params: { rate }, random, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }));
    const gap = random.stream("arrivals").exponential({ rate });
    const service = random.stream("service").exponential({ mean: 0.8 / rate });
    env.process(function* () {
      while (true) {
        yield env.timeout(gap());
        env.process(desk.use(service()));
      }
    });
  },
});
