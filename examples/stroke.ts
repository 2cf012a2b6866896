// Reproduces Table 2 of Monks, Worthington, Allen, Pitt, Stein and James, "A modelling tool for
// capacity planning in acute and community stroke services", BMC Health Services Research 16:530
// (2016), CC BY 4.0. The inputs are as given in the STARS project's reproduction, pydesrap_stroke.
import type { Level } from "@tickless/sim";
import { defineModel, experiment } from "@tickless/sim/experiment";
import { readFlags, WHOLE } from "./flags.ts";

type Stay = [mean: number, sd: number];

/** One group of patients on one ward, in days. ESD is early supported discharge. */
interface Pathway {
  gap: number | null;
  stay: Stay;
  stayBeforeEsd?: Stay;
  toRehab?: number;
  toEsd: number;
}

const GROUPS: Record<string, { acute: Pathway; rehab: Pathway }> = {
  stroke: {
    acute: { gap: 1.2, stay: [7.4, 8.61], stayBeforeEsd: [4.6, 4.8], toRehab: 0.24, toEsd: 0.13 },
    rehab: { gap: 21.8, stay: [28.4, 27.2], stayBeforeEsd: [30.3, 23.1], toEsd: 0.4 },
  },
  tia: {
    acute: { gap: 9.3, stay: [1.8, 2.3], toRehab: 0.01, toEsd: 0.01 },
    rehab: { gap: null, stay: [18.7, 23.5], toEsd: 0 },
  },
  neurological: {
    acute: { gap: 3.6, stay: [4, 5], toRehab: 0.11, toEsd: 0.05 },
    rehab: { gap: 31.7, stay: [27.6, 28.4], toEsd: 0.09 },
  },
  other: {
    acute: { gap: 3.2, stay: [3.8, 5.2], toRehab: 0.05, toEsd: 0.1 },
    rehab: { gap: 28.6, stay: [16.1, 14.1], toEsd: 0.13 },
  },
};

/** The paper's chance of delay, by number of beds. */
const PUBLISHED = {
  acute: { 9: 0.19, 10: 0.14, 11: 0.09, 12: 0.06, 13: 0.04, 14: 0.02 },
  rehab: { 10: 0.2, 12: 0.11, 13: 0.08, 14: 0.05, 15: 0.03, 16: 0.02 },
};
const WARDS = ["acute", "rehab"] as const;
const DELAY = { unit: "share", better: "lower", target: { atMost: 0.05 } } as const;

/** P(occupancy = beds) / P(occupancy ≤ beds), with beds not limited. */
function chanceOfDelay(occupancy: Level, beds: number): number {
  const days = occupancy.histogram({ min: -0.5, max: beds + 0.5, bins: beds + 1 });
  return days[beds].count / days.reduce((sum, { count }) => sum + count, 0);
}

const model = defineModel({
  name: "Stroke pathway",
  description: "Patients stay on an acute ward, and some go on to rehabilitation. How many beds " +
    "keep the chance of finding a ward full at 5% or less? The figures are those of Monks et " +
    "al., BMC Health Services Research 16:530 (2016). Nobody is turned away here: the chance is " +
    "worked out from how many beds were needed.",
  timeUnit: "days",
  params: { acuteBeds: 10, rehabBeds: 12, demand: 1 },
  controls: {
    acuteBeds: { label: "Acute beds", min: 6, max: 24, step: 1 },
    rehabBeds: { label: "Rehabilitation beds", min: 6, max: 24, step: 1 },
    demand: { label: "Admissions, as a multiple of today's", min: 0.8, max: 1.5, step: 0.05 },
  },
  warmUp: 1095,
  duration: 1825,
  metrics: {
    acuteDelay: { label: "Delayed for an acute bed", ...DELAY },
    rehabDelay: { label: "Delayed for a rehabilitation bed", ...DELAY },
    acute: { label: "Acute beds needed", unit: "beds" },
    rehab: { label: "Rehabilitation beds needed", unit: "beds" },
  },
  headline: ["acuteDelay", "rehabDelay", "acute", "rehab"],
  // The boxes of the patients show the same numbers.
  picture: { hide: WARDS },

  setup({ env, params, random, stats }) {
    const occupancy = { acute: stats.level("acute"), rehab: stats.level("rehab") };
    for (const ward of WARDS) {
      stats.metric(`${ward}Delay`, () => chanceOfDelay(occupancy[ward], params[`${ward}Beds`]));
      for (const beds of Object.keys(PUBLISHED[ward])) {
        stats.metric(`${ward}.${beds}`, () => chanceOfDelay(occupancy[ward], Number(beds)));
      }
    }

    for (const [group, pathways] of Object.entries(GROUPS)) {
      const admit = Object.fromEntries(WARDS.map((ward) => {
        const { gap, stay, stayBeforeEsd = stay, toRehab = 0, toEsd } = pathways[ward];
        const stream = random.stream(`${group} ${ward}`);
        const [usual, beforeEsd] = [stay, stayBeforeEsd].map(([mean, sd]) =>
          stream.lognormal({ mean, sd })
        );
        const weights = [toRehab, toEsd, 1 - toRehab - toEsd];
        const destination = stream.choice({ items: ["rehab", "esd", "home"], weights });

        function* patient() {
          const next = destination();
          occupancy[ward].add(1);
          yield env.timeout(next === "esd" ? beforeEsd() : usual());
          occupancy[ward].add(-1);
          if (next === "rehab") admit.rehab();
        }
        const arrive = (): void => void env.process(patient(), { name: `${ward} patient` });
        env.process(function* arrivals() {
          if (gap === null) return;
          const nextGap = stream.exponential({ mean: gap / params.demand });
          while (true) {
            yield env.timeout(nextGap());
            arrive();
          }
        });
        return [ward, arrive];
      }));
    }
  },
});
export default model;

if (import.meta.main) {
  const { seed, json } = readFlags("Reproduces a published study of stroke beds.", {
    seed: [1, WHOLE, "chooses the random numbers"],
  });
  const { scenarios: [{ metrics }] } = await experiment(model, { seed, replications: 150 });
  const ours = (ward: typeof WARDS[number]) =>
    Object.fromEntries(
      Object.keys(PUBLISHED[ward]).map((beds) => [beds, metrics[`${ward}.${beds}`].mean]),
    );

  if (json) console.log(JSON.stringify({ acute: ours("acute"), rehab: ours("rehab") }));
  else {
    console.log("Chance of delay, beside Monks et al., BMC Health Services Research 16:530 (2016)");
    for (const ward of WARDS) {
      console.log(`\n${ward} beds  Tickless (95%)  paper`);
      for (const [beds, paper] of Object.entries(PUBLISHED[ward])) {
        const { mean, halfWidth } = metrics[`${ward}.${beds}`];
        console.log(
          `${beds.padStart(10)}  ${mean?.toFixed(3)} ± ${halfWidth?.toFixed(3)}   ${
            paper.toFixed(2)
          }`,
        );
      }
    }
  }
}
