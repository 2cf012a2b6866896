// A fault takes a machine out of service, and its repair evicts the mechanic's routine work. Run as
// it is, it tells of two faults. As a model, with made-up figures, it has a year of them:
//
//   deno task sim app examples/breakdowns.ts
//   deno task sim run examples/breakdowns.ts --sweep mechanics=1,2 --sweep life=40,80
import { Environment, Resource } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

const [REPAIR, ROUTINE] = [0, 1]; // the lower goes first
const DAY = 24;

export default defineModel({
  name: "Workshop",
  description: "Jobs go to a lathe and then a press, which both break down. The mechanics also " +
    "have routine work. What gets 90% of jobs out within two days: a second mechanic, repairs " +
    "that interrupt that work, or machines that last longer? All figures are made up.",
  timeUnit: "hours",
  params: { mechanics: 1, interrupts: false, life: 40, jobs: 5 },
  controls: {
    mechanics: { label: "Mechanics", min: 1, max: 3, step: 1 },
    interrupts: { label: "A repair interrupts routine work" },
    life: { label: "Running hours between faults", min: 20, max: 200, step: 10 },
    jobs: { label: "Jobs a day", min: 1, max: 7, step: 0.5 },
  },
  warmUp: 14 * DAY,
  duration: 365 * DAY,
  metrics: {
    "leadTime.within48": { label: "Jobs out within two days", target: { atLeast: 0.9 } },
    leadTime: { label: "From order to finished job", unit: "time", better: "lower" },
    stoppage: { label: "From fault to restart", unit: "time", better: "lower" },
    "mechanics.utilization": { label: "Mechanics at work" },
  },
  headline: ["leadTime.within48", "leadTime", "stoppage", "mechanics.utilization"],
  picture: { speed: 20 },

  setup({ env, params, random, stats }) {
    const [leadTime, stoppage] = [
      stats.tally("leadTime", { within: [48] }),
      stats.tally("stoppage"),
    ];
    const machines = ["lathe", "press"]
      .map((name) => stats.watch(new Resource(env, { name, preemptive: true })));
    const { mechanics: capacity, interrupts: preemptive } = params;
    const mechanics = stats.watch(new Resource(env, { name: "mechanics", capacity, preemptive }));

    function* job(hours: number[]) {
      const ordered = env.now;
      // `use` resumes where it left off after each eviction.
      for (const [index, machine] of machines.entries()) yield* machine.use(hours[index]);
      leadTime.record(env.now - ordered);
    }
    env.process(function* orders() {
      const gap = random.stream("orders").exponential({ rate: params.jobs / DAY });
      const hours = random.stream("jobs").triangular({ min: 1, mode: 3, max: 5 });
      while (true) {
        yield env.timeout(gap());
        env.process(job(machines.map(() => hours())), { name: "job" });
      }
    });

    for (const machine of machines) {
      const life = random.stream(`${machine.name} faults`).exponential({ mean: params.life });
      const repair = random.stream(`${machine.name} repairs`).lognormal({ mean: 4, sd: 2 });
      env.process(function* repairs() {
        while (true) {
          yield machine.worked(life());
          const stopped = env.now;
          using _outage = machine.outage(); // evicts the job, and ends with this block
          yield* mechanics.use(repair(), { priority: REPAIR });
          stoppage.record(env.now - stopped);
        }
      });
    }
    env.process(function* () {
      const hours = random.stream("routine work").uniform({ min: 8, max: 20 });
      while (true) {
        env.process(mechanics.use(hours(), { priority: ROUTINE }), { name: "routine work" });
        yield env.timeout(DAY);
      }
    });
  },
});

if (import.meta.main) {
  const env = new Environment();
  const [mechanic, lathe, press] = ["Mechanic", "Lathe", "Press"]
    .map((name) => new Resource(env, { name, preemptive: true }));
  const say = (text: string) => console.log(`${String(env.now).padStart(2)}  ${text}`);

  const job = function* (machine: Resource, work: number) {
    yield* machine.use(work);
    say(`${machine.name} finishes`);
  };
  const fault = function* (machine: Resource, runningHours: number, cause: string) {
    yield machine.worked(runningHours);
    using _outage = machine.outage();
    say(`${machine.name} stops (${cause})`);
    yield* mechanic.use(4, { priority: REPAIR });
    say(`${machine.name} is repaired`);
  };

  env.process(job(lathe, 10));
  env.process(job(press, 12));
  env.process(fault(lathe, 3, "snapped belt"));
  env.process(fault(press, 5, "oil leak"));
  env.process(function* routineWork() {
    yield* mechanic.use(8, { priority: ROUTINE });
    say("The mechanic finishes the routine work");
  });
  env.run();
}
