// What the audits of all replications come to.

import { abridge, show } from "../../checks/text.ts";
import type { Audited } from "../shared/task.ts";
import type { BareWarning } from "../shared/warning.ts";

/** Mistakes that make the replications alike, or the model fade away. Neither is a warm-up. */
export function mistakesOfChance(audits: Audited[]): BareWarning[] {
  const warnings: BareWarning[] = [];
  if (audits.some(({ tookTimesForGaps }) => tookTimesForGaps)) {
    warnings.push({
      kind: "debug",
      message: "The model waits for the times that arrivalTimes gives as if they were gaps, so " +
        "its arrivals thin out. Write env.timeout(next() - env.now).",
    });
  }
  const fixed = audits[1] &&
    audits[0].ownSeeds.find((key) => audits.every(({ ownSeeds }) => ownSeeds.includes(key)));
  if (fixed !== undefined) {
    const [seed] = fixed.split("\0");
    warnings.push({
      kind: "stream",
      message: `The model draws from new Random(${String(+seed) === seed ? seed : show(seed)}), ` +
        "which gives the same numbers in every replication, so the intervals leave out their " +
        'chance. Use the random that setup is given, as in random.stream("service").',
    });
  }
  return warnings;
}

export function erasures(audits: Audited[]): BareWarning[] {
  const metrics = [...new Set(audits.flatMap(({ erased }) => erased))];
  if (metrics.length === 0) return [];
  return [{
    kind: "missing",
    metrics,
    message: `What setup adds to ${abridge(metrics, 5, show).join(", ")} is erased when the ` +
      "warm-up ends. Work a fixed amount into a stats.metric, or add it after the warm-up.",
  }];
}
