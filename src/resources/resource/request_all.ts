import { checkOptions, invalid } from "../../checks/arguments.ts";
import { OTHER_ENVIRONMENT } from "../../kernel/misuse.ts";
import type { ClaimOptions } from "../claim.ts";
import { Ticket } from "../ticket.ts";
import * as joints from "./joint.ts";
import { JointTeam } from "./joint.ts";
import type { Pool } from "./pool.ts";
import type { JointRequest, Request } from "./request.ts";
import { Resource } from "./resource.ts";
import { Need } from "./team.ts";

const { JOINT } = joints;
const ResourceClass = Resource;
const TicketClass = Ticket;

type Listed = readonly (Resource | readonly Resource[])[];

/** How many teams a resource remembers, so that they need not be checked and built again. */
const MOST_KNOWN = 32;
/** A team of more resources than this is worth making resident, and a resource can bear so many. */
const [LARGE, MOST_RESIDENTS] = [8, 128];

/**
 * Asks for one unit of each resource, granted when all are free at once. Until then it holds none
 * and blocks none, so it cannot deadlock. It evicts nobody. An inner array means any one of those.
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
export function requestAll(
  resources: readonly (Resource | readonly Resource[])[],
  options?: ClaimOptions,
): JointRequest {
  const team = teamOf("request all", resources);
  return team.join(new TicketClass(JOINT, team.site, null).configure(options)) as JointRequest;
}

/**
 * Asks for one unit of the first of the resources that can give it, now or later. The request's
 * `resource` says which. It evicts nobody.
 *
 * @example
 * ```ts
 * import { Environment, requestAny, Resource } from "@tickless/sim";
 *
 * const env = new Environment();
 * const [nurse, doctor] = ["nurse", "doctor"].map((name) => new Resource(env, { name }));
 * env.process(function* () {
 *   using either = requestAny([nurse, doctor]);
 *   yield either;
 *   console.log(either.resource.name); // "nurse"
 * });
 * env.run();
 * ```
 */
export function requestAny(resources: readonly Resource[], options?: ClaimOptions): Request {
  const action = "request any";
  if (!Array.isArray(resources)) throw invalid(action, "resources", resources, AN_ARRAY);
  if (options !== undefined) checkOptions(action, options, JOINT.call.options);
  if (typeof (options?.keep ?? false) !== "boolean") {
    throw invalid(action, "keep", options!.keep, "true or false");
  }
  const team = teamOf(action, [resources]);
  return team.join(new TicketClass(JOINT, team.site, null).configure(options)) as Request;
}

const AN_ARRAY = "an array of one resource or more";

function teamOf(action: string, listed: Listed): JointTeam {
  if (!Array.isArray(listed) || listed.length === 0) {
    throw invalid(action, "resources", listed, AN_ARRAY);
  }
  const first = Array.isArray(listed[0]) ? listed[0][0] : listed[0];
  const pool = first instanceof ResourceClass ? poolOf(first) : undefined;
  const known = pool && (find(pool.knownTeams, listed) ?? find(pool.residents, listed));
  if (known === undefined) return newTeam(action, listed);
  if (known.hasChoice && !known.isResident && isWorthMovingIn(known)) known.moveIn();
  return known;
}

function isWorthMovingIn({ pools }: JointTeam): boolean {
  return pools.length > LARGE && pools.every(({ residents }) => residents.length < MOST_RESIDENTS);
}

function find(teams: readonly unknown[], listed: Listed): JointTeam | undefined {
  for (let i = 0; i < teams.length; i++) {
    if (areSame((teams[i] as JointTeam).listed, listed)) return teams[i] as JointTeam;
  }
}

/** The user's arrays may have changed since the last call, so they are compared in full. */
function areSame(ours: readonly unknown[], theirs: readonly unknown[]): boolean {
  if (ours.length !== theirs.length) return false;
  for (let index = 0; index < ours.length; index++) {
    const a = ours[index];
    const b = theirs[index];
    if (a !== b && !(Array.isArray(a) && Array.isArray(b) && areSame(a, b))) return false;
  }
  return true;
}

function newTeam(action: string, listed: Listed): JointTeam {
  const single = new Set<Resource>();
  let engine: unknown;
  const check = (resource: Resource, place: string, seen: Set<Resource>) => {
    if (!(resource instanceof ResourceClass)) {
      throw invalid(action, `resource ${place}`, resource, "a Resource");
    }
    const why = resource._site.engine !== (engine ??= resource._site.engine)
      ? OTHER_ENVIRONMENT
      : seen.has(resource) && "it is listed twice; for several units, use request({ amount })";
    if (why) throw new Error(`Cannot request ${resource._site.quoted} with the others: ${why}`);
    seen.add(resource);
    return poolOf(resource);
  };
  const needs = Array.from(listed, (entry, index) => {
    if (!Array.isArray(entry)) return new Need([check(entry as Resource, `${index}`, single)]);
    if (entry.length === 0) {
      throw invalid(action, "the number of choices", 0, "one resource or more");
    }
    const seen = new Set<Resource>();
    const within = listed.length > 1 ? ` of choice ${index}` : "";
    return new Need(Array.from(entry, (each, at) => check(each, `${at}${within}`, seen)));
  });
  const quietest = needs.map(({ pools }) => pools[0])
    .reduce((a, b) => b.teams.length < a.teams.length ? b : a);
  const team = find(quietest.teams, listed) ??
    new JointTeam(needs, listed.map((entry) => Array.isArray(entry) ? [...entry] : entry));
  const { knownTeams } = team.pools[0];
  if (knownTeams.unshift(team) > MOST_KNOWN) knownTeams.pop();
  return team;
}

function poolOf(resource: Resource): Pool {
  return resource._site.keeper;
}
