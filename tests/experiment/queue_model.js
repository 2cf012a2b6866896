// M/M/c/K, with switches for the ways in which a replication can go wrong.
import { appendFileSync } from "node:fs";
import process from "node:process";
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  params: {
    servers: 3,
    arrivalRate: 0.2,
    serviceRate: 0.1,
    room: Infinity,
    failChance: 0,
    exits: false,
    busyMs: 0,
    startsFile: "",
  },
  warmUp: 500,
  duration: 5000,
  setup({ env, params, random, stats }) {
    if (params.startsFile) appendFileSync(params.startsFile, ".");
    for (const end = performance.now() + params.busyMs; performance.now() < end;);

    const desk = stats.watch(new Resource(env, { name: "desk", capacity: params.servers }));
    const [inSystem, lost] = [stats.level("inSystem"), stats.tally("lost")];
    const gap = random.stream("arrivals").exponential({ rate: params.arrivalRate });
    const service = random.stream("service").exponential({ rate: params.serviceRate });
    function* customer(length) {
      inSystem.add(1);
      yield* desk.use(length);
      inSystem.add(-1);
    }
    env.process(function* arrivals() {
      if (random.stream("faults").prng() < params.failChance) {
        yield env.timeout(7);
        if (params.exits) process.exit(0);
        throw new RangeError("bad luck");
      }
      while (true) {
        yield env.timeout(gap());
        stats.tally("arrivalTime").record(env.now);
        lost.record(+(inSystem.value >= params.room));
        if (inSystem.value < params.room) env.process(customer(service()));
      }
    });
  },
});
