// Quick figures of known means, with switches for the ways in which a combination can go wrong.
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Surface",
  params: { x: 1, y: 1, plan: "a", failsAt: -1, rows: 0, busyMs: 0 },
  where: ({ x, y }) => x + y !== 7,
  duration: 10,
  setup(
    { env, params: { x, y, failsAt, rows, busyMs }, random, stats, log, replication, scenario },
  ) {
    for (const end = performance.now() + busyMs; performance.now() < end;);
    const noise = random.stream(`noise ${x} ${y}`).normal({ mean: 0, sd: 1 });
    stats.counter("loss").add((x - 3) ** 2 + (y - 2) ** 2 + 10 + noise());
    stats.counter("served").add(x + y + noise() / 2);
    stats.metric("end", () => env.now);
    env.process(function* () {
      yield env.timeout(1);
      // Early replications log most, so that they finish last.
      for (let row = 0; row < rows / replication; row++) log({ row, of: scenario });
      if (x === failsAt) throw new RangeError("bad luck");
    });
  },
});
