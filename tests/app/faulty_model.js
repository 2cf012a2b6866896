// Goes wrong at time 3, in the way that a parameter chooses.
import { defineModel } from "@tickless/sim/experiment";

export default defineModel({
  params: { fault: "none" },
  duration: Infinity,
  setup({ env, params: { fault }, stats }) {
    if (fault === "setup") throw new Error("no such plan");
    stats.counter("one").add();
    env.process(function* clerk() {
      yield env.timeout(3);
      if (fault === "throw") throw new Error("out of <b>ink</b>");
      if (fault === "reject") Promise.reject(new Error("lost letter"));
      while (fault === "loop");
      while (fault === "spin") yield env.timeout(0);
      while (fault === "endless") yield env.timeout(1);
    });
  },
});
