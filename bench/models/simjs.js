// SIM.JS in its fastest idiom: one entity, shared callbacks, and no object or closure per customer.
import { createRequire } from "node:module";
import { exponential, measure } from "./harness.js";

// It exports nothing, and sets window.Sim.
const host = globalThis.window = {};
createRequire(new URL("../peers/", import.meta.url))("./node_modules/simjs/sim.js");
const { Entity, Facility, Sim } = host.Sim;

function simulate(start, until) {
  const sim = new Sim();
  sim.addEntity(
    class extends Entity {
      start() {
        start(this, sim);
      }
    },
  );
  sim.simulate(until);
}

function mm1(customers) {
  const [gap, service] = [exponential(1, 1 / 0.9), exponential(2, 1)];
  const server = new Facility("server");
  let [arrived, served, stay] = [0, 0, 0];
  simulate((entity, sim) => {
    function depart(since) {
      served++;
      stay += sim.simTime - since;
    }
    function arrive() {
      entity.useFacility(server, service()).done(depart, entity, sim.simTime);
      if (++arrived < customers) entity.setTimer(gap()).done(arrive);
    }
    entity.setTimer(gap()).done(arrive);
  }, Infinity);
  return [served, stay];
}

function hold(processes, total) {
  const delay = exponential(1, 1);
  let holds = 0;
  simulate((entity) => {
    function wake() {
      holds++;
      entity.setTimer(delay()).done(wake);
    }
    for (let i = 0; i < processes; i++) entity.setTimer(delay()).done(wake);
  }, total / processes);
  return [holds];
}

measure({ mm1, hold1k: (size) => hold(1000, size), hold100k: (size) => hold(100_000, size) });
