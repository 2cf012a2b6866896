// Vans load parcels from a Store, and fuel from a Container that a tanker refills.
import { Container, Environment, Store } from "@tickless/sim";

const env = new Environment();
const parcels = new Store<string>(env, { name: "parcels" });
const diesel = new Container(env, { name: "diesel", capacity: 100, level: 70 });
const say = (text: string) => console.log(`${String(env.now).padStart(2)}  ${text}`);

function* van(name: string) {
  while (true) {
    const load = yield* parcels.getBatch({ size: 3, maxWait: 5 });
    yield diesel.get(30);
    say(`${name} leaves with ${load.join(", ")}; ${diesel.level} litres remain`);
    yield env.timeout(9);
  }
}

env.process(van("Van 1"));
env.process(van("Van 2"));

env.process(function* sorter() {
  for (const parcel of "ABCDEFG") {
    yield env.timeout(2);
    yield parcels.put(parcel);
  }
});

env.process(function* tanker() {
  yield env.timeout(25);
  say("The tanker arrives");
  yield diesel.put(diesel.capacity - diesel.level);
});

env.run();
