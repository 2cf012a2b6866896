// Three problems with known answers: a model of each, and the exact value of any design.
import { defineModel } from "@tickless/sim/experiment";

/**
 * 100 calls in 30 minutes, of 180 s. Erlang C has 13 agents answer 0.7956 in 20 s, and 14 0.8884.
 * Each call goes to the agent who is free first, so it is a plain loop: an hour's warm-up, then 12.
 */
export const callCentre = {
  model: defineModel({
    params: { agents: 14 },
    duration: 1,
    setup({ params, random, stats }) {
      const wait = stats.tally("wait", { within: [20] });
      const gap = random.stream("arrivals").exponential({ mean: 18 });
      const talk = random.stream("talk").exponential({ mean: 180 });
      const freeAt = new Float64Array(params.agents);
      for (let now = gap(); now < 13 * 3600; now += gap()) {
        const start = Math.max(now, freeAt[0]);
        if (now > 3600) wait.record(start - now);
        let at = 0;
        const end = start + talk();
        for (; freeAt[at + 1] < end; at++) freeAt[at] = freeAt[at + 1];
        freeAt[at] = end;
      }
    },
  }),
  options: {
    sweep: { agents: "10..20" },
    minimize: "agents",
    require: { "wait.within20": { atLeast: 0.8 } },
    tolerance: { "wait.within20": 0.002 },
  },
  regret: ({ agents }) => Math.abs(agents - 14),
  allowed: 0,
};

/** An (s, S) policy under Poisson demand of 25. A period needs no event, so it is a plain loop. */
export const inventory = {
  model: defineModel({
    params: { s: 20, S: 53, periods: 100 },
    where: ({ s, S }) => s <= S,
    duration: 1,
    setup({ params: { s, S, periods }, random, stats }) {
      const demand = random.stream("demand").poisson({ mean: 25 });
      let [stock, total] = [S, 0];
      for (let period = -50; period < periods; period++) {
        if (period === 0) total = 0;
        if (stock < s) [total, stock] = [total + 32 + 3 * (S - stock), S];
        stock -= demand();
        total += stock > 0 ? stock : -5 * stock;
      }
      stats.metric("cost", () => total / periods);
    },
  }),
  options: { sweep: { s: "20..80", S: "40..100" }, minimize: "cost" },
  regret: (params) => inventoryCost(params) - 111.1265,
  allowed: 0.5,
};

/** By renewal: the cost of a cycle from one order to the next, over its length. */
export function inventoryCost({ s, S }) {
  const chances = [Math.exp(-25)];
  for (let k = 1; k < 150; k++) chances[k] = chances[k - 1] * 25 / k;
  const closing = (stock) =>
    chances.reduce((sum, p, k) => sum + p * (stock > k ? stock - k : 5 * (k - stock)), 0);
  const visits = [];
  let [cost, length] = [32, 0];
  for (let used = 0; used <= S - s; used++) {
    const reached = visits.reduce((sum, each, before) => sum + each * chances[used - before], 0);
    visits[used] = (used === 0 ? 1 : reached) / (1 - chances[0]);
    cost += visits[used] * closing(S - used);
    length += visits[used];
  }
  return 3 * 25 + cost / length;
}

/** Three servers in line, with blocking after service, by the recursion for their departures. */
export const flowLine = {
  model: defineModel({
    params: { rate1: 6, rate2: 7, places2: 12, jobs: 500 },
    where: ({ rate1, rate2 }) => rate1 + rate2 < 20,
    duration: 1,
    setup({ params: { rate1, rate2, places2, jobs }, random, stats }) {
      const work = random.stream("work").exponential({ mean: 1 });
      const [rate3, places3, warmUp] = [20 - rate1 - rate2, 20 - places2, 500];
      const [second, third] = [0, 0].map(() => new Float64Array(21 + warmUp + jobs));
      for (let [job, first] = [21, 0]; job < second.length; job++) {
        first = Math.max(first + work() / rate1, second[job - places2]);
        second[job] = Math.max(
          Math.max(first, second[job - 1]) + work() / rate2,
          third[job - places3],
        );
        third[job] = Math.max(second[job], third[job - 1]) + work() / rate3;
      }
      stats.metric("throughput", () => jobs / (third.at(-1) - third.at(-1 - jobs)));
    },
  }),
  options: { sweep: { rate1: "1..18", rate2: "1..18", places2: "1..19" }, maximize: "throughput" },
  regret: (params) => 5.776 - throughput(params),
  allowed: 0.05,
};

/** From the Markov chain of the jobs between the servers, a blocked one included. */
export function throughput({ rate1, rate2, places2 }) {
  const [rate3, places3] = [20 - rate1 - rate2, 20 - places2];
  // i have left the first server's hands and not the second's, and j the second's and not the third's.
  const width = places3 + 2;
  let chances = new Float64Array((places2 + 2) * width);
  chances[0] = 1;
  for (let step = 0; step < 5000; step++) {
    const next = new Float64Array(chances.length);
    chances.forEach((p, at) => {
      const [i, j] = [Math.floor(at / width), at % width];
      const isBlocked = j > places3;
      next[i + isBlocked <= places2 ? at + width : at] += p * rate1 / 20;
      next[i > 0 && !isBlocked ? at - width + 1 : at] += p * rate2 / 20;
      next[j > 0 ? at - 1 : at] += p * rate3 / 20;
    });
    chances = next;
  }
  return rate3 * chances.reduce((sum, p, at) => sum + (at % width > 0 ? p : 0), 0);
}
