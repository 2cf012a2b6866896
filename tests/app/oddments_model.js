// One of each thing that a card could misread, on a floor plan.
import { Barrier, Container, Resource, State, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";
import { Lift } from "../resources/lift.js";

export default defineModel({
  name: "Oddments",
  timeUnit: "minutes",
  duration: 600,
  picture: { at: { lift: [0, 0], lobby: [0, 1], yard: [2, 1] } },
  setup({ env, random, stats }) {
    const lift = stats.watch(new Lift(env, { name: "lift" }));
    const lobby = new Barrier(env, { name: "lobby" });
    const yard = new Store(env, { name: "yard", items: Array(500).fill("crate") });
    const desks = ["north", "south"].map((wing) =>
      new Resource(env, { name: `outpatient reception desk, ${wing} wing` })
    );
    new Container(env, { name: "lake", level: 1200 });
    const doors = new State(env, "shut", { name: "doors" });
    const levels = Array.from({ length: 17 }, (_, ward) => stats.level(`ward ${ward + 1}`, ward));
    const time = random.exponential({ mean: 1 });
    function* visitor(index) {
      yield lobby.wait();
      yield* lift.ride(env, 130, 4);
      yield* desks[index % 2].use(time());
      levels[index % 17].add(1);
      yield yard.put("crate");
    }
    env.process(function* () {
      for (let index = 0;; index++) {
        yield env.timeout(1.2 * time());
        env.process(visitor(index), { name: "visitor" });
        doors.set(index % 6 === 5 ? "open" : "shut");
        if (doors.value === "open") lobby.release();
      }
    });
  },
});
