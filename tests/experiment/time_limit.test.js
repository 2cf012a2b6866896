import assert from "node:assert/strict";
import { test } from "node:test";
import { experiment } from "@tickless/sim/experiment";
import { slow } from "../slow.js";
import faulty from "./faulty_model.js";
import queue from "./queue_model.js";

const FILE = new URL("faulty_model.js", import.meta.url);
const replications = 8;
const thrown = await experiment(faulty, { replications });
const chosen = thrown.failures.map(({ replication }) => replication);

for (const [where, model] of [["in this thread", faulty], ["on workers", FILE]]) {
  for (
    const [fault, message] of [
      ["instant", /limit of 0.4 s, at model time 7\. .*timeout\(0\)/],
      ["endless", /limit of 0.4 s, at model time \d{3,}\./],
      ["spin", /limit of 0.4 s, at model time 7\. .*no yield/],
    ]
  ) {
    slow(
      `a time limit fails only the replications with the fault "${fault}", ${where}`,
      async () => {
        assert.ok(chosen.length > 0 && chosen.length < replications);
        const options = { replications, params: { fault }, timeLimit: 0.4 };
        const { failures, scenarios } = await experiment(model, options);
        assert.deepEqual(failures.map(({ replication }) => replication), chosen);
        for (const failure of failures) assert.match(failure.message, message);
        assert.deepEqual(scenarios[0].replications, thrown.scenarios[0].replications);
      },
    );
  }

  slow(`a signal stops a loop of timeout(0), and names it, ${where}`, async () => {
    const controller = new AbortController();
    const named = [];
    const { interrupted, stopped, scenarios } = await experiment(model, {
      replications,
      workers: 1,
      params: { fault: "instant" },
      signal: controller.signal,
      onProgress: ({ slow }) => slow && (named.push(slow), controller.abort()),
    });
    const untimed = (each) => each.map(({ seconds: _, ...rest }) => rest);
    const expected = [{ scenario: "base", replication: chosen[0], time: 7 }];
    assert.deepEqual([interrupted, untimed(named), untimed(stopped)], [true, expected, expected]);
    assert.equal(scenarios[0].replications.length, chosen[0] - 1);
  });
}

test("a limit that is not reached changes nothing, and a bad one is refused", async () => {
  const options = { replications: 3, details: true };
  const expected = await experiment(queue, options);
  for (const timeLimit of [600, 1e9, Infinity]) {
    assert.deepEqual(await experiment(queue, { ...options, timeLimit }), expected);
  }
  for (const timeLimit of [0, -1, NaN, "5"]) {
    await assert.rejects(experiment(queue, { timeLimit }), /timeLimit is .*seconds above 0/);
  }
});

test("a limit also ends a setup that never returns", async () => {
  const setup = () => {
    while (true);
  };
  const { failures } = await experiment({ duration: 1, setup }, {
    replications: 1,
    timeLimit: 0.1,
  });
  assert.match(failures[0].message, /at model time 0\./);
});

test("experiments that share a thread never interleave their replications", async () => {
  let count;
  const model = {
    duration: 30,
    setup({ env, stats }) {
      count = 0;
      stats.metric("count", () => count);
      env.process(function* () {
        for (;; count++) {
          for (const end = performance.now() + 4; performance.now() < end;);
          yield env.timeout(1);
        }
      });
    },
  };
  const both = await Promise.all([1, 2].map(() => experiment(model, { replications: 2 })));
  assert.deepEqual(both.map(({ scenarios }) => scenarios[0].metrics.count.mean), [29, 29]);
});
