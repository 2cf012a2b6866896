// A call centre with made-up figures: agents with skills, breaks, and callers who hang up.
// Run it as it is, or: deno task sim run examples/call_centre.ts --report calls.html
import { requestAny, Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";

const DAY = 8 * 60;
const TOPICS = { billing: { perHour: 24, talk: 5 }, repairs: { perHour: 15, talk: 9 } };

const model = defineModel({
  name: "Call centre",
  description: "Is it worth training some agents in both topics? All figures are made up.",
  timeUnit: "minutes",
  params: { billing: 3, repairs: 3, both: 0 },
  controls: {
    billing: { label: "Billing agents", min: 0, max: 8, step: 1 },
    repairs: { label: "Repair agents", min: 0, max: 8, step: 1 },
    both: { label: "Agents who do both", min: 0, max: 8, step: 1 },
  },
  metrics: {
    answered: {
      label: "Calls answered within a minute",
      unit: "share",
      better: "higher",
      target: { atLeast: 0.65 },
    },
    both: { label: "all-rounders" },
    hungUp: { label: "Callers who hang up in a day", better: "lower" },
    wait: { label: "Wait of those who are answered", unit: "time", better: "lower" },
  },
  headline: ["answered", "hungUp", "wait"],
  duration: Infinity, // the lines close after a day, and those who wait are still answered

  setup({ env, params, random, stats }) {
    const answered = stats.tally("answered", { by: { every: 30 } });
    const [wait, hungUp] = [stats.tally("wait"), stats.counter("hungUp")];
    const team = (name: "billing" | "repairs" | "both") =>
      stats.watch(new Resource(env, { name, capacity: params[name] }));
    const teams = { billing: team("billing"), repairs: team("repairs"), both: team("both") };

    // The agents of a team take their half hour one after another, each after the call in hand.
    for (const agents of Object.values(teams)) {
      env.process(function* breaks() {
        yield env.timeout(3 * 60);
        for (let agent = 0; agent < agents.capacity; agent++) {
          using away = agents.outage({ amount: 1 });
          yield away;
          yield env.timeout(30);
        }
      });
    }

    function* call(topic: keyof typeof TOPICS, talk: number, patience: number) {
      // Specialists come first, which keeps the others free for either topic.
      using agent = requestAny([teams[topic], teams.both]);
      const { key } = yield* env.firstOf({ answered: agent, bored: env.timeout(patience) });
      const isInTime = key === "answered" && env.now - agent.since <= 1;
      answered.record(Number(isInTime), { group: topic, at: agent.since });
      if (key === "bored") return hungUp.add();
      wait.record(env.now - agent.since);
      yield env.timeout(talk);
    }

    for (const topic of ["billing", "repairs"] as const) {
      const stream = random.stream(topic);
      const gap = stream.exponential({ rate: TOPICS[topic].perHour / 60 });
      const talk = stream.gamma({ shape: 2, scale: TOPICS[topic].talk / 2 });
      const patience = stream.exponential({ mean: 6 });
      env.process(function* callers() {
        for (let time = gap(); time < DAY; time += gap()) {
          yield env.timeout(time - env.now);
          env.process(call(topic, talk(), patience()), { name: `${topic} call` });
        }
      });
    }
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [
    { name: "specialists" },
    { name: "two learn both", params: { billing: 2, repairs: 2, both: 2 } },
  ];
  console.log(formatResults(await experiment(model, { scenarios, replications: 50 })));
}
