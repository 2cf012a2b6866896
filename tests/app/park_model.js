// No resource at all: people come, stay and go.
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Park",
  timeUnit: "minutes",
  params: { perHour: 30, stay: 45 },
  duration: 6000,
  setup({ env, params, random, stats }) {
    const [inside, time] = [stats.level("inside", 0), random.exponential({ mean: 1 })];
    function* visitor() {
      inside.add(1);
      yield env.timeout(params.stay * time());
      inside.add(-1);
    }
    env.process(function* () {
      while (true) {
        yield env.timeout(60 * time() / params.perHour);
        env.process(visitor);
      }
    });
  },
});
