// From a log and a rota to a model, and back to the log: a walk-in centre, on made-up data that
// spans a holiday and a change of the clocks. It reads files, so: deno run -R examples/walk_in.ts
import { Resource } from "@tickless/sim";
import { Calendar, fit, fitRates, readRota, readTable } from "@tickless/sim/data";
import { defineModel, experiment } from "@tickless/sim/experiment";

const calendar = new Calendar({ start: "2027-03-01", timeZone: "Europe/London", unit: "minutes" });
const closed = ["2027-03-26"];

const rota = await readRota(new URL("./data/nurses.csv", import.meta.url));
const visits = await readTable(new URL("./data/visits.csv", import.meta.url), {
  columns: { arrived: "datetime", seen: "datetime?", left: "datetime?" },
});
/** Some visits were not over when the log was taken. */
const minutesBetween = (start: "arrived" | "seen", end: "seen" | "left") =>
  visits.filter((visit) => visit[end] !== undefined)
    .map((visit) => calendar.timeOf(visit[end]!) - calendar.timeOf(visit[start]!));

const [treatment] = fit(minutesBetween("seen", "left"));
const perHour = fitRates(visits.map(({ arrived }) => arrived), { by: "weekday", closed });
const shifts = calendar.shifts(rota, { closed });
const rates = calendar.rates(perHour, { closed });

const model = defineModel({
  name: "Walk-in centre",
  calendar,
  params: { treatment: treatment.spec },
  duration: calendar.timeOf("2027-04-26"),

  setup({ env, params, random, stats }) {
    const nurses = stats.watch(new Resource(env, { name: "nurses" }));
    nurses.follow(shifts, { handover: "overtime" });
    const nextArrival = random.stream("arrivals").arrivalTimes({ rates });
    const minutes = random.stream("treatment").sampler(params.treatment);
    env.process(function* arrivals() {
      while (true) {
        yield env.timeout(nextArrival() - env.now);
        env.process(nurses.use(minutes()), { name: "patient" });
      }
    });
  },
});
export default model;

if (import.meta.main) {
  const waits = minutesBetween("arrived", "seen");
  const logged = waits.reduce((sum, wait) => sum + wait) / waits.length;
  const [{ metrics, replications }] = (await experiment(model, { replications: 40 })).scenarios;
  // The log is one replication of the real centre, so it belongs within their spread.
  const means = replications.map(({ metrics }) => metrics["nurses.wait"]!);
  const [least, most] = [Math.min(...means), Math.max(...means)].map((mean) => mean.toFixed(1));
  console.log(`Treatment: ${treatment.spec}`);
  console.log(`Logged wait: ${logged.toFixed(1)} minutes`);
  console.log(
    `Simulated wait: ${metrics["nurses.wait"].mean!.toFixed(1)} minutes, from ${least} to ${most}`,
  );
}
