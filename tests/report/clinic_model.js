// A day clinic with every kind of figure that a report draws, and switches for what can go wrong.
import { Resource, State, Store } from "@tickless/sim";
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  name: "Day clinic",
  description: "Patients see a nurse, and their samples go to the analyser. How many nurses?",
  timeUnit: "minutes",
  params: { nurses: 3, demand: 1, failEvery: 0 },
  controls: { nurses: { label: "Nurses on duty", min: 1, max: 8, step: 1 } },
  metrics: {
    cost: { label: "Cost a week", unit: "£", better: "lower" },
    prompt: { label: "Seen within 15 minutes", unit: "share", target: { atLeast: 0.85 } },
    stay: { label: "Time in the clinic", unit: "time", better: "lower" },
    present: { label: "Patients in the building" },
    nurse: { label: "nurses" },
    analyser: { label: "The analyser" },
  },
  headline: ["cost", "prompt", "stay", "nurse.wait", "nurse.utilization"],
  warmUp: 1440,
  duration: 14 * 1440,
  setup({ env, params, random, stats, replication }) {
    const nurse = new Resource(env, { name: "nurse", capacity: params.nurses });
    stats.watch(nurse, { by: "hourOfWeek" });
    const samples = stats.watch(new Store(env, { name: "samples" }));
    const analyser = stats.watch(new State(env, "idle", { name: "analyser" }));
    const [stay, prompt] = [stats.tally("stay", { by: "hour" }), stats.tally("prompt")];
    const present = stats.level("present");
    stats.metric("cost", () => 4200 * params.nurses);
    const rates = [[0, 3], [8, 10], [18, 5]].map(([hour, rate]) => ({
      from: 60 * hour,
      rate: params.demand * rate / 60,
    }));
    const next = random.stream("arrivals").arrivalTimes({ rates, period: 1440 });
    const kind = random.stream("kinds").choice({ items: ["minor", "major"] });
    const effort = random.stream("effort").exponential({ mean: 1 });

    function* patient(group, work) {
      const at = env.now;
      present.add(1);
      yield* nurse.use(work);
      prompt.record(+(env.now - at - work <= 15));
      stay.record(env.now - at, { group, at });
      present.add(-1);
      if (group === "major") yield samples.put(at);
    }
    env.process(function* arrivals() {
      while (true) {
        yield env.timeout(next() - env.now);
        const group = kind();
        env.process(patient(group, effort() * (group === "minor" ? 8 : 20)));
        if (replication % params.failEvery === 0 && env.now > 2000) params.missing.call();
      }
    });
    env.process(function* analyse() {
      for (let done = 1;; done++) {
        analyser.set("idle");
        yield samples.get();
        analyser.set("working");
        yield env.timeout(7);
        if (done % 20 > 0) continue;
        analyser.set("being cleaned");
        yield env.timeout(15);
      }
    });
  },
});
