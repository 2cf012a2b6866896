// A whole study, from a log to a page: a walk-in centre. Its made-up log has three kinds of patient,
// busy days, a holiday and a change of the clocks.
//
//   deno task sim fit examples/data/walk_in.csv --arrivals arrived --column seen --until left \
//     --group kind --time-zone Europe/London --closed 2027-03-26 --out examples/data/walk_in.json
//   deno task sim check examples/walk_in.ts
//   deno task sim run examples/walk_in.ts --input-uncertainty --vary demand=10% --vary duration=10%
//   deno task sim app examples/walk_in.ts --out walk_in.html
import { Resource } from "@tickless/sim";
import { Calendar, readTable } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";
import inputs from "./data/walk_in.json" with { type: "json" };

const calendar = new Calendar({ start: "2027-03-01", timeZone: "Europe/London", unit: "minutes" });
const closed = ["2027-03-26"];
const KINDS = Object.keys(inputs.duration) as (keyof typeof inputs.duration)[];

/** Only `check` and the program below read the log, so a page holds none of its rows. */
async function observed() {
  const visits = await readTable(new URL("./data/walk_in.csv", import.meta.url), {
    columns: { arrived: "datetime", seen: "datetime", left: "datetime" },
  });
  return {
    "nurses.wait": visits.map(({ arrived, seen }) =>
      calendar.timeOf(seen) - calendar.timeOf(arrived)
    ),
    "nurses.inUse": visits.map(({ seen, left }) => ({
      from: calendar.timeOf(seen),
      to: calendar.timeOf(left),
    })),
  };
}

const model = defineModel({
  name: "Walk-in centre",
  description: "Patients come without an appointment, and wait for the next free nurse. Are 90% " +
    "seen within a quarter of an hour, and would they be if more came? All figures are made up.",
  calendar,
  inputs,
  observed,
  params: { early: 2, late: 2, demand: 1 },
  controls: {
    early: { label: "Nurses from 08:00 to 16:00", min: 1, max: 5, step: 1 },
    late: { label: "Nurses from 11:00 to 19:00", min: 1, max: 5, step: 1 },
    demand: { label: "Patients, as a multiple of today's", min: 0.5, max: 1.5, step: 0.05 },
  },
  duration: calendar.timeOf("2027-05-22"),
  metrics: {
    "nurses.wait": { label: "Wait for a nurse" },
    "nurses.servedWithin15": { label: "Seen within 15 minutes", target: { atLeast: 0.9 } },
    "nurses.utilization": { label: "Nurses' time with patients" },
    visit: { label: "Length of a visit", unit: "time", better: "lower" },
  },
  headline: ["nurses.wait", "nurses.servedWithin15", "visit"],
  picture: { speed: 100 }, // a week in under two minutes

  setup({ env, inputs, params, random, stats }) {
    const nurses = stats.watch(new Resource(env, { name: "nurses" }), { within: [15], by: "hour" });
    const visits = stats.tally("visit");
    const shifts = [
      { days: "Mon-Fri", from: "08:00", to: "16:00", value: params.early },
      { days: "Mon-Fri", from: "11:00", to: "19:00", value: params.late },
      // One stays on for those who are still waiting.
      { days: "Mon-Fri", from: "19:00", to: "23:00", value: 1 },
    ];
    nurses.follow(calendar.shifts(shifts, { closed }), { handover: "overtime" });

    function* patient(kind: string, treatment: number) {
      const arrived = env.now;
      yield* nurses.use(treatment);
      visits.record(env.now - arrived, { group: kind });
    }

    // A busy day is busy with every kind of patient.
    const busy = random.stream("days").busyDays({ cv: inputs.dayCv });
    const scale = (day: number) => params.demand * busy(day);
    for (const kind of KINDS) {
      const rates = calendar.rates(inputs.arrivals[kind], { closed, scale });
      const nextArrival = random.stream(`${kind} arrivals`).arrivalTimes({ rates });
      const treatment = random.stream(`${kind} treatment`, { synchronized: true })
        .sampler(inputs.duration[kind]);
      env.process(function* arrivals() {
        while (true) {
          yield env.timeout(nextArrival() - env.now);
          env.process(patient(kind, treatment()), { name: kind });
        }
      });
    }
  },
});
export default model;

// It reads the log, so: deno run -R examples/walk_in.ts
if (import.meta.main) {
  const waits = (await observed())["nurses.wait"];
  const logged = waits.reduce((sum, wait) => sum + wait) / waits.length;
  const [{ metrics, replications }] = (await experiment(model, { replications: 40 })).scenarios;
  // The log is one replication of the real centre, so it belongs within their spread.
  const means = replications.map(({ metrics }) => metrics["nurses.wait"]!);
  const [least, most] = [Math.min(...means), Math.max(...means)].map((mean) => mean.toFixed(1));
  console.log(`Treatment of an illness: ${inputs.duration.Illness.spec}`);
  console.log(`Logged wait: ${logged.toFixed(1)} minutes`);
  console.log(
    `Simulated wait: ${metrics["nurses.wait"].mean!.toFixed(1)} minutes, from ${least} to ${most}`,
  );
}
