// Replays one morning's arrivals at a pharmacy (made-up data) under two plans of twelve staff
// hours. It reads a file, so: deno run -R examples/replay.ts
import { EventQueue, Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults, readTable } from "@tickless/sim/experiment";

const arrivals = await readTable(new URL("./data/arrivals.csv", import.meta.url), {
  columns: { time: "minutes", items: "number" },
});

const OPENING = 8 * 60;
/** Staff in each hour from 8:00. Whoever is on last serves the rest of the queue. */
const PLANS: Record<string, number[]> = { flat: [2, 2, 2, 2, 2, 2], peak: [1, 1, 2, 3, 3, 2] };

const model = defineModel({
  name: "Pharmacy",
  description: "One morning's customers, under two plans of twelve staff hours. Is it better to " +
    "keep two at the counter, or to follow the peak? All figures are made up.",
  timeUnit: "minutes",
  params: { plan: "flat" },
  controls: { plan: { label: "Staffing plan", options: Object.keys(PLANS) } },
  duration: 8 * 60,
  metrics: {
    "counter.wait": { label: "Wait at the counter", target: { atMost: 5 } },
    "counter.queueLength": { label: "Length of the queue", unit: "customers" },
    "counter.utilization": { label: "Staff time with customers" },
  },
  headline: ["counter.wait", "counter.queueLength", "counter.utilization"],

  setup({ env, params, random, stats }) {
    const counter = stats.watch(new Resource(env, { name: "counter" }));
    counter.follow(PLANS[params.plan].map((capacity, hour) => ({ from: 60 * hour, capacity })));
    const minutesAnItem = random.stream("service").gamma({ shape: 4, scale: 0.9 });
    new EventQueue(env).atEach(arrivals, ({ time }) => time - OPENING, ({ items }) => {
      env.process(counter.use(items * minutesAnItem()), { name: "customer" });
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = Object.keys(PLANS).map((plan) => ({ params: { plan } }));
  console.log(formatResults(await experiment(model, { scenarios })));
}
