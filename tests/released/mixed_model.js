// A workshop that uses each kind of claim, written against the release. Its figures must not move.
import { Barrier, Container, Interrupt, requestAll, Resource, State, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  warmUp: 100,
  duration: 1500,
  setup({ env, random, stats }) {
    const draw = (name, mean) => random.stream(name).exponential({ mean });
    const [gap, work, patience] = [draw("gap", 2), draw("work", 1), draw("patience", 6)];
    const [fault, paint] = [draw("fault", 25), random.stream("paint").uniform({ min: 0, max: 3 })];
    const rank = random.stream("rank").integer({ min: 1, max: 3 });
    const watched = (Kind, name, options) => stats.watch(new Kind(env, { name, ...options }));
    const lathe = watched(Resource, "lathe", { preemptive: true });
    const [fitter, bay] = ["fitter", "bay"].map((name) => watched(Resource, name, { capacity: 2 }));
    const rack = watched(Store, "rack", { capacity: 6, order: (a, b) => a.priority - b.priority });
    const tank = watched(Container, "tank", { capacity: 40, level: 20 });
    const [power, van] = [new State(env, true), new Barrier(env)];
    const [stay, inside] = [stats.tally("stay"), stats.level("inside")];
    const hurried = stats.counter("hurried");
    lathe.follow([{ from: 0, capacity: 2 }, { from: 16, capacity: 1 }], { period: 24 });

    function* job(priority) {
      const arrived = env.now;
      inside.add(1);
      yield power.until((on) => on);
      // Jobs that come together can evict each other before they begin, whose wait the release lost.
      yield env.timeout(work() / 10);
      yield* lathe.use(work(), { priority });
      const team = requestAll([fitter, bay], { priority });
      const { key } = yield* env.firstOf({ team, bored: env.timeout(patience()) });
      if (key === "team") yield env.allOf([env.timeout(2 * work()), tank.get(paint())]);
      team.release();
      yield rack.put({ priority });
      yield van.wait();
      inside.add(-1);
      stay.record(env.now - arrived);
    }
    const forever = (body) =>
      env.process(function* () {
        while (true) yield* body();
      });
    forever(function* () {
      yield env.timeout(gap());
      env.process(job(rank()));
    });
    const driver = forever(function* () {
      try {
        yield rack.getBatch({ size: 4, maxWait: 5 });
        yield env.timeout(work());
        van.release();
      } catch (error) {
        if (!(error instanceof Interrupt)) throw error;
        hurried.add();
      }
    });
    forever(function* () {
      yield rack.get({ filter: ({ priority }) => priority === 1 });
      yield env.timeout(4);
    });
    forever(function* () {
      yield env.timeout(3);
      yield tank.put(2.5 + paint());
    });
    forever(function* () {
      yield env.timeout(fault());
      power.set(false);
      driver.interrupt();
      yield* lathe.use(work(), { priority: 0 });
      power.set(true);
    });
  },
});
