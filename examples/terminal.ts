// An export terminal with made-up figures: a pipeline fills a tank, and ships load from it. How large
// must the tank be, for a ship to be in port for 18 hours or less, on average?
//
//   deno task sim app examples/terminal.ts
//   deno task sim run examples/terminal.ts --sweep tank=60,100,140,180
import { Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { Tank } from "@tickless/sim/flow";

const DAY = 24;
/** Thousands of tonnes an hour, and the hours from one ship's booking to the next. */
const [PIPELINE, BOOKED_EVERY] = [1, 2.1 * DAY];

const model = defineModel({
  name: "Export terminal",
  description: "A pipeline fills a tank, and ships that come early or late load from it. While " +
    "the tank is full the pipeline is cut back, and while it is empty ships load slowly. How " +
    "large must the tank be, for a ship to be in port for 18 hours or less? All figures are made up.",
  timeUnit: "hours",
  params: { tank: 80, berths: 1, pump: 4 },
  controls: {
    tank: { label: "Tank, in thousands of tonnes", min: 20, max: 300, step: 10 },
    berths: { label: "Berths", min: 1, max: 3, step: 1 },
    pump: { label: "Loading, in thousands of tonnes an hour", min: 2, max: 8, step: 0.5 },
  },
  warmUp: 30 * DAY,
  duration: 365 * DAY,
  metrics: {
    turnaround: {
      label: "A ship's time in port",
      unit: "time",
      better: "lower",
      target: { atMost: 18 },
    },
    shipped: { label: "Shipped in a year", unit: "kt", better: "higher" },
    "tank.empty": { label: "Tank empty", better: "lower" },
    "tank.full": { label: "Pipeline cut back", better: "lower" },
    "tank.contents": { label: "In the tank", unit: "kt" },
  },
  headline: ["turnaround", "tank.empty", "tank.contents", "shipped"],
  picture: { speed: 20 },

  setup({ env, params, random, stats }) {
    const [turnaround, shipped] = [stats.tally("turnaround"), stats.counter("shipped")];
    const berths = stats.watch(new Resource(env, { name: "berths", capacity: params.berths }));
    const capacity = params.tank;
    const tank = stats.watch(new Tank(env, { name: "tank", capacity, level: capacity / 2 }));
    tank.fill({ rate: PIPELINE });

    function* ship(cargo: number) {
      const arrived = env.now;
      using berth = berths.request();
      yield berth;
      yield env.timeout(3); // mooring, and connecting the hoses
      shipped.add(yield* tank.drain({ rate: params.pump, amount: cargo }));
      turnaround.record(env.now - arrived);
    }

    env.process(function* bookings() {
      const delay = random.stream("delays").triangular({ min: 0, mode: DAY, max: 5 * DAY });
      const cargo = random.stream("cargoes").uniform({ min: 35, max: 59 });
      while (true) {
        const [lateBy, tonnes] = [delay(), cargo()];
        env.timeout(lateBy).addCallback(() => env.process(ship(tonnes), { name: "ship" }));
        yield env.timeout(BOOKED_EVERY);
      }
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [{ name: "today" }, { name: "a tank of 140", params: { tank: 140 } }];
  console.log(formatResults(await experiment(model, { scenarios })));
}
