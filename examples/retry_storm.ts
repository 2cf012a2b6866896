// A real retry policy from npm, unchanged, in front of a database that stalls once. Do the calls
// recover? With retries they never do, unless a circuit breaker lets the backlog clear.
//
//   deno run examples/retry_storm.ts
//   deno task sim app examples/retry_storm.ts
import * as policies from "cockatiel";
import { Resource } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { installTimers } from "@tickless/sim/testing";

/** What the application runs in production. It knows nothing of the model. */
function makePolicy(retries: number, hasBreaker: boolean) {
  const { circuitBreaker, handleAll, noop, retry, timeout, wrap } = policies;
  const breaker = new policies.ConsecutiveBreaker(5);
  return wrap(
    retry(handleAll, { maxAttempts: retries, backoff: new policies.ConstantBackoff(100) }),
    hasBreaker ? circuitBreaker(handleAll, { halfOpenAfter: 3000, breaker }) : noop,
    timeout(1000, policies.TimeoutStrategy.Aggressive),
  );
}

const model = defineModel({
  name: "Retry storm",
  description: "Calls keep a database 60% busy, and time out after a second. At 10 seconds it " +
    "stalls. It still works through the queries whose callers have gone. All figures are made up.",
  timeUnit: "seconds",
  params: { retries: 2, breaker: false, stall: 4 },
  controls: {
    retries: { label: "Retries", min: 0, max: 4, step: 1 },
    breaker: { label: "Circuit breaker" },
    stall: { label: "Seconds of stall", min: 0, max: 10, step: 1 },
  },
  duration: 60,
  steadyState: false,
  metrics: {
    answered: { label: "Calls answered, from 40 seconds on", unit: "share", better: "higher" },
  },
  headline: ["answered", "database.queueLength"],

  setup({ env, params, random, stats }) {
    installTimers(env, { millisecondsPerUnit: 1000 });
    const policy = makePolicy(params.retries, params.breaker);
    const database = stats.watch(new Resource(env, { name: "database", capacity: 2 }));
    const work = random.stream("queries").exponential({ mean: 0.06 });
    const answered = stats.tally("answered");

    async function call() {
      const isLate = env.now >= 40;
      const result = await policy.execute(() => env.promise(database.use(work())))
        .then(() => 1, () => 0);
      if (isLate) answered.record(result);
    }

    env.process(function* callers() {
      const gap = random.stream("calls").exponential({ rate: 20 });
      while (true) {
        yield env.timeout(gap());
        call();
      }
    });
    env.process(function* stall() {
      yield env.timeout(10);
      using outage = database.outage();
      yield outage;
      yield env.timeout(params.stall);
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [
    { name: "no retries", params: { retries: 0 } },
    { name: "two retries" },
    { name: "and a breaker", params: { breaker: true } },
  ];
  console.log(formatResults(await experiment(model, { scenarios, replications: 5 })));
}
