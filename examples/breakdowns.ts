// A fault takes a machine out of service, and its repair evicts the mechanic's routine work.
import { Environment, Resource } from "@tickless/sim";

const env = new Environment();
const [mechanic, lathe, press] = ["Mechanic", "Lathe", "Press"]
  .map((name) => new Resource(env, { name, preemptive: true }));
const say = (text: string) => console.log(`${String(env.now).padStart(2)}  ${text}`);

function* job(machine: Resource, work: number) {
  yield* machine.use(work); // resumes where it left off after each eviction
  say(`${machine.name} finishes`);
}

function* fault(machine: Resource, runningHours: number, cause: string) {
  yield machine.worked(runningHours);
  using _outage = machine.outage(); // evicts the job, and ends with this block
  say(`${machine.name} stops (${cause})`);
  yield* mechanic.use(4, { priority: 0 });
  say(`${machine.name} is repaired`);
}

env.process(job(lathe, 10));
env.process(job(press, 12));
env.process(fault(lathe, 3, "snapped belt"));
env.process(fault(press, 5, "oil leak"));
env.process(function* routineWork() {
  yield* mechanic.use(8, { priority: 1 });
  say("The mechanic finishes the routine work");
});

env.run();
