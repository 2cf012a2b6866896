import { checkCount, checkFunction, checkOptions } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import type { Environment } from "../kernel/environment.ts";
import { Random } from "../random/random.ts";
import type { Claim } from "../resources/claim.ts";
import type { Facility } from "../resources/facility.ts";
import { findFault, type Visit } from "./facility_trial.ts";
import { shrink } from "./shrink.ts";

/** Options for {@linkcode checkFacility}. */
export interface CheckFacilityOptions<F extends Facility = Facility> {
  /** Chooses the claims. Default 1. */
  seed?: number;
  /** How many sequences to try, each longer than the last. Default 100. */
  runs?: number;
  /** Makes a change that is no claim, such as a breakdown. It is called now and then. */
  change?(facility: F, random: Random): void;
}

/**
 * Puts new facilities from `factory` through seeded random claims, races and interrupts. `claim`
 * makes one claim, of any kind. If a rule is wrong, this throws an error that lists the shortest
 * wrong sequence that it can find.
 *
 * @example
 * ```ts
 * import { Container } from "@tickless/sim";
 * import { checkFacility } from "@tickless/sim/testing";
 *
 * checkFacility((env) => new Container(env, { capacity: 10 }), (tank, random) => {
 *   const amount = random.integer({ min: 1, max: 6 })();
 *   return random.prng() < 0.5 ? tank.put(amount) : tank.get(amount);
 * });
 * ```
 */
export function checkFacility<F extends Facility>(
  factory: (env: Environment) => F,
  claim: (facility: F, random: Random) => Claim,
  options: CheckFacilityOptions<F> = {},
): void {
  const action = "check facility";
  checkFunction(action, "factory", factory);
  checkFunction(action, "claim", claim);
  checkOptions(action, options, ["seed", "runs", "change"]);
  const { seed = 1, runs = 100, change } = options;
  checkCount(action, "runs", runs);
  if (change !== undefined) checkFunction(action, "change", change);
  const random = new Random(seed);
  let grants = 0;
  const subject = { factory, claim, change, onGrant: () => void grants++ };
  const tryOut = (visits: Visit[]) => findFault(subject, visits);
  for (let run = 0; run < runs; run++) {
    // Every other run has no changes, as only then must the facility end as it began.
    const changes = change !== undefined && run % 2 === 1;
    const fault = tryOut(randomVisits(random, Math.min(2 + run, 200), changes));
    if (fault === undefined) continue;
    const { calls, problem } = shrink(fault, tryOut);
    throw new TicklessError(
      `The facility is wrong (seed ${seed}): ${problem}.\n  ${calls.join("\n  ")}`,
    );
  }
  if (grants > 0) return;
  throw new TicklessError(
    `Cannot ${action}: no claim was ever granted. See what fits allows, or give a change that lets one in`,
  );
}

function randomVisits(random: Random, length: number, changes: boolean): Visit[] {
  const below = (limit: number) => Math.floor(random.prng() * limit);
  const nextType = random.choice<Visit["type"]>({
    items: ["wait", "race", "interrupt", "lose", "change"],
    weights: [3, 2, 2, 3, changes ? 1 : 0],
  });
  // Whole times, so that much happens at once. Some runs are crowded, and some quiet.
  const [gap, stay] = [2 + below(3), 2 + below(20)];
  let time = 0;
  return Array.from({ length }, (_, index) => ({
    id: index + 1,
    type: nextType(),
    time: time += below(gap),
    patience: below(6),
    stay: below(stay),
    seed: below(2 ** 31),
  }));
}
