import type { Blocked } from "../kernel/blocked.ts";
import { isAhead, waitQueue } from "./claim.ts";
import type { OrderedQueue } from "./ordered_queue.ts";
import type { Request } from "./request.ts";
import type { JointRequest } from "./request_all.ts";
import type { Resource } from "./resource.ts";

/**
 * The claims of `requestAll` that wait for one set of resources. They all fit or none does, so a
 * try looks at the first of each such queue, however many wait.
 *
 * Invariant: it is in the `_jointQueues` of each of its resources while it has a claim.
 */
export class JointQueue {
  readonly waiting: OrderedQueue<JointRequest> = waitQueue();

  private constructor(readonly resources: readonly Resource[]) {}

  static join(resources: readonly Resource[], claim: JointRequest): JointQueue {
    const quietest = resources.reduce((a, b) =>
      b._jointQueues.length < a._jointQueues.length ? b : a
    );
    let queue = quietest._jointQueues.find((other) =>
      other.resources.length === resources.length &&
      resources.every((resource) => other.resources.includes(resource))
    );
    if (queue === undefined) {
      queue = new JointQueue(resources);
      for (const resource of resources) resource._jointQueues.push(queue);
    }
    queue.waiting.add(claim);
    for (const resource of resources) resource._jointsWaiting++;
    return queue;
  }

  leave(claim: JointRequest): void {
    this.waiting.remove(claim);
    for (const resource of this.resources) resource._jointsWaiting--;
    if (this.waiting.size > 0) return;
    for (const resource of this.resources) {
      resource._jointQueues.splice(resource._jointQueues.indexOf(this), 1);
    }
  }

  /** The resources that keep `claim` waiting: full, or with a request ahead of it. */
  inTheWayOf(claim: JointRequest): Resource[] {
    return this.resources.filter((resource) => isInTheWay(resource, claim));
  }

  /** The waits that `resource` is in the way of. */
  waitsOn(resource: Resource): Omit<Blocked, "process" | "holders">[] {
    return this.waiting.toArray()
      .filter((claim) => {
        const inTheWay = this.inTheWayOf(claim);
        return inTheWay.length > 0 ? inTheWay.includes(resource) : resource === this.resources[0];
      })
      .map((claim) => ({ claim, resource, since: claim._since, reason: claim._whyNever() }));
  }
}

function isInTheWay(resource: Resource, claim: JointRequest): boolean {
  const head = resource._queue.first;
  return !resource._hasFree(1) || (head !== null && isAhead(head, claim));
}

/** Grants all that fits on a resource that has joint claims waiting, in order. */
export function grantInTurn(resource: Resource): void {
  for (let claim = firstThatFits(resource); claim !== null; claim = firstThatFits(resource)) {
    // A claim that needs other resources too must not overtake one that could be served there.
    for (let rival: Fitting | null = claim; rival !== null; rival = rivalOf(claim)) claim = rival;
    for (const other of resourcesOf(claim)) {
      if (other !== resource) resource._environment._unsettle(other);
    }
    if ("requests" in claim) claim._serve();
    else claim._facility._serve(claim);
  }
}

type Fitting = Request | JointRequest;

function firstThatFits(resource: Resource): Fitting | null {
  const head = resource._queue.first;
  let first: Fitting | null = head !== null && resource._canServe(head) ? head : null;
  if (!resource._hasFree(1)) return first;
  for (const { waiting, resources } of resource._jointQueues) {
    const claim = waiting.first!;
    if (first !== null && isAhead(first, claim)) continue;
    if (!resources.some((other) => isInTheWay(other, claim))) first = claim;
  }
  return first;
}

function rivalOf(claim: Fitting): Fitting | null {
  for (const resource of resourcesOf(claim)) {
    const first = firstThatFits(resource);
    if (first !== null && isAhead(first, claim)) return first;
  }
  return null;
}

function resourcesOf(claim: Fitting): readonly Resource[] {
  return "requests" in claim ? claim._queue.resources : [claim._facility];
}
