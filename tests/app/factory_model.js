// Stores, a container, machines that break, and a packer that is first used late in the run.
import { Container, Resource, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Paint shop",
  description:
    "Parts are cut, painted and packed. The booths break down, and paint comes by tanker.",
  timeUnit: "minutes",
  params: { booths: 2, buffer: 8, gap: 2.5, breakdowns: true, supplier: "daily" },
  controls: {
    booths: { label: "Paint booths", min: 0, max: 5, step: 1 },
    supplier: { label: "Paint delivery", options: ["daily", "hourly"] },
  },
  duration: 2400,
  setup({ env, params, random, stats }) {
    const blanks = stats.watch(new Store(env, { name: "blanks", capacity: 20 }));
    const cut = stats.watch(new Store(env, { name: "cut parts", capacity: params.buffer }));
    const done = new Store(env, { name: "finished goods" });
    const paint = stats.watch(new Container(env, { name: "paint", capacity: 900, level: 700 }));
    const booth = new Resource(env, { name: "booth", capacity: params.booths, preemptive: true });
    const mechanic = new Resource(env, { name: "mechanic" });
    const [made, time] = [stats.counter("made"), random.stream("time").exponential({ mean: 1 })];
    stats.watch(booth);
    const loop = (name, body) =>
      env.process(function* () {
        while (true) yield* body();
      }, { name });
    loop("delivery", function* () {
      yield env.timeout(params.gap * time());
      yield blanks.put({});
    });
    loop("cutter", function* () {
      const part = yield blanks.get();
      yield env.timeout(2);
      yield cut.put(part);
    });
    for (let index = 0; index < params.booths; index++) {
      loop("painter", function* () {
        const part = yield cut.get();
        yield paint.get(1.5);
        yield* booth.use(3 + time());
        yield done.put(part);
        made.add();
      });
    }
    loop("tanker", function* () {
      yield env.timeout(params.supplier === "daily" ? 1000 : 60);
      paint.tryPut(paint.capacity - paint.level);
    });
    loop("lorry", function* () {
      yield env.timeout(120);
      if (done.size > 0) yield done.getBatch({ size: done.size });
    });
    if (!params.breakdowns) return;
    loop("fault", function* () {
      yield booth.worked(100);
      using _outage = booth.outage({ amount: 1 });
      yield* mechanic.use(30);
    });
  },
});
