// Its results lean on all that an outcome carries beside its metrics.
import { Resource, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  params: { room: Infinity },
  duration: 2000,
  setup({ env, params, random, stats }) {
    const desk = stats.watch(new Resource(env, { name: "desk" }));
    stats.watch(new Store(env, { name: "shelf", items: [1] }));
    const gap = random.stream("arrivals").exponential({ rate: 2 });
    const isRare = random.stream("rare").prng() < 0.5;
    if (isRare) stats.metric("shelf.contents", () => 5);
    stats.metric("ratio", () => isRare ? 1 / 0 : params.rooms ?? 1);
    env.process(function* () {
      while (true) {
        yield env.timeout(gap());
        if (isRare) stats.counter("rare").add();
        env.process(desk.use(1));
      }
    });
  },
});
