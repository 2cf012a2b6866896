// An M/M/1 queue whose customers are processes, async functions, or such functions that sleep by
// setTimeout. In replication 2, one of them commits the `fault` at time 7.
import { Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";
import { installTimers } from "@tickless/sim/testing";

const realTimeout = setTimeout;
const realPause = (ms) => new Promise((resolve) => realTimeout(resolve, ms));

const FAULTS = {
  none() {},
  rejects: () => Promise.reject(new Error("chosen")),
  async instant(env) {
    console.error("Spinning");
    while (true) await env.promise(env.timeout(0));
  },
  async spin() {
    while (true) await null;
  },
  stranded: (env) => void env.fromPromise(new Promise(() => {})),
  async real(env) {
    env.fromPromise(realPause(20));
    while (true) await env.promise(env.timeout(0));
  },
};

export default defineModel({
  params: { style: "async", servers: 1, fault: "none" },
  warmUp: 20,
  duration: 300,
  setup({ env, params, random, stats, replication }) {
    if (params.style === "timers") installTimers(env);
    const desk = stats.watch(new Resource(env, { name: "desk", capacity: params.servers }));
    const gap = random.stream("gaps").exponential({ rate: 0.8 });
    const service = random.stream("service").exponential({ mean: 1 });
    const stay = stats.tally("stay");
    const sleep = (delay) =>
      params.style === "timers"
        ? new Promise((resolve) => setTimeout(resolve, delay))
        : env.promise(env.timeout(delay));

    function* customer(arrived) {
      const request = desk.request();
      yield request;
      yield env.timeout(service());
      request.release();
      stay.record(env.now - arrived);
    }
    async function asyncCustomer(arrived) {
      const request = desk.request();
      await env.promise(request);
      await sleep(service());
      request.release();
      stay.record(env.now - arrived);
    }
    env.process(function* arrivals() {
      while (env.now < (params.fault === "stranded" ? 100 : Infinity)) {
        yield env.timeout(gap());
        if (params.style === "processes") env.process(customer(env.now));
        else asyncCustomer(env.now);
      }
    });
    if (params.fault !== "none" && replication === 2) {
      sleep(7).then(() => FAULTS[params.fault](env));
    }
  },
});
