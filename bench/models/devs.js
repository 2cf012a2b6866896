import { BucketScheduler, HeapScheduler, SortedListScheduler } from "@tickless/sim";
import { Atomic, Coupled, Simulator } from "@tickless/sim/devs";
import { devstone } from "../../examples/devstone_model.js";
import { exponential, measure } from "./harness.js";

const SCHEDULERS = { bucket: BucketScheduler, heap: HeapScheduler, list: SortedListScheduler };

/** One message goes in at each unit of time, until there have been `size` transitions. */
function stone(type, width, depth) {
  return (size, scheduler) => {
    const { top, counts } = devstone(type, width, depth);
    const simulator = new Simulator(top, { scheduler });
    while (counts.internal + counts.external < size) {
      for (const port of [top.first, top.second]) simulator.send(port, 0);
      simulator.run(simulator.now + 1);
    }
    return [counts.internal + counts.external];
  };
}

/** DEVStone takes no time, so this stands for models whose transitions are spread out. */
function clocks(count) {
  return (size, scheduler) => {
    const delay = exponential(1, 1);
    let transitions = 0;
    class Clock extends Atomic {
      timeAdvance() {
        return delay();
      }
      internal() {
        transitions++;
      }
    }
    const top = new Coupled();
    for (let i = 0; i < count; i++) top.add(new Clock());
    new Simulator(top, { scheduler }).run(size / count);
    return [transitions];
  };
}

const models = {
  LI: stone("LI", 30, 30),
  HI: stone("HI", 30, 30),
  HO: stone("HO", 30, 30),
  HOmod: stone("HOmod", 10, 10),
  clocks10: clocks(10),
  clocks2000: clocks(2000),
};
measure(Object.fromEntries(
  Object.entries(models).flatMap(([model, run]) =>
    Object.entries(SCHEDULERS).map((
      [name, Kind],
    ) => [`${model}/${name}`, (size) => run(size, new Kind())])
  ),
));
