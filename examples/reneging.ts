// Callers to a help line hang up when their patience runs out. `firstOf` withdraws their request.
import { Environment, Resource } from "@tickless/sim";

const env = new Environment();
const agent = new Resource(env, { name: "agent" });
const say = (text: string) => console.log(`${String(env.now).padStart(2)}  ${text}`);

function* caller(name: string, call: { at: number; patience: number; length: number }) {
  yield env.timeout(call.at);
  using request = agent.request();
  const { key } = yield* env.firstOf({ answered: request, fedUp: env.timeout(call.patience) });
  if (key === "fedUp") return say(`${name} hangs up`);
  say(`${name} is answered after ${env.now - call.at}`);
  yield env.timeout(call.length);
  say(`${name} is done`);
}

env.process(caller("Caller 1", { at: 0, patience: 5, length: 6 }));
env.process(caller("Caller 2", { at: 1, patience: 3, length: 4 }));
env.process(caller("Caller 3", { at: 2, patience: 9, length: 4 }));
env.process(caller("Caller 4", { at: 3, patience: 5, length: 2 }));
env.run();
