// One server, random arrivals, random service: the M/M/1 queue, beside what theory says of it.
import { Environment, Random, Resource, Watch } from "@tickless/sim";
import { COUNT, POSITIVE, readFlags, WHOLE } from "./flags.ts";

const flags = readFlags("Simulates an M/M/1 queue, and compares it with theory.", {
  "arrival-rate": [0.9, POSITIVE, "customers arriving per unit of time"],
  "service-rate": [1, POSITIVE, "customers served per unit of busy time"],
  customers: [1_000_000, COUNT, "how many to simulate"],
  seed: [1, WHOLE, "chooses the random numbers"],
});
const { "arrival-rate": arrivalRate, "service-rate": serviceRate, customers } = flags;
const load = arrivalRate / serviceRate;
if (load >= 1) {
  console.warn("Warning: the queue is unstable, as arrivals are no slower than service");
}

const env = new Environment();
const random = new Random(flags.seed);
const gap = random.stream("arrivals").exponential({ rate: arrivalRate });
const service = random.stream("service").exponential({ rate: serviceRate });
const server = new Resource(env, { name: "server" });
const watch = new Watch(server);

function* customer() {
  using request = server.request(); // released however the customer leaves
  yield request;
  yield env.timeout(service());
}

env.process(function* arrivals() {
  for (let i = 0; i < customers; i++) {
    yield env.timeout(gap());
    env.process(customer());
  }
});

const start = performance.now();
env.run();
const customersPerSecond = Math.round(customers / (performance.now() - start) * 1000);

const { wait: { mean: meanWait }, queueLength, utilization } = watch;
const wait = load / (serviceRate - arrivalRate);
const theory = load < 1
  ? { meanWait: wait, queueLength: arrivalRate * wait, utilization: load }
  : null;

if (flags.json) {
  console.log(
    JSON.stringify({ meanWait, queueLength, utilization, theory, customers, customersPerSecond }),
  );
} else {
  const cell = (value?: number | null) => (value?.toFixed(3) ?? "none").padStart(11);
  console.log("              simulated     theory");
  console.log(`Mean wait   ${cell(meanWait)}${cell(theory?.meanWait)}`);
  console.log(`Queue length${cell(queueLength)}${cell(theory?.queueLength)}`);
  console.log(`Utilization ${cell(utilization)}${cell(theory?.utilization)}`);
  console.log(
    `\n${customers.toLocaleString("en")} customers, ${
      customersPerSecond.toLocaleString("en")
    } a second`,
  );
}
