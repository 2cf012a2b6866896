// The generators that both Tickless and the floor drive.
import { exponential } from "./harness.js";

export function mm1Model(env, server, customers) {
  const [gap, service] = [exponential(1, 1 / 0.9), exponential(2, 1)];
  let [served, stay] = [0, 0];
  function* customer() {
    const arrived = env.now;
    const request = server.request();
    yield request;
    yield env.timeout(service());
    request.release();
    served++;
    stay += env.now - arrived;
  }
  env.process(function* () {
    for (let i = 0; i < customers; i++) {
      yield env.timeout(gap());
      env.process(customer());
    }
  });
  return () => [served, stay];
}

export function holdModel(env, processes) {
  const delay = exponential(1, 1);
  let holds = 0;
  function* loop() {
    while (true) {
      yield env.timeout(delay());
      holds++;
    }
  }
  for (let i = 0; i < processes; i++) env.process(loop());
  return () => [holds];
}
