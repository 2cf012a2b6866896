// An emergency department with made-up figures: triage priorities, shifts, and a doctor and a room
// needed together. Which staffing is the cheapest that sees 90% of patients within the hour?
//
//   deno task sim app examples/emergency.ts
//   deno task sim check examples/emergency.ts
//   deno task sim optimize examples/emergency.ts --sweep doctors=2..6 --sweep nightDoctors=1..4 \
//     --sweep rooms=3..7 --minimize cost --require "seenInAnHour>=0.9" --report ed.html
import { requestAll, Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";

const HOUR = 60;
const DAY = 24 * HOUR;

const CATEGORIES = [
  { name: "urgent", priority: 1, share: 0.15, treatment: 45, patience: Infinity },
  { name: "standard", priority: 2, share: 0.5, treatment: 25, patience: 6 * HOUR },
  { name: "minor", priority: 3, share: 0.35, treatment: 15, patience: 2 * HOUR },
];
const ARRIVALS_AN_HOUR = [[0, 3], [8, 8], [13, 6.5], [17, 8.5], [22, 4]];
/** For a day: a doctor on the 15 hours from 08:00, one on the other 9, a triage nurse, a room. */
const COSTS = { doctors: 15 * 90, nightDoctors: 9 * 120, nurses: 24 * 40, rooms: 200 };

const model = defineModel({
  name: "Emergency department",
  description: "Patients are triaged, and then wait for a doctor and a room, the most urgent " +
    "first. Those who wait too long leave unseen. Which staffing is the cheapest that sees 90% " +
    "of patients within the hour? All figures are made up.",
  timeUnit: "minutes",
  params: { doctors: 3, nightDoctors: 2, rooms: 4, nurses: 1 },
  controls: {
    doctors: { label: "Doctors, 08:00 to 23:00", min: 1, max: 8, step: 1 },
    nightDoctors: { label: "Doctors at night", min: 0, max: 6, step: 1 },
    rooms: { label: "Treatment rooms", min: 1, max: 10, step: 1 },
    nurses: { label: "Triage nurses", min: 1, max: 4, step: 1 },
  },
  warmUp: DAY,
  duration: 6 * DAY,
  metrics: {
    cost: { label: "Cost of a day", unit: "£", better: "lower" },
    seenInAnHour: {
      label: "Seen within the hour",
      unit: "share",
      better: "higher",
      target: { atLeast: 0.9 },
    },
    stay: { label: "Length of stay", unit: "time", better: "lower" },
    urgentWait: { label: "Wait of urgent patients", unit: "time", better: "lower" },
    standardWait: { label: "Wait of standard patients", unit: "time", better: "lower" },
    minorWait: { label: "Wait of minor patients", unit: "time", better: "lower" },
    leftUnseen: { label: "Left unseen in six days", unit: "patients", better: "lower" },
  },
  headline: ["cost", "seenInAnHour", "stay", "urgentWait", "leftUnseen"],
  // A doctor with no room can see nobody.
  where: {
    "Each doctor needs a room": ({ doctors, nightDoctors, rooms }) =>
      Math.max(doctors, nightDoctors) <= rooms,
  },

  setup({ env, params, random, stats, log }) {
    const stay = stats.tally("stay");
    const leftUnseen = stats.counter("leftUnseen");
    for (const { name } of CATEGORIES) stats.tally(`${name}Wait`);

    const nurse = stats.watch(new Resource(env, { name: "triage", capacity: params.nurses }));
    const doctor = stats.watch(new Resource(env, { name: "doctor" }));
    const room = stats.watch(new Resource(env, { name: "room", capacity: params.rooms }));
    // Those who leave unseen miss the target too.
    const seenInAnHour = stats.tally("seenInAnHour");
    const items = Object.keys(COSTS) as (keyof typeof COSTS)[];
    stats.metric("cost", () => items.reduce((sum, item) => sum + COSTS[item] * params[item], 0));
    doctor.follow([
      { from: 8 * HOUR, capacity: params.doctors },
      { from: 23 * HOUR, capacity: params.nightDoctors },
    ], { period: DAY });

    const rates = ARRIVALS_AN_HOUR.map(([hour, rate]) => ({
      from: hour * HOUR,
      rate: rate / HOUR,
    }));
    const nextArrival = random.stream("arrivals").arrivalTimes({ rates, period: DAY });
    const weights = CATEGORIES.map(({ share }) => share);
    const nextCategory = random.stream("categories").choice({ items: CATEGORIES, weights });
    const triageTime = random.stream("triage").triangular({ min: 2, mode: 4, max: 9 });
    const effort = random.stream("treatment").lognormal({ mean: 1, sd: 0.5 });

    function* patient(number: number, category: typeof CATEGORIES[number]) {
      // Drawn on arrival, so that each patient is the same in every scenario.
      const [arrived, triage, treatment] = [env.now, triageTime(), category.treatment * effort()];
      yield* nurse.use(triage);

      using team = requestAll([doctor, room], { priority: category.priority });
      const { key } = yield* env.firstOf({ seen: team, left: env.timeout(category.patience) });
      log({ patient: number, category: category.name, event: key, waited: env.now - arrived });
      seenInAnHour.record(key === "seen" && env.now - arrived <= HOUR ? 1 : 0);
      if (key === "left") return leftUnseen.add();
      stats.tally(`${category.name}Wait`).record(env.now - arrived);
      yield env.timeout(treatment);
      stay.record(env.now - arrived);
    }

    env.process(function* arrivals() {
      for (let number = 1;; number++) {
        yield env.timeout(nextArrival() - env.now);
        const category = nextCategory();
        env.process(patient(number, category), { name: `${category.name} ${number}` });
      }
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [{ name: "today" }, { name: "a fourth doctor", params: { doctors: 4 } }];
  console.log(formatResults(await experiment(model, { scenarios })));
}
