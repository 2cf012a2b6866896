// Plays a model's scripts, and keeps books of what its processes were told.
import assert from "node:assert/strict";
import { Barrier, Container, Environment, Interrupt, Processor } from "@tickless/sim";
import { requestAll, requestAny, Resource, State, Store } from "@tickless/sim";

export const CREW_HOURS = 3;
/** Resources with no units, which make a choice wide enough for its team to become resident. */
const ABSENT = [3, 4, 5, 6, 7, 8, 9];
/** The needs of a joint claim, by their distance from its `where`. */
const SHAPES = {
  pair: [[0], [1]],
  choice: [[0], [1, 2]],
  overlap: [[0, 1], [0, 2]],
  two: [[0, 1]],
  wide: [[0, 1]],
};
export const isGranted = ({ state }) => state === "scheduled" || state === "processed";
export const leavesOf = (node) => node.branches?.flatMap(leavesOf) ?? [node];
export const above = (node) => node.parent ? [node.parent, ...above(node.parent)] : [];
export const isRequest = ({ op }) => op.startsWith("request");

const holds = (node) => isRequest(node) || node.op === "outage";

export class World {
  /** Every claim, as a node of its tree: its spec, its `event`, and how it came to be. */
  claims = new Map();
  /** A grant that nobody got, or one that was taken back later, makes these wrong. */
  books = { put: [], taken: [], tenths: 0 };
  /** Timeouts and claims that their process has done with, each with its state then. */
  settled = [];
  grantTimes = new Map();
  /** Each `worked()` and each job on the processor, with the work that it still has to do. */
  toDo = new Set();
  most = { shelves: 3, tenths: 7 };
  operations = 0;
  /** Called when a claim is granted, and wherever a process is about to change what it was told. */
  onGrant = () => {};
  onTurn = () => {};
  #items = 0;
  #jobs = new Map();

  constructor({ preemptive, shifts, overtime, order, alarms, scripts }) {
    const env = this.env = new Environment({ observer: (record) => this.#observe(record) });
    this.resources = preemptive.map((flag) => new Resource(env, { capacity: 2, preemptive: flag }));
    this.resources.push(...ABSENT.map(() => new Resource(env, { capacity: 0 })));
    this.cpu = new Processor(env, { capacity: 1.5, limit: 3 });
    if (overtime) {
      this.overtimeOn = 2;
      this.resources[2].follow([{ from: 0, capacity: 1 }], {
        period: CREW_HOURS,
        handover: "overtime",
      });
    }
    if (order === "sorted") order = (a, b) => a % 3 - b % 3;
    this.store = new Store(env, { capacity: this.most.shelves, order });
    this.tank = new Container(env, { capacity: this.most.tenths / 10 });
    [this.flag, this.gate] = [new State(env, false), new Barrier(env)];
    if (shifts) {
      this.resources[0].follow([{ from: 0, to: 3, capacity: 3 }], { period: 5 });
      this.resources[1].follow([{ from: 2.5, to: 1, capacity: 1 }], { period: 4 });
    }
    this.processes = scripts.map((script) => env.process(this.#follow(script)));
    for (const [halves, who] of alarms) {
      env.timeout(halves / 2).addCallback(() => this.processes[who]?.interrupt());
    }
  }

  /** The requests of `use` are made out of sight, so they are found here. */
  #observe({ type, claim, process }) {
    const job = this.#jobs.get(process);
    if (claim && job && !this.claims.has(claim)) {
      job.arrival ??= this.claims.size;
      this.claims.set(claim, { ...job, event: claim, job });
    }
    if (type !== "grant") return;
    this.grantTimes.set(claim, this.env.now);
    this.onGrant(claim);
  }

  *#follow(script) {
    for (const step of script) {
      try {
        yield* this.#perform(step);
      } catch (error) {
        if (!(error instanceof Interrupt)) throw error;
      }
    }
  }

  *#perform(step) {
    const { op, n, where, priority, amount } = step;
    const { env, store, tank, books, resources } = this;
    const me = env.activeProcess;
    this.operations++;
    if (op === "await") yield* this.#await(step);
    else if (op === "use" || op === "compute") {
      const since = env.now - (step.waited ?? 0);
      const job = { op, priority, since, owner: me, left: step.hold };
      this.#jobs.set(me, job);
      try {
        if (op === "use") {
          Object.assign(job, { op: "request", where, needs: [[where]], amount, preempt: true });
          yield* resources[where].use(step.hold, { priority, amount, since });
        } else {
          yield* this.cpu.use(step.hold, { priority });
          assert.ok(Math.abs(job.left) < 1e-9, "a job on the processor ended at the wrong time");
        }
      } finally {
        this.#jobs.delete(me);
        job.isOver = true;
      }
    } else if (op === "wait") yield env.timeout(n / 2);
    else if (op === "capacity") resources[where].capacity = n;
    else if (op === "shelves") this.most.shelves = Math.max(this.most.shelves, store.capacity = n);
    else if (op === "tenths") {
      tank.capacity = (2 * n + 1) / 10;
      this.most.tenths = Math.max(this.most.tenths, 2 * n + 1);
    } else if (op === "tryFill") books.tenths += tank.tryPut(n / 10) ? n : 0;
    else if (op === "tryDraw") books.tenths -= tank.tryGet(n / 10) ? n : 0;
    else if (op === "tryPut") {
      const item = this.#items++;
      if (store.tryPut(item)) books.put.push(item);
    } else if (op === "tryGet") books.taken.push(...Object.values(store.tryGet() ?? {}));
    else if (op === "tryRequest") {
      const request = resources[n % 3].tryRequest();
      if (request) this.#note({ op: "request", needs: [[n % 3]], priority: 0, amount: 1 }, request);
      request?.release();
    } else if (op === "interrupt" && this.processes[n] !== me) this.processes[n]?.interrupt();
    else if (op === "signal") n === 0 ? this.gate.release() : this.flag.set(n > 1);
    else if (op === "reprioritize") {
      const node = [...this.claims.values()].findLast((each) => isRequest(each) && !each.job);
      if (node) node.event.priority = node.priority = n;
    }
  }

  *#await({ tree, hold, again }) {
    const root = { ...tree };
    const told = new Set();
    let [fault, isInterrupted] = [undefined, false];
    try {
      this.#build(root);
      let value;
      try {
        value = yield root.event;
      } catch (error) {
        this.onTurn();
        if (!(again && error instanceof Interrupt)) throw error;
        isInterrupted = true;
        value = yield root.event;
      }
      this.#read(root, value, told);
    } catch (error) {
      // A race refuses grants that it cannot undo, and what an interrupt withdrew is gone.
      if (error instanceof Interrupt) isInterrupted = true;
      else assert.match((fault = error).message, /cannot be undone|was cancelled/);
    }
    this.onTurn();
    const held = this.#tidy(root, told, fault !== undefined, isInterrupted);
    try {
      for (const { event } of held) {
        if (!again || !(event.amount > 1) || event.unit === undefined) continue;
        yield this.env.timeout(hold);
        event.release(1);
      }
      if (held.length > 0) yield this.env.timeout(hold);
    } finally {
      for (const node of held) {
        node.isOver = true;
        node.event[Symbol.dispose]();
      }
    }
  }

  #build(node) {
    const { env, store, tank, resources } = this;
    const { op, where, amount, divisor, priority, keep, preempt, size, maxWait } = node;
    this.operations++;
    if (node.branches) {
      const late = node.patience === undefined ? [] : [{ op: "timeout", delay: node.patience }];
      node.branches = [...node.branches, ...late].map((branch) => ({ ...branch, parent: node }));
      const events = node.branches.map((branch) => this.#build(branch));
      return node.event = env[op](op === "firstOf" ? { ...events } : events);
    }
    if (op === "timeout") return node.event = env.timeout(node.delay);
    if (op === "worked") {
      this.toDo.add(Object.assign(node, { left: node.delay }));
      return node.event = resources[where].worked(node.delay);
    }
    node.since = env.now - (node.waited ?? 0);
    const options = { priority, keep, since: node.since };
    if (isRequest(node)) {
      node.needs = (SHAPES[node.shape] ?? [[0]]).map((need) => need.map((at) => (where + at) % 3));
      if (node.shape === "wide") node.needs[0].splice(1, 0, ...ABSENT);
    }
    const listed = node.needs?.map((need) =>
      need.length === 1 ? resources[need[0]] : need.map((at) => resources[at])
    );
    node.item = this.#items++;
    // It takes effect within the call, where a grant to another claim may be checked.
    if (op === "outage") this.claims.set(node, Object.assign(node, { event: { state: "unborn" } }));
    this.beingMade = node;
    return this.#note(
      node,
      {
        request: () => resources[where].request({ ...options, amount, preempt }),
        requestAll: () => requestAll(listed, options),
        requestAny: () => requestAny(listed[0], options),
        outage: () => resources[where].outage({ amount, evict: node.evict }),
        put: () => store.put(node.item, options),
        get: () =>
          store.get({ ...options, filter: divisor ? (x) => x % divisor === 0 : undefined }),
        batch: () => store.getBatch({ ...options, size, maxWait }),
        fill: () => tank.put(amount / 10, options),
        draw: () => tank.get(amount / 10, options),
        until: () => this.flag.until((up) => up, options),
        gate: () => this.gate.wait(options),
      }[op](),
    );
  }

  #note(node, event) {
    this.beingMade = undefined;
    const { since = this.env.now } = node;
    const owner = this.env.activeProcess;
    this.claims.delete(node);
    this.claims.set(event, Object.assign(node, { event, since, owner, arrival: this.claims.size }));
    return event;
  }

  /** Finds the leaves that a value tells of. */
  #read(node, value, told) {
    const { op, branches } = node;
    if (op === "firstOf") this.#read(branches[value.key], value.value, told);
    else if (op === "allOf") branches.forEach((each, i) => this.#read(each, value[i], told));
    else if (op === "anyOf") {
      assert.ok(value.size > 0, "an anyOf gave nothing");
      for (const each of branches) {
        if (value.has(each.event)) this.#read(each, value.get(each.event), told);
      }
    } else {
      assert.ok(node.event.state === "processed" && node.event.value === value, "a false value");
      told.add(node);
    }
  }

  /** Stops what goes on under an `anyOf`, books each grant, and returns the requests that hold. */
  #tidy(root, told, hasFailed, isInterrupted) {
    const leaves = leavesOf(root).filter(({ event }) => event !== undefined);
    const goesOn = (node) =>
      hasFailed || above(node).some(({ op, event }) => op === "anyOf" && isGranted(event));
    for (const leaf of leaves.filter((each) => !/timeout|worked/.test(each.op) && !each.keep)) {
      const { state } = leaf.event;
      assert.ok(state !== "idle" || goesOn(leaf), "a claim still waits for nobody");
      const mayStay = hasFailed || above(leaf).some(({ op }) => op !== "firstOf") ||
        /until|gate/.test(leaf.op) || (isInterrupted && isRequest(leaf));
      assert.ok(!isGranted(leaf.event) || told.has(leaf) || mayStay, "a loser took effect");
    }
    const stopRaces = (node) => {
      if (node.op === "firstOf" && node.event?.state === "idle" && goesOn(node)) {
        node.event.cancel();
      }
      this.onTurn();
      node.branches?.forEach(stopRaces);
    };
    stopRaces(root);
    for (const { event } of leaves) if (event.state === "idle") event.cancel(), this.onTurn();

    const { books } = this;
    const granted = leaves.filter(({ event }) => isGranted(event));
    for (const { op, event, item, amount } of granted) {
      if (op === "put") books.put.push(item);
      else if (op === "get" || op === "batch") books.taken.push(...[event.value].flat());
      else if (op === "fill" || op === "draw") books.tenths += op === "fill" ? amount : -amount;
    }
    this.settled.push(...granted.filter((leaf) => !holds(leaf)));
    for (const leaf of leaves) leaf.isBooked = true;
    return granted.filter(holds);
  }
}
