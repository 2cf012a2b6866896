// A fault interrupts a machine, and its repair evicts the mechanic's routine work.
import { Environment, Interrupt, Resource } from "@tickless/sim";

const env = new Environment();
const mechanic = new Resource(env, { name: "mechanic", preemptive: true });
const say = (text: string) => console.log(`${String(env.now).padStart(2)}  ${text}`);

function* machine(name: string, work: number) {
  while (work > 0) {
    const started = env.now;
    const job = env.timeout(work);
    try {
      yield job;
      work = 0;
    } catch (error) {
      if (!(error instanceof Interrupt)) throw error;
      job.cancel();
      work -= env.now - started;
      say(`${name} stops (${error.cause}), with ${work} left to do`);
      yield* mechanic.use(4, { priority: 0 });
      say(`${name} is repaired`);
    }
  }
  say(`${name} finishes`);
}

const lathe = env.process(machine("Lathe", 10));
const press = env.process(machine("Press", 12));

env.process(function* routineWork() {
  yield* mechanic.use(8, { priority: 1 }); // resumes where it left off after each eviction
  say("The mechanic finishes the routine work");
});

env.process(function* faults() {
  yield env.timeout(3);
  lathe.interrupt("snapped belt");
  yield env.timeout(2);
  press.interrupt("oil leak");
});

env.run();
