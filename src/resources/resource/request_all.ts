import { invalid } from "../../checks/arguments.ts";
import type { Event } from "../../kernel/event.ts";
import * as FLAGS from "../../kernel/flags.ts";
import { OTHER_ENVIRONMENT } from "../../kernel/misuse.ts";
import type { ClaimOptions } from "../claim.ts";
import { claimCall, defineKind } from "../kind.ts";
import { Site } from "../site.ts";
import { newQueue, Ticket } from "../ticket.ts";
import { type Pool, REQUEST } from "./pool.ts";
import type { JointRequest } from "./request.ts";
import { Resource } from "./resource.ts";
import { enqueue, hasTurn, noteDequeued, type Team } from "./turns.ts";

const { CANCELLED, PROCESSED, SCHEDULED } = FLAGS;

/** How many sets a resource remembers, so that they need not be checked and built again. */
const MOST_KNOWN_TEAMS = 8;

/**
 * Asks for one unit of each resource, granted when all are free at once. Until then it holds none
 * and blocks none, so it cannot deadlock. It evicts nobody.
 *
 * @example
 * ```ts
 * import { Environment, requestAll, Resource } from "@tickless/sim";
 *
 * const env = new Environment();
 * const [doctor, room] = [new Resource(env), new Resource(env)];
 * env.process(function* () {
 *   using both = requestAll([doctor, room], { priority: 1 });
 *   yield both;
 *   yield env.timeout(20);
 * });
 * env.run();
 * ```
 */
export function requestAll(resources: readonly Resource[], options?: ClaimOptions): JointRequest {
  const team = teamOf(resources);
  const { pools } = team;
  const claim = new Ticket<JointRequest>(JOINT, team.site, null).configure(options);
  team.site.engine.debugger?.noteRequest(claim);
  if (areFreeAndUnwanted(pools)) return claim.grant() as JointRequest;
  enqueue(team, claim);
  pools[0].site.settleNow();
  for (const { site } of pools) site.joined(claim);
  return claim as JointRequest;
}

function areFreeAndUnwanted(pools: readonly Pool[]): boolean {
  for (const pool of pools) if (pool.queueLength > 0 || !pool.hasFree(1)) return false;
  return true;
}

function teamOf(resources: readonly Resource[]): Team {
  if (!Array.isArray(resources) || resources.length === 0) {
    throw invalid("request all", "resources", resources, "an array of one resource or more");
  }
  const known = resources[0] instanceof Resource && poolOf(resources[0]).knownTeams;
  for (const team of known || []) if (isTeamOf(team, resources)) return team;

  const pools = resources.map(checkMember);
  const quietest = pools.reduce((a, b) => b.teams.length < a.teams.length ? b : a);
  const team = quietest.teams.find((each) => isTeamOf(each, resources)) ?? newTeam(pools);
  if (pools[0].knownTeams.unshift(team) > MOST_KNOWN_TEAMS) pools[0].knownTeams.pop();
  return team;
}

function poolOf(resource: Resource): Pool {
  return resource._site.keeper;
}

function isTeamOf({ pools }: Team, resources: readonly Resource[]): boolean {
  if (pools.length !== resources.length) return false;
  for (let i = 0; i < pools.length; i++) if (pools[i].site.facility !== resources[i]) return false;
  return true;
}

function checkMember(resource: Resource, index: number, all: readonly Resource[]): Pool {
  if (!(resource instanceof Resource)) {
    throw invalid("request all", `resource ${index}`, resource, "a Resource");
  }
  const why = resource._site.engine !== all[0]._site.engine
    ? OTHER_ENVIRONMENT
    : all.indexOf(resource) < index &&
      "it is listed twice; for several units, use request({ amount })";
  if (why) throw new Error(`Cannot request ${resource._site.quoted} with the others: ${why}`);
  return poolOf(resource);
}

function newTeam(pools: Pool[]): Team {
  const site = new Site(pools[0].site.engine, pools[0].site.facility);
  site.probe = (happening, claim) => {
    for (const pool of pools) pool.site.probe?.(happening, claim);
  };
  return site.keeper = { site, pools, queue: newQueue() } as never;
}

/** The requests of a joint claim, kept in its `taken`. One that gives up seldom needs any. */
function partsOf({ pools }: Team, claim: Ticket): Ticket[] {
  if (claim.taken !== null) return claim.taken as Ticket[];
  const parts = new Array<Ticket>(pools.length);
  for (let index = 0; index < pools.length; index++) {
    const part = parts[index] = new Ticket(PART, pools[index].site, claim);
    part._flags = claim._flags & CANCELLED;
    part.owner = claim.owner;
    part.rank = claim.rank;
    part.arrival = claim.arrival;
  }
  return claim.taken = parts;
}

const JOINT = defineKind<Team>({
  call: claimCall("requestAll"),
  role: "get",
  queue: ({ queue }) => queue,
  fits: hasTurn,
  take(team, claim) {
    const parts = partsOf(team, claim);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      team.pools[index].holders.seat(part);
      part._value = part;
      part._flags |= SCHEDULED | PROCESSED;
    }
    return claim;
  },
  giveBack: (team, claim) =>
    partsOf(team, claim).forEach((part, i) => team.pools[i].takeBack(part)),
  left(team, claim) {
    noteDequeued(team);
    for (const part of claim.taken as Ticket[] | null ?? []) part._flags |= CANCELLED;
  },
  holding: {
    parts: partsOf,
    release({ pools }, claim) {
      if (claim.isWaiting) claim.cancel();
      const parts = claim.taken as Ticket[] | null;
      let event!: Event<void>;
      for (let i = 0; i < pools.length; i++) {
        event = pools[i].release(parts === null ? null : parts[i]);
      }
      return event;
    },
    reprioritize(team, claim, priority) {
      if (claim.isWaiting) team.queue.remove(claim);
      claim.rank = priority;
      if (claim.isWaiting) team.queue.add(claim);
      partsOf(team, claim).forEach((part, index) => team.pools[index].reorder(part, priority));
    },
  },
  describe: ({ pools }) => `a unit each of ${pools.map(({ site }) => site.quoted).join(", ")}`,
  whyNever: ({ pools }) => pools.map((pool) => pool.whyNever(1)).find(Boolean),
});

/** One resource's share of a joint claim. It waits in no queue of its own. */
const PART = defineKind<Pool>({
  ...REQUEST,
  queue(): never {
    throw new Error("Cannot cancel a part of a requestAll: cancel or release the whole");
  },
  holding: {
    release(pool, part) {
      if (part.isWaiting) (part.asked as Ticket).cancel();
      return pool.release(part);
    },
    reprioritize(_, part, priority) {
      (part.asked as Ticket).priority = priority;
    },
  },
});
