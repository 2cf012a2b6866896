// mm1 with `using`, in a file of its own because Node 20 cannot parse it.
import { Environment, Resource } from "@tickless/sim";
import { exponential, measure } from "./harness.js";

measure({
  mm1(customers) {
    const env = new Environment();
    const server = new Resource(env);
    const [gap, service] = [exponential(1, 1 / 0.9), exponential(2, 1)];
    let [served, stay] = [0, 0];
    function* customer() {
      const arrived = env.now;
      using request = server.request();
      yield request;
      yield env.timeout(service());
      served++;
      stay += env.now - arrived;
    }
    env.process(function* () {
      for (let left = customers; left > 0; left--) {
        yield env.timeout(gap());
        env.process(customer());
      }
    });
    env.run();
    return [served, stay];
  },
});
