// Makes up the log of examples/walk_in.ts: deno run scripts/make_walk_in_log.ts > examples/data/walk_in.csv
import { Environment, Random, Resource } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";

const calendar = new Calendar({ start: "2027-03-01", timeZone: "Europe/London", unit: "minutes" });
const closed = ["2027-03-26"];
const KINDS = {
  Illness: { share: 0.55, treatment: "gamma(shape=4, scale=5)" },
  Injury: { share: 0.3, treatment: "lognormal(mean=30, sd=18)" },
  Dressing: { share: 0.15, treatment: "gamma(shape=9, scale=1.2)" },
};
const ARRIVALS = [
  { days: "Mon-Fri", from: "08:00", to: "18:30", value: 4 },
  { days: "Mon-Fri", from: "10:00", to: "13:00", value: 2.5 },
  { days: "Mon", from: "08:00", to: "12:00", value: 1.5 },
];
const SHIFTS = [
  { days: "Mon-Fri", from: "08:00", to: "16:00", value: 2 },
  { days: "Mon-Fri", from: "11:00", to: "19:00", value: 2 },
  { days: "Mon-Fri", from: "19:00", to: "23:00", value: 1 },
];

const [env, random] = [new Environment(), new Random("walk-in")];
const nurses = new Resource(env);
nurses.follow(calendar.shifts(SHIFTS, { closed }), { handover: "overtime" });
const busy = random.stream("days").busyDays({ cv: 0.15 });
const rows: string[][] = [];
const now = () =>
  calendar.dateOf(env.now).toPlainDateTime().toString().slice(0, 19).replace("T", " ");

for (const [kind, { share, treatment }] of Object.entries(KINDS)) {
  const rates = calendar.rates(ARRIVALS, { closed, scale: (day) => share * busy(day) });
  const nextArrival = random.stream(`${kind} arrivals`).arrivalTimes({ rates });
  const minutes = random.stream(`${kind} treatment`).sampler(treatment);
  const visit = function* (row: string[]) {
    using nurse = nurses.request();
    yield nurse;
    row[3] = now();
    yield env.timeout(minutes());
    row[4] = now();
  };
  env.process(function* () {
    while (true) {
      yield env.timeout(nextArrival() - env.now);
      env.process(visit(rows[rows.push([String(rows.length + 1), kind, now(), "", ""]) - 1]));
    }
  });
}
env.run(calendar.timeOf("2027-05-22"));
console.log(["Visit,Kind,Arrived,Seen,Left", ...rows].join("\n"));
