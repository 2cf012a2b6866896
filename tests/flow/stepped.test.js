// Random models, against plain simulations that move a little at a time.

import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Processor } from "@tickless/sim";
import { Conveyor, Tank } from "@tickless/sim/flow";
import { scene } from "../helpers.js";
import { assertNear } from "./near.js";

const between = (min, max) => fc.integer({ min, max });
const listOf = (item, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength, size: "max" });

/** All is in whole numbers, and the belt runs one unit a step or stands, so the steps are exact. */
function stepBelt({ length, pitch, accumulating, offers, pauses, stops }, end) {
  const [ins, outs, pictures, on] = [[], [], [], []];
  for (let time = 0, isFreeAt = pauses[0]; time < end; time++) {
    if (on[0] === length && time >= isFreeAt) {
      on.shift();
      isFreeAt = time + pauses[outs.push(time) % pauses.length];
    }
    if (offers[ins.length] <= time && !(on.at(-1) < pitch)) on.push(0), ins.push(time);
    pictures.push([...on]);
    const stands = stops.some(([from, span]) => time >= from && time < from + span) ||
      (!accumulating && on[0] === length);
    if (stands) continue;
    for (const [index, position] of on.entries()) {
      on[index] = Math.min(position + 1, index === 0 ? length : on[index - 1] - pitch);
    }
  }
  return { ins, outs, pictures };
}

test("a conveyor does what a belt does step by step, in units that round", () => {
  const plans = fc.record({
    pitch: between(1, 5),
    spare: between(0, 15),
    accumulating: fc.boolean(),
    offers: listOf(between(0, 60), 1, 25).map((times) => times.sort((a, b) => a - b)),
    pauses: listOf(fc.oneof(fc.constant(0), between(0, 25)), 1, 4),
    stops: listOf(fc.tuple(between(0, 100), between(1, 15)), 0, 3),
    units: fc.constantFrom([1, 1], [0.1, 1 / 3], [0.7, 0.01], [1e-6 / 3, 1e3 / 7]),
  });
  const property = fc.property(plans, ({ units: [metre, second], ...plan }) => {
    const { pitch, accumulating, offers, pauses, stops } = plan;
    const [length, end, speed] = [pitch + plan.spare, 150, metre / second];
    const expected = stepBelt({ ...plan, length }, end);
    const { env, from, at } = scene();
    const options = { length: length * metre, pitch: pitch * metre, speed, accumulating };
    const [belt, ins, outs] = [new Conveyor(env, options), [], []];
    const step = () => env.now / second;
    from(0, function* () {
      for (const time of offers) {
        if (time * second > env.now) yield env.timeout(time * second - env.now);
        yield belt.put(ins.length);
        ins.push(step());
      }
    });
    from(0, function* () {
      while (true) {
        const time = Math.round(step()) + pauses[outs.length % pauses.length];
        yield env.timeout(Math.max(time * second - env.now, 0));
        assert.equal(yield belt.get(), outs.length);
        outs.push(step());
      }
    });
    let stopped = 0;
    for (const [start, span] of stops) {
      at(start * second, () => belt.speed = ++stopped && 0);
      at((start + span) * second, () => belt.speed = --stopped > 0 ? 0 : speed);
    }
    for (const [time, picture] of expected.pictures.entries()) {
      env.run((time + 1e-6) * second);
      assertNear(belt.items.map(({ position }) => position / metre), picture, 1e-5);
    }
    assertNear([ins, outs], [expected.ins, expected.outs]);
  });
  fc.assert(property, { numRuns: 500, seed: 1 });
});

/**
 * In each step, a tank lets its outflows run at the share that its level can bear, and its inflows
 * at the share that its room can. So a "full" tank is short by one step's flow, and no more.
 */
function stepTanks({ tanks, pipes }, end, step) {
  const [levels, moved] = [tanks.map(({ level }) => level), pipes.map(() => 0)];
  for (let count = 0; count < end / step; count++) {
    const time = count * step;
    const rates = pipes.map(({ start, rate, change: [when, then], amount }, index) =>
      moved[index] >= amount - 1e-12 ? 0 : time < start ? 0 : time < start + when ? rate : then
    );
    const shareOf = (side, tank, stock) => {
      const most = pipes.reduce(
        (sum, pipe, index) => sum + (pipe[side] === tank) * rates[index],
        0,
      );
      return tank === null ? 1 : Math.min(stock / (most * step), 1);
    };
    const flows = pipes.map(({ from, to, amount }, index) =>
      rates[index] && rates[index] * step * Math.min(
          (amount - moved[index]) / (rates[index] * step),
          shareOf("from", from, levels[from]),
          shareOf("to", to, tanks[to]?.capacity - levels[to]),
        )
    );
    for (const [index, { from, to }] of pipes.entries()) {
      moved[index] += flows[index];
      if (from !== null) levels[from] -= flows[index];
      if (to !== null) levels[to] += flows[index];
    }
  }
  return [levels, moved];
}

test("tanks do what they do in small steps, and conserve what flows", () => {
  const end = fc.option(between(0, 3), { freq: 4 });
  const plans = fc.record({
    tanks: listOf(fc.tuple(between(1, 12), fc.constantFrom(0, 0, 0.5, 1)), 4, 4)
      .map((all) => all.map(([capacity, share]) => ({ capacity, level: capacity * share }))),
    pipes: listOf(
      fc.record({
        from: end,
        to: end,
        start: between(0, 4),
        rate: between(1, 9),
        change: fc.tuple(between(1, 12), between(0, 9)),
        amount: fc.option(between(1, 30), { nil: Infinity, freq: 2 }),
      }).filter(({ from, to }) => from !== to && (from === null || !to || from < to)),
      2,
      9,
    ),
  });
  const property = fc.property(plans, (plan) => {
    // Steps cannot move a ring of full tanks. So every loop goes through the first, which has room.
    if (plan.pipes.some(({ from, to }) => from > 0 && to === 0)) plan.tanks[0].capacity = 1000;
    const { env, at } = scene();
    const [tanks, flows] = [plan.tanks.map((options) => new Tank(env, options)), []];
    for (const [index, { from, to, start, rate, change, amount }] of plan.pipes.entries()) {
      at(
        start,
        () =>
          flows[index] = from === null
            ? tanks[to].fill({ rate, amount })
            : tanks[from].drain({ rate, amount, into: tanks[to] }),
      );
      at(start + change[0], () => flows[index].rate = change[1]);
    }
    env.run(8);
    const [levels, moved] = [tanks.map(({ level }) => level), flows.map(({ moved }) => moved)];
    const balances = plan.tanks.map(({ level }, tank) =>
      plan.pipes.reduce(
        (sum, { from, to }, index) => sum + ((to === tank) - (from === tank)) * moved[index],
        level,
      )
    );
    assertNear(levels, balances, 1e-11);
    // The error of the steps shrinks with their size, so only a doubtful case needs smaller ones.
    try {
      assertNear([levels, moved], stepTanks(plan, 8, 2 ** -9), 0.05);
    } catch {
      assertNear([levels, moved], stepTanks(plan, 8, 2 ** -13), 0.05);
    }
  });
  fc.assert(property, { numRuns: 100, seed: 1 });
});

/** Hands out the capacity in equal parts, again and again, to the jobs that can take more. */
function stepJobs({ jobs, capacities }, end, step) {
  const left = jobs.map(({ work }) => work);
  for (let count = 0; count < end / step; count++) {
    const time = count * step;
    const rates = jobs.map(() => 0);
    let spare = capacities[Math.floor(time) % capacities.length];
    for (let round = 0; round < jobs.length; round++) {
      const takers = [...jobs.keys()].filter((index) =>
        jobs[index].start <= time && left[index] > 0 && rates[index] < jobs[index].maxRate
      );
      const part = spare / takers.length;
      for (const index of takers) {
        const more = Math.min(part, jobs[index].maxRate - rates[index]);
        rates[index] += more;
        spare -= more;
      }
    }
    rates.forEach((rate, index) => left[index] = Math.max(left[index] - rate * step, 0));
  }
  return left;
}

test("jobs with their own top rates share a processor as they do in small steps", () => {
  const maxRate = fc.constantFrom(0.5, 1, 2, 3, Infinity);
  const plans = fc.record({
    jobs: listOf(fc.record({ start: between(0, 3), work: between(0, 9), maxRate }), 1, 6),
    capacities: listOf(between(0, 7), 1, 3),
  });
  const property = fc.property(plans, (plan) => {
    const { env, at } = scene();
    const [grid, jobs] = [new Processor(env), []];
    for (let time = 0; time < 6; time++) {
      at(time, () => grid.capacity = plan.capacities[time % plan.capacities.length]);
    }
    for (const [index, { start, work, maxRate }] of plan.jobs.entries()) {
      at(start, () => jobs[index] = grid.start(work, { maxRate }));
    }
    env.run(6);
    assertNear(jobs.map(({ remaining }) => remaining), stepJobs(plan, 6, 2 ** -9), 0.04);
  });
  fc.assert(property, { numRuns: 100, seed: 1 });
});
