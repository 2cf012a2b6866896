// How often `fit` and `fitRates` warn of sound data, and the waits that fitted rotas give.
// deno run scripts/validate/fits.ts
import { Environment, Random, Resource, Watch } from "@tickless/sim";
import { fit, fitRates, type RotaLine } from "@tickless/sim/data";
import { always, arrivalsOf, CALENDAR, DAY, stampAt } from "../../tests/data/logs.js";

console.warn = () => {};
const seeds = (length: number) => Array.from({ length }, (_, seed) => seed);
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const percent = (hits: boolean[]) => `${(100 * mean(hits.map(Number))).toFixed(1)}%`;
const fitted = (rota: RotaLine[], days: number, seed: number) =>
  fitRates(arrivalsOf(rota, days, seed).map(stampAt));

for (const size of [50, 500]) {
  const specs = ["gamma(shape=3, scale=4)", "lognormal(mu=1, sigma=1)", "exponential(mean=5)"];
  const warned = specs.flatMap((spec) =>
    seeds(40).map((seed) =>
      fit(Array.from({ length: size }, new Random(seed).sampler(spec)))[0].warnings.length > 0
    )
  );
  console.log(`fit of ${size} sound values warns: ${percent(warned)} of ${warned.length}`);
}

const OPEN = [{ from: "08:30", to: "16:30", value: 10 }];
for (const days of [7, 28, 182]) {
  const rotas = seeds(100).map((seed) => fitted(OPEN, days, seed));
  const warned = rotas.map((rota) => rota.overdispersed || rota.warnings.length > 0);
  console.log(`fitRates of ${days} Poisson days warns: ${percent(warned)} of ${warned.length}`);
}

function waitOf(rota: RotaLine[], staff: RotaLine[], service: number, seed: number): number {
  const [env, random] = [new Environment(), new Random(`run ${seed}`)];
  const desk = new Resource(env);
  desk.follow(CALENDAR.shifts(staff));
  const watch = new Watch(desk);
  const next = random.stream("arrivals").arrivalTimes({ rates: CALENDAR.rates(rota) });
  const minutes = random.stream("service").exponential({ mean: service });
  env.process(function* () {
    while (true) {
      yield env.timeout(next() - env.now);
      env.process(desk.use(minutes()));
    }
  });
  env.run(140 * DAY);
  return watch.wait.mean!;
}

for (
  const [name, rota, days, staff, service] of [
    ["26 weeks, open 08:30 to 16:30", OPEN, 182, [{ from: "08:30", to: "16:45", value: 4 }], 10],
    ["one flat week", always(6), 7, always(2), 15],
  ] as [string, RotaLine[], number, RotaLine[], number][]
) {
  const [truth, model] = [() => rota, (seed: number) => fitted(rota, days, seed)]
    .map((rotaOf) => mean(seeds(40).map((seed) => waitOf(rotaOf(seed), staff, service, seed))));
  console.log(`${name}: wait ${model.toFixed(2)} fitted, ${truth.toFixed(2)} true`);
}
