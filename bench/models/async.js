// mm1 with each customer an async function.
import { Environment, Resource } from "@tickless/sim";
import { exponential, measure } from "./harness.js";

async function mm1(customers) {
  const env = new Environment();
  const server = new Resource(env);
  const [gap, service] = [exponential(1, 1 / 0.9), exponential(2, 1)];
  let [served, stay] = [0, 0];
  async function customer() {
    const arrived = env.now;
    const request = server.request();
    await env.promise(request);
    await env.promise(env.timeout(service()));
    request.release();
    served++;
    stay += env.now - arrived;
  }
  async function arrivals() {
    for (let i = 0; i < customers; i++) {
      await env.promise(env.timeout(gap()));
      customer();
    }
  }
  arrivals();
  await env.runAsync();
  return [served, stay];
}

measure({ async: mm1 });
