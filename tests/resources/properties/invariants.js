// What must hold of a world whenever an instant ends, and at each grant.
import assert from "node:assert/strict";
import { CREW_HOURS, isGranted, isRequest } from "./world.js";

const isAhead = (a, b) => (a.priority - b.priority || a.arrival - b.arrival) < 0;
const waitingIn = (world) =>
  [...world.claims.values()].filter(({ event }) => event.state === "idle");
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0);

/** The queue in which a claim keeps others waiting, if it does. */
function queueOf({ op, where, divisor }) {
  if (op === "request") return where;
  if (op === "batch" || (op === "get" && !divisor)) return "get";
  return /put|fill|draw|compute/.test(op) ? op : null;
}

/** Who holds a resource, and what that leaves, from the claims alone. */
export function stateOf(world, where) {
  const resource = world.resources[where];
  const nodes = [...world.claims.values()];
  const held = nodes.filter(isRequest).flatMap((node) =>
    (node.event.requests ?? [node.event])
      .filter((request) => request.resource === resource && request.unit !== undefined)
      .map((request) => ({ node, request }))
  );
  const changedAt = world.overtimeOn === where ? world.env.now - world.env.now % CREW_HOURS : 0;
  const crew = held.filter(({ node }) =>
    (world.grantTimes.get(node.event) ?? Infinity) >= changedAt
  );
  const outages = nodes.filter((node) =>
    node.op === "outage" && node.where === where && node.event.state !== "cancelled" && !node.isOver
  );
  const outOf = (some) => sum(some.map(({ amount = Infinity }) => amount));
  const [busy, available] = [
    sum(crew.map(({ request }) => request.amount)),
    Math.max(resource.capacity - outOf(outages), 0),
  ];
  const begun = outOf(outages.filter(({ event }) => isGranted(event)));
  return { resource, held, crew, busy, available, begun, free: available - busy };
}

export function checkTurn(world, claim) {
  const mine = world.claims.get(claim);
  if (mine === undefined) return;
  const ahead = waitingIn(world).filter((other) => other !== mine && isAhead(other, mine));
  const given = isRequest(mine)
    ? (claim.requests ?? [claim]).map(({ resource }) => world.resources.indexOf(resource))
    : [queueOf(mine)];
  for (const other of ahead) {
    assert.ok(queueOf(other) === null || !given.includes(queueOf(other)), "a claim was overtaken");
    // A request may evict where a requestAny may not.
    const couldUse = (where) =>
      other.needs[0].includes(where) && !world.resources[where].preemptive;
    assert.ok(other.op !== "requestAny" || !given.some(couldUse), "a requestAny was overtaken");
  }
  if (mine.op !== "requestAny") return;
  for (const where of mine.needs[0].slice(0, mine.needs[0].indexOf(given[0]))) {
    // A claim whose own call sets off this grant is not in the books yet.
    if (world.beingMade?.needs?.flat().includes(where)) continue;
    if (world.resources[where].waiting.some((other) => !world.claims.has(other))) continue;
    const isBehind = ahead.some((other) => queueOf(other) === where);
    assert.ok(isBehind || stateOf(world, where).free < 1, "an earlier choice was passed over");
  }
}

/** Returns the state of each resource, and the tenths in the tank. */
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
  assert.ok(store.size <= world.most.shelves);
  assert.ok(books.tenths >= 0 && books.tenths <= world.most.tenths);
  if (books.tenths === 0) assert.equal(tank.level, 0);
  else assert.ok(Math.abs(tank.level - books.tenths / 10) < 1e-12);
  for (const { event } of world.settled) assert.notEqual(event.state, "cancelled", "undone late");
  for (const { owner } of waitingIn(world)) assert.ok(owner.isAlive, "a claim was left behind");

  const states = resources.map((_, where) => stateOf(world, where));
  states.forEach(({ resource, held, busy, available, begun }, where) => {
    const requests = held.map(({ request }) => request);
    assert.ok(held.every(({ node }) => node.owner.isAlive), "a unit was lost");
    assert.equal(resource.count, sum(requests.map(({ amount }) => amount)));
    assert.equal(resource.holders.length, requests.length);
    assert.equal(new Set(requests.map(({ unit }) => unit)).size, requests.length);
    assert.equal(resource.available, available);
    assert.ok(!resource.preemptive || busy <= Math.max(resource.capacity - begun, 0));
    const waiting = waitingIn(world).filter((node) => node.needs?.flat().includes(where))
      .sort((a, b) => isAhead(a, b) ? -1 : 1);
    assert.equal(resource.queueLength, waiting.length);
    assert.ok(resource.waiting.every((claim, index) => claim === waiting[index].event));
  });
  return { states, tenths: books.tenths };
}

export function checkNothingFits(world, { states, tenths }) {
  const { store, tank, cpu } = world;
  const waiting = waitingIn(world);
  for (const node of waiting) {
    const { op, where, amount, divisor } = node;
    const behind = (queue) =>
      waiting.some((each) => queueOf(each) === queue && isAhead(each, node));
    if (queueOf(node) !== null && behind(queueOf(node))) continue;
    const evictable = ({ resource, crew }) =>
      crew.filter(({ node: holder, request }) =>
        resource.preemptive && node.preempt && request.priority > node.priority &&
        holder.owner !== node.owner
      ).map(({ request }) => request.amount);
    const canMeet = ([need, ...rest], used = []) =>
      need === undefined ||
      need.some((each) =>
        states[each].free > used.filter((other) => other === each).length && !behind(each) &&
        canMeet(rest, [...used, each])
      );
    const fits = {
      request: () => amount <= states[where].free + sum(evictable(states[where])),
      requestAll: () => canMeet(node.needs),
      requestAny: () => canMeet(node.needs),
      outage: ({ resource, held, busy, begun } = states[where]) =>
        amount ? busy <= Math.max(resource.capacity - begun - amount, 0) : held.length === 0,
      put: () => store.size < store.capacity,
      get: () => store.items.some((item) => item % (divisor || 1) === 0),
      batch: () => store.size >= (node.maxWait === 0 ? 1 : node.size),
      fill: () => tenths + amount <= Math.round(10 * tank.capacity),
      draw: () => tenths >= amount,
      compute: () => cpu.count < cpu.limit,
      until: () => world.flag.value,
      gate: () => false,
    };
    assert.ok(!fits[op](), `a ${op} that fits is left waiting`);
  }
}
