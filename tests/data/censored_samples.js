// Seeded stays, each cut off at a random time. To renew SciPy's figures for them:
// deno run tests/data/censored_samples.js | python3 tests/data/scipy_censored.py > tests/data/scipy_censored.json
import { draw } from "./fit_samples.js";

function cutOff(spec, size, latest) {
  const cuts = draw(`uniform(min=0, max=${latest})`, size);
  const stays = draw(spec, size);
  return {
    ended: stays.filter((stay, at) => stay <= cuts[at]),
    unfinished: cuts.filter((cut, at) => stays[at] > cut),
  };
}

export const CENSORED = {
  "by hand": { ended: [2, 4, 6], unfinished: [5, 7] },
  gamma: cutOff("gamma(shape=3, scale=4)", 3000, 40),
  lognormal: cutOff("lognormal(mu=1, sigma=1.2)", 3000, 8),
  weibull: cutOff("weibull(shape=5, scale=0.002)", 3000, 0.004),
  normal: cutOff("normal(mean=500, sd=120, min=1)", 3000, 1500),
  few: cutOff("exponential(mean=30)", 40, 20),
};

if (import.meta.main) console.log(JSON.stringify(CENSORED));
