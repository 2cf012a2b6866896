// Works out every figure of a Watch in another way: from the states of the claims, step by step.
import assert from "node:assert/strict";
import { Watch } from "@tickless/sim";
import { stateOf } from "./invariants.js";
import { above, isGranted, isRequest, leavesOf } from "./world.js";

const takes = ({ op }) => !/timeout|worked|outage|until|gate/.test(op);

export class Audit {
  #world;
  #ledgers = new Map();
  #done = new Set();
  #everGranted = new Set();

  constructor(world) {
    this.#world = world;
    for (const subject of [...world.resources.slice(0, 4), world.store, world.tank, world.cpu]) {
      const watch = new Watch(subject);
      const queue = (figures) => ({ figures, waits: [], gaveUp: [0, 0], area: 0, now: 0 });
      const queues = { main: queue(watch), ...watch.puts && { puts: queue(watch.puts) } };
      this.#ledgers.set(subject, { watch, queues, inUse: 0, capacity: 0, down: 0 });
    }
  }

  noteGrant(claim) {
    this.#everGranted.add(claim);
  }

  /** Books the claims that have been served or withdrawn since the last look. */
  look() {
    for (const node of this.#world.claims.values()) {
      const { event, job } = node;
      if (!/processed|cancelled/.test(event.state) || this.#done.has(node)) continue;
      this.#done.add(node);
      for (const { waits, gaveUp } of this.#queuesOf(node, event.state === "processed")) {
        if (event.state === "processed") {
          if (!job?.isServed) waits.push({ event, wait: this.#world.env.now - node.since });
        } else if (!this.#everGranted.has(event)) {
          this.#countsAsGivingUp(node).forEach((counts, bound) => gaveUp[bound] += counts);
        }
      }
      if (job && event.state === "processed") job.isServed = true;
    }
  }

  /** At least and at most. They differ only where a winner was undone before it could be seen. */
  #countsAsGivingUp(node) {
    let isUnsure = false;
    for (const race of above(node).filter(({ op, event }) => op === "firstOf" && event)) {
      const rivals = race.branches.filter((each) => !leavesOf(each).includes(node));
      const winner = race.branches[race.event.value?.key];
      const wasGranted = (branch) =>
        leavesOf(branch).some((leaf) => takes(leaf) && this.#everGranted.has(leaf.event));
      if (!rivals.includes(winner)) isUnsure ||= rivals.some(wasGranted);
      else if (node.keep || !wasGranted(winner)) return [isUnsure ? 0 : 1, 1];
      else {
        const isPlain = !winner.branches && isGranted(winner.event) && node.parent === race;
        return [0, isPlain && !isUnsure ? 0 : 1];
      }
    }
    return [isUnsure ? 0 : 1, 1];
  }

  /** It waits on all its choices, but is served only by those that it got. */
  #queuesOf(node, isServed = false) {
    const { op, event, needs } = node;
    const { resources, store, tank, cpu } = this.#world;
    if (!takes(node)) return [];
    let subjects = [op === "compute" ? cpu : /fill|draw/.test(op) ? tank : store];
    if (isRequest(node)) {
      subjects = isServed
        ? (event.requests ?? [event]).map(({ resource }) => resource)
        : needs.flat().map((where) => resources[where]);
    }
    const side = /^put|fill/.test(op) ? "puts" : "main";
    return [...new Set(subjects)].flatMap((each) => this.#ledgers.get(each)?.queues[side] ?? []);
  }

  /** Adds a stretch of time in which nothing changes. The amounts in use are checked elsewhere. */
  pass(duration) {
    const { claims, cpu, resources, toDo } = this.#world;
    const ledgers = [...this.#ledgers.values()];
    const queues = ledgers.flatMap(({ queues }) => Object.values(queues));
    for (const queue of queues) queue.now = 0;
    for (const node of this.#world.claims.values()) {
      if (node.event.state === "idle") { for (const queue of this.#queuesOf(node)) queue.now++; }
    }
    for (const queue of queues) queue.area += queue.now * duration;
    for (const [subject, ledger] of this.#ledgers) {
      const { count, size, level, capacity } = subject;
      let available = capacity;
      if (resources.includes(subject)) {
        const { busy, begun, available: left } = stateOf(this.#world, resources.indexOf(subject));
        available = Math.max(left, Math.min(busy, capacity - begun));
      }
      const inUse = subject === cpu ? Math.min(count, capacity) : count ?? size ?? level;
      ledger.inUse += inUse * duration;
      ledger.capacity += available * duration;
      ledger.down += (capacity - available) * duration;
    }
    const jobs = [...claims.values()].filter(({ op, event, job }) =>
      op === "compute" && isGranted(event) && !job.isOver
    );
    assert.equal(cpu.count, jobs.length);
    for (const { job } of jobs) job.left -= duration * Math.min(1, cpu.capacity / jobs.length);
    for (const mark of toDo) {
      const { state } = mark.event;
      assert.ok(state !== "processed" || Math.abs(mark.left) < 1e-9, "worked() fired too soon");
      assert.ok(state !== "idle" || mark.left > -1e-9, "worked() has yet to fire");
      if (state === "idle") mark.left -= resources[mark.where].count * duration;
      else toDo.delete(mark);
    }
  }

  compare() {
    const { now } = this.#world.env;
    for (const [{ name }, { watch, queues, inUse, capacity, down }] of this.#ledgers) {
      const near = (figure, value, exact) =>
        assert.ok(
          exact === null ? value === null : Math.abs(value - exact) < 1e-9,
          `${figure} of ${name} is ${value}, expected ${exact}`,
        );
      near("down", watch.down, down / now);
      near("inUse", watch.inUse, inUse / now);
      near("utilization", watch.utilization, capacity > 0 ? inUse / capacity : null);
      for (const { figures, waits: all, gaveUp, area, now: waiting } of Object.values(queues)) {
        // A grant that a lost race gave back served nobody.
        const waits = all.filter(({ event }) => isGranted(event)).map(({ wait }) => wait);
        near("queueLength", figures.queueLength, area / now);
        near("stillWaiting", figures.stillWaiting, waiting);
        near("served", figures.served, waits.length);
        const total = waits.reduce((sum, wait) => sum + wait, 0);
        near("wait", figures.wait.mean, waits.length > 0 ? total / waits.length : null);
        near("longest wait", figures.wait.max, waits.length > 0 ? Math.max(...waits) : null);
        near("gaveUp", figures.gaveUp, Math.min(Math.max(figures.gaveUp, gaveUp[0]), gaveUp[1]));
      }
    }
  }
}
