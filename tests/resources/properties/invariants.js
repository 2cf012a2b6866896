// What must hold of a world whenever an instant ends, and at each grant.
import assert from "node:assert/strict";
import { isGranted, isRequest, SHELVES, TENTHS } from "./world.js";

const isAhead = (a, b) => (a.priority - b.priority || a.arrival - b.arrival) < 0;
const waitingIn = (world) =>
  [...world.claims.values()].filter(({ event }) => event.state === "idle");

/** The queue in which a claim keeps others waiting, if it does. */
function queueOf({ op, where, divisor }) {
  if (op === "request") return where;
  return op === "batch" ? "get" : /requestAll|until|gate/.test(op) || divisor ? null : op;
}

export function checkTurn(world, claim) {
  const mine = world.claims.get(claim);
  if (mine === undefined) return;
  const queues = mine.op === "requestAll" ? [mine.where, (mine.where + 1) % 3] : [queueOf(mine)];
  for (const other of waitingIn(world)) {
    const rival = queueOf(other) !== null && queues.includes(queueOf(other));
    assert.ok(!rival || !isAhead(other, mine), "a claim was overtaken");
  }
}

/** Returns what each resource's holders hold, and the tenths in the tank. */
export function checkConserved(world) {
  const { store, tank, resources, claims } = world;
  // An operator that is still undecided holds grants that its process has yet to be told of.
  const books = structuredClone(world.books);
  for (const { op, event, item, amount, isBooked } of claims.values()) {
    if (isBooked || !isGranted(event)) continue;
    if (op === "put") books.put.push(item);
    else if (op === "get" || op === "batch") books.taken.push(...[event.value].flat());
    else if (op === "fill" || op === "draw") books.tenths += op === "fill" ? amount : -amount;
  }
  assert.deepEqual([...books.taken, ...store.items].sort(), books.put.sort());
  assert.ok(store.size <= SHELVES && books.tenths >= 0 && books.tenths <= TENTHS);
  if (books.tenths % TENTHS === 0) assert.equal(tank.level, books.tenths / 10);
  else assert.ok(Math.abs(tank.level - books.tenths / 10) < 1e-12);
  for (const { event } of world.settled) assert.notEqual(event.state, "cancelled", "undone late");
  for (const { owner } of waitingIn(world)) assert.ok(owner.isAlive, "a claim was left behind");

  const held = resources.map(() => []);
  for (const { event, where, owner } of [...claims.values()].filter(isRequest)) {
    (event.requests ?? [event]).forEach((request, i) => {
      if (request.unit === undefined) return;
      assert.ok(owner.isAlive, "a unit was lost");
      held[(where + i) % 3].push({ owner, request });
    });
  }
  resources.forEach((resource, where) => {
    const requests = held[where].map(({ request }) => request);
    assert.equal(resource.count, requests.reduce((sum, { amount }) => sum + amount, 0));
    assert.equal(new Set(requests.map(({ unit }) => unit)).size, requests.length);
    assert.ok(!resource.preemptive || resource.count <= resource.capacity);
  });
  return { held, tenths: books.tenths };
}

export function checkNothingFits(world, { held, tenths }) {
  const { store, resources } = world;
  const waiting = waitingIn(world);
  const free = (resource) => resource.capacity - resource.count;
  for (const node of waiting) {
    const { op, where, amount, divisor } = node;
    const behind = (queue) =>
      waiting.some((each) => queueOf(each) === queue && isAhead(each, node));
    if (queueOf(node) !== null && behind(queueOf(node))) continue;
    const evictable = () =>
      held[where].filter(({ owner, request }) =>
        resources[where].preemptive && node.preempt && request.priority > node.priority &&
        owner !== node.owner
      ).reduce((sum, { request }) => sum + request.amount, 0);
    const fits = {
      request: () => amount <= free(resources[where]) + evictable(),
      requestAll: () =>
        world.pairAt(where).every((each) => free(each) > 0 && !behind(resources.indexOf(each))),
      put: () => store.size < SHELVES,
      get: () => store.items.some((item) => item % (divisor || 1) === 0),
      batch: () => store.size >= (node.maxWait === 0 ? 1 : node.size),
      fill: () => tenths + amount <= TENTHS,
      draw: () => tenths >= amount,
      until: () => world.flag.value,
      gate: () => false,
    };
    assert.ok(!fits[op](), `a ${op} that fits is left waiting`);
  }
}
