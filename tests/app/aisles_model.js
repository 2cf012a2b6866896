// Pickers who go from any aisle to any other, and then to one of twelve benches.
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Aisles",
  timeUnit: "minutes",
  params: { gap: 1 },
  duration: 600,
  setup({ env, params, random, stats }) {
    const anyOf = (length, stem) =>
      random.choice({
        items: Array.from({ length }, (_, at) => new Resource(env, { name: `${stem} ${at + 1}` })),
      });
    const [aisle, bench] = [anyOf(24, "aisle"), anyOf(12, "bench")];
    const dock = stats.watch(new Resource(env, { name: "dock" }));
    function* picker() {
      for (let line = 0; line < 5; line++) yield* aisle().use(2);
      yield* bench().use(4);
      yield* dock.use(1.5);
    }
    env.process(function* () {
      while (true) {
        yield env.timeout(params.gap);
        env.process(picker);
      }
    });
  },
});
