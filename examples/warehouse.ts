// A warehouse with made-up figures, where vehicles carry pallets and go to charge. How many vehicles
// and chargers move nine pallets in ten within ten minutes?
//
//   deno task sim app examples/warehouse.ts
//   deno task sim run examples/warehouse.ts --sweep vehicles=4..7 --sweep chargers=1,2
import { Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { Fleet, type Vehicle } from "@tickless/sim/flow";

/** In metres. Vehicles drive along the aisles, and never across. */
const PLACES = {
  receiving: [0, 0],
  shipping: [0, 60],
  chargers: [20, 30],
  "rack A": [60, 0],
  "rack B": [90, 30],
  "rack C": [60, 60],
};
type Place = keyof typeof PLACES;
const RACKS: Place[] = ["rack A", "rack B", "rack C"];
/** The metres that a vehicle drives on one charge, and the minutes that the charge takes. */
const [RANGE, CHARGE] = [6000, 25];

function distance(from: Place, to: Place): number {
  return Math.abs(PLACES[to][0] - PLACES[from][0]) + Math.abs(PLACES[to][1] - PLACES[from][1]);
}

const model = defineModel({
  name: "Warehouse",
  description: "Vehicles take pallets from receiving to the racks, and from there to shipping. " +
    "One whose battery is low finishes its job and goes to charge. How many vehicles and " +
    "chargers deliver nine pallets in ten within ten minutes? All figures are made up.",
  timeUnit: "minutes",
  params: { vehicles: 5, chargers: 2, pallets: 60, nearest: false },
  controls: {
    vehicles: { label: "Vehicles", min: 1, max: 12, step: 1 },
    chargers: { label: "Chargers", min: 1, max: 4, step: 1 },
    pallets: { label: "Pallets an hour", min: 10, max: 150, step: 5 },
    nearest: { label: "Take the nearest job first" },
  },
  warmUp: 4 * 60,
  duration: 48 * 60,
  metrics: {
    move: { label: "From call to delivery", unit: "time", better: "lower" },
    "move.within10": { label: "Delivered in ten minutes", target: { atLeast: 0.9 } },
    "vehicles.empty": { label: "Time driving empty", better: "lower" },
    "vehicles.down": { label: "Vehicles away to charge" },
  },
  headline: ["move.within10", "move", "vehicles.empty", "vehicles.down"],
  // A trip takes about a minute, so the vehicles could not be followed at a greater speed.
  picture: { at: PLACES, speed: 1 },

  setup({ env, params, random, stats }) {
    const move = stats.tally("move", { within: [10] });
    const chargers = stats.watch(
      new Resource(env, { name: "chargers", capacity: params.chargers }),
    );
    const fleet = stats.watch(
      new Fleet(env, {
        name: "vehicles",
        vehicles: Array<Place>(params.vehicles).fill("chargers"),
        distance,
        speed: 90,
        dispatch: params.nearest ? "nearest" : "first",
      }),
    );
    // They begin with different charges, so that they do not all run low at once.
    const lowAt = fleet.vehicles.map(({ index }) => RANGE * (index + 1) / params.vehicles);

    function* battery(vehicle: Vehicle<Place>) {
      while (true) {
        yield vehicle.state.until(() => vehicle.travelled >= lowAt[vehicle.index]);
        using outage = fleet.outage(vehicle);
        yield outage;
        yield* vehicle.drive("chargers");
        yield* chargers.use(CHARGE);
        lowAt[vehicle.index] = vehicle.travelled + RANGE;
      }
    }
    for (const vehicle of fleet.vehicles) env.process(battery(vehicle), { name: "battery" });

    function* pallet(from: Place, to: Place) {
      const called = env.now;
      yield* fleet.carry(from, to, { load: 0.5, unload: 0.5 });
      move.record(env.now - called);
    }
    env.process(function* calls() {
      const gap = random.stream("calls").exponential({ rate: params.pallets / 60 });
      const rack = random.stream("racks").choice({ items: RACKS });
      const isInbound = random.stream("directions").choice({ items: [true, false] });
      while (true) {
        yield env.timeout(gap());
        if (isInbound()) env.process(pallet("receiving", rack()), { name: "inbound" });
        else env.process(pallet(rack(), "shipping"), { name: "outbound" });
      }
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [{ name: "today" }, { name: "nearest job first", params: { nearest: true } }];
  console.log(formatResults(await experiment(model, { scenarios })));
}
