// mm1's generators and random draws, driven by a bare loop: no events, queue or scheduler.
import { measure } from "./harness.js";
import { mm1Model } from "./processes.js";

measure({
  mm1(customers) {
    const request = { release() {} };
    const env = {
      now: 0,
      timeout: (delay) => void (env.now += delay),
      process(body) {
        const generator = typeof body === "function" ? body() : body;
        while (!generator.next().done);
      },
    };
    return mm1Model(env, { request: () => request }, customers)();
  },
});
