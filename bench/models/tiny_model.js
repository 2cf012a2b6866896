// A replication that is nearly all overhead: about five customers at one desk.
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  params: { rate: 0.5 },
  duration: 10,
  setup({ env, params, random, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }));
    const gap = random.stream("arrivals").exponential({ rate: params.rate });
    env.process(function* () {
      while (true) {
        yield env.timeout(gap());
        env.process(desk.use(1));
      }
    });
  },
});
