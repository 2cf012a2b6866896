import { abridge, show } from "../checks/text.ts";
import { Combination } from "./combination.ts";
import type { Environment } from "./environment.ts";
import type { Event } from "./event.ts";
import { Process } from "./process.ts";
import { waitersOf } from "./waiters.ts";

/** A process that waits on a claim. One that waits on several has an entry for each. */
export interface Blocked {
  /** Who waits. */
  process: Process;
  /** The request, put, get or wait. */
  claim: Event;
  /** What it was made on. */
  resource: { readonly name: string };
  /** When the claim was made. */
  since: number;
  /** The processes that hold the units in its way, ended ones too. */
  holders: Process[];
  /** Why the claim can never be met as things stand, if it cannot. */
  reason: string | undefined;
}

/** @internal A claim's wait on one resource. */
export interface Wait extends Omit<Blocked, "process"> {
  /** If any one of several resources would do: the waits on them all. */
  choices?: Wait[];
}

/** @internal What `env.blocked()` asks of whatever takes claims. */
export interface WaitSource {
  isRegistered: boolean;
  hasWaiters(): boolean;
  /** `owners` keeps the holders of each resource, so that all waits on it share one array. */
  waits(owners: Map<unknown, Process[]>): Wait[];
}

/** Thrown by `run()` when it runs dry while processes wait, in a cycle, for each other's units. */
export class DeadlockError extends Error {
  /** Always `"DeadlockError"`. */
  override name = "DeadlockError";
  /** The waits that form the cycle, in order. */
  declare readonly cycle: readonly Blocked[];

  /** @ignore @internal */
  constructor(now: number, cycle: Blocked[], all: Blocked[]) {
    const inCycle = new Set(cycle);
    const others = all.filter((wait) => !inCycle.has(wait));
    super(
      `Deadlock at time ${now}: these processes wait for each other. ${cureFor(cycle)}` +
        describeBlocked(cycle) +
        (others.length > 0 ? `\nAlso waiting:${describeBlocked(others)}` : ""),
    );
    // Not enumerable, or printing the error would print the whole model.
    Object.defineProperty(this, "cycle", { value: cycle });
  }
}

/** @internal */
export function cureFor(cycle: readonly Blocked[]): string {
  return cycle.every(({ resource }) => resource === cycle[0].resource)
    ? `Ask for all that is needed of ${show(cycle[0].resource.name)} at once, or release it first`
    : "Request the resources in one order, or together with requestAll()";
}

/** @internal The facilities that have waiters. Others are dropped now and then, to be collected. */
export class WaitRegistry {
  #sources: WaitSource[] = [];
  #pruneAt = 64;

  add(source: WaitSource): void {
    if (this.#sources.length >= this.#pruneAt) {
      this.#sources = this.#sources.filter((other) => other.isRegistered = other.hasWaiters());
      this.#pruneAt = 64 + 2 * this.#sources.length;
    }
    source.isRegistered = true;
    this.#sources.push(source);
  }

  waits(): Wait[] {
    const owners = new Map<unknown, Process[]>();
    return this.#sources.flatMap((source) => source.waits(owners));
  }

  blocked(): (Blocked & Wait)[] {
    return this.waits()
      .flatMap((wait) => processesWaitingOn(wait.claim).map((process) => ({ process, ...wait })))
      .sort((a, b) => a.since - b.since);
  }
}

/** @internal */
export function findDeadlock(env: Environment): DeadlockError | undefined {
  const all = env._engine.waitRegistry.blocked();
  const cycle = cycleAmong(withNoWayOut(all));
  return cycle && new DeadlockError(env.now, cycle, all);
}

/** Leaves out each wait that has a choice whose holders are not themselves stuck behind others. */
function withNoWayOut(all: (Blocked & Wait)[]): Blocked[] {
  if (!all.some(({ choices }) => choices)) return all;
  for (let waits = all;;) {
    const stuck = new Set(waits.map(({ process }) => process));
    const verdicts = new Map<unknown, boolean>();
    const once = (key: unknown, judge: () => boolean) =>
      verdicts.get(key) ?? verdicts.set(key, judge()).get(key)!;
    const isHeld = ({ holders }: Wait) =>
      once(holders, () => holders.some((each) => stuck.has(each)));
    // A choice with no holders has no units either.
    const isShut = (choice: Wait) => choice.holders.length === 0 || isHeld(choice);
    const left = waits.filter((wait) =>
      wait.choices ? once(wait.choices, () => wait.choices!.every(isShut)) : isHeld(wait)
    );
    if (left.length === waits.length) return left;
    waits = left;
  }
}

/** @internal The waits of one cycle. `helpers` has the processes that each process waits for. */
export function cycleAmong(
  all: Blocked[],
  helpers: ReadonlyMap<Process, Process[]> = new Map(),
): Blocked[] | undefined {
  // The waits on one resource share one array of holders, which is a node of its own here: the
  // search then takes linear time.
  const edges = new Map<unknown, unknown[]>([...helpers].map(([key, each]) => [key, [...each]]));
  for (const wait of all) {
    if (wait.holders.length === 0) continue;
    if (!edges.has(wait.process)) edges.set(wait.process, []);
    edges.get(wait.process)!.push(wait);
    edges.set(wait, [wait.holders]).set(wait.holders, wait.holders);
  }
  const waits = new Set<unknown>(all);
  return findCycle(edges)?.filter((node) => waits.has(node)) as Blocked[] | undefined;
}

/** @internal The processes that wait for `event`, directly or through operators. */
export function processesWaitingOn(event: Event): Process[] {
  const processes: Process[] = [];
  const events = new Set([event]);
  for (const each of events) {
    for (const waiter of waitersOf(each)) {
      if (waiter instanceof Process) processes.push(waiter);
      else if (waiter instanceof Combination) events.add(waiter.event);
    }
  }
  return processes;
}

/** Depth-first, without recursion. */
function findCycle(edges: Map<unknown, unknown[]>): unknown[] | undefined {
  const edgesTried = new Map<unknown, number>();
  const cleared = new Set<unknown>();
  for (const root of edges.keys()) {
    const path = cleared.has(root) ? [] : [root];
    while (path.length > 0) {
      const node = path.at(-1);
      const tried = edgesTried.get(node) ?? 0;
      edgesTried.set(node, tried + 1);
      const next = edges.get(node)?.[tried];
      if (next === undefined) cleared.add(path.pop());
      else if (!edgesTried.has(next)) path.push(next);
      else if (!cleared.has(next)) return path.slice(path.indexOf(next));
    }
  }
}

/** @internal A line for each wait, each after a line break. */
export function describeBlocked(waits: readonly Blocked[]): string {
  return describeWaits(waits, 20).map((line) => `\n  ${line}`).join("");
}

/** @internal */
export function describeWaits(waits: readonly Blocked[], most: number): string[] {
  return abridge(waits, most, ({ process, claim, resource, since, holders, reason }) => {
    const held = abridge(
      holders,
      5,
      (holder) => holder._describe() + (holder.isAlive ? "" : " (ended without releasing)"),
    );
    return `${process._describe()} has waited since ${since} for ${claim._describe()}` +
      (held.length > 0 ? `; ${show(resource.name)} is held by ${held.join(", ")}` : "") +
      (reason === undefined ? "" : `; ${reason}`);
  });
}
