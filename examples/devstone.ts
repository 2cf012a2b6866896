// DEVStone, the usual benchmark of DEVS simulators: nested levels of models that pass a message on.
import { BucketScheduler, HeapScheduler, SortedListScheduler } from "@tickless/sim";
import { Simulator } from "@tickless/sim/devs";
import { devstone, TYPES } from "./devstone_model.js";
import { COUNT, readFlags } from "./flags.ts";

const SCHEDULERS = { bucket: BucketScheduler, heap: HeapScheduler, list: SortedListScheduler };

const { type, width, depth, scheduler, json } = readFlags("Counts the transitions of DEVStone.", {
  type: ["HI", TYPES, TYPES.join(", ")],
  width: [10, COUNT, "the width of each level"],
  depth: [10, COUNT, "how many levels"],
  scheduler: ["bucket", Object.keys(SCHEDULERS), "bucket, heap or list"],
});

const { top, counts } = devstone(type, width, depth);
const simulator = new Simulator(top, { scheduler: new SCHEDULERS[scheduler as "heap"]() });
simulator.send(top.first, 0);
simulator.send(top.second, 0);
simulator.run();

const { internal, external } = counts;
console.log(
  json ? JSON.stringify(counts) : `${internal} internal and ${external} external transitions`,
);
