import { checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { OTHER_ENVIRONMENT } from "../../kernel/misuse.ts";
import type { ClaimOptions } from "../claim.ts";
import { JOINT, JointCore } from "./joint.ts";
import type { UnitPool } from "./unit_pool.ts";
import type { JointRequest, Request } from "./request.ts";
import { Resource } from "./resource.ts";
import { Demand } from "./resource_set.ts";

type Listed = readonly (Resource | readonly Resource[])[];

/** How many sets a resource remembers, so that they need not be checked and built again. */
const MOST_KNOWN = 32;
/** A set of more resources than this is indexed, up to so many for each resource. */
const [LARGE, MOST_INDEXED] = [8, 128];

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
  return setOf("request all", resources).claim(options) as JointRequest;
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
  if (options !== undefined) checkOptions(action, options, JOINT.method.options);
  if (typeof (options?.keep ?? false) !== "boolean") {
    throw invalid(action, "keep", options!.keep, "true or false");
  }
  return setOf(action, [resources]).claim(options) as Request;
}

const AN_ARRAY = "an array of one resource or more";

function setOf(action: string, listed: Listed): JointCore {
  if (!Array.isArray(listed) || listed.length === 0) {
    throw invalid(action, "resources", listed, AN_ARRAY);
  }
  const first = Array.isArray(listed[0]) ? listed[0][0] : listed[0];
  const pool = first instanceof Resource ? poolOf(first) : undefined;
  const known = pool && (find(pool.recentSets, listed) ?? find(pool.indexedSets, listed));
  if (known === undefined) return newSet(action, listed);
  if (known.hasAlternatives && !known.isIndexed && isWorthIndexing(known)) known.index();
  return known;
}

function isWorthIndexing({ pools }: JointCore): boolean {
  return pools.length > LARGE &&
    pools.every(({ indexedSets }) => indexedSets.length < MOST_INDEXED);
}

function find(sets: readonly unknown[], listed: Listed): JointCore | undefined {
  for (let i = 0; i < sets.length; i++) {
    if (areSame((sets[i] as JointCore).listed, listed)) return sets[i] as JointCore;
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

function newSet(action: string, listed: Listed): JointCore {
  const single = new Set<Resource>();
  let engine: unknown;
  const check = (resource: Resource, place: string, seen: Set<Resource>) => {
    if (!(resource instanceof Resource)) {
      throw invalid(action, `resource ${place}`, resource, "a Resource");
    }
    const why = resource._monitor.engine !== (engine ??= resource._monitor.engine)
      ? OTHER_ENVIRONMENT
      : seen.has(resource) && "it is listed twice; for several units, use request({ amount })";
    if (why) {
      throw new TicklessError(`Cannot request ${resource._monitor.quoted} with the others: ${why}`);
    }
    seen.add(resource);
    return poolOf(resource);
  };
  const demands = Array.from(listed, (entry, index) => {
    if (!Array.isArray(entry)) return new Demand([check(entry as Resource, `${index}`, single)]);
    if (entry.length === 0) {
      throw invalid(action, "the number of choices", 0, "one resource or more");
    }
    const seen = new Set<Resource>();
    const within = listed.length > 1 ? ` of choice ${index}` : "";
    return new Demand(Array.from(entry, (each, at) => check(each, `${at}${within}`, seen)));
  });
  const quietest = demands.map(({ pools }) => pools[0])
    .reduce((a, b) => b.sets.length < a.sets.length ? b : a);
  const set = find(quietest.sets, listed) ??
    new JointCore(demands, listed.map((entry) => Array.isArray(entry) ? [...entry] : entry));
  const { recentSets } = set.pools[0];
  if (recentSets.unshift(set) > MOST_KNOWN) recentSets.pop();
  return set;
}

function poolOf(resource: Resource): UnitPool {
  return resource._monitor.core as UnitPool;
}
