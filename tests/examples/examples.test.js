// Each example runs as a newcomer would run it: with no permission, unless it says otherwise.
import assert from "node:assert/strict";
import { test } from "node:test";
import { denoRun } from "../cli/command.js";
import { slow } from "../slow.js";

async function outputOf(...args) {
  const { code, stdout, stderr } = await denoRun(...args);
  assert.deepEqual([code, stderr], [0, ""]);
  return stdout;
}

const WORKED_BY_HAND = {
  reneging: [
    "0  Caller 1 is answered after 0",
    "4  Caller 2 hangs up",
    "6  Caller 1 is done",
    "6  Caller 3 is answered after 4",
    "8  Caller 4 hangs up",
    "10  Caller 3 is done",
  ],
  breakdowns: [
    "3  Lathe stops (snapped belt)",
    "5  Press stops (oil leak)",
    "7  Lathe is repaired",
    "11  Press is repaired",
    "14  Lathe finishes",
    "16  The mechanic finishes the routine work",
    "18  Press finishes",
  ],
  depot: [
    "6  Van 1 leaves with A, B, C; 40 litres remain",
    "12  Van 2 leaves with D, E, F; 10 litres remain",
    "25  The tanker arrives",
    "25  Van 1 leaves with G; 70 litres remain",
  ],
  traffic_light: [
    "60 green",
    "110 yellow",
    "120 red",
    "180 green",
    "200 off",
    "300 red",
    "360 green",
  ],
};
for (const [name, lines] of Object.entries(WORKED_BY_HAND)) {
  test(`${name} tells its story`, async () => {
    assert.deepEqual((await outputOf(`examples/${name}.ts`)).trim().split(/\n */), lines);
  });
}

slow("mm1 agrees with theory", async () => {
  const flags = ["--arrival-rate", "1", "--service-rate", "2", "--customers", "200000"];
  const { meanWait, queueLength, utilization } = JSON.parse(
    await outputOf("examples/mm1.ts", ...flags, "--json"),
  );
  for (const figure of [meanWait, queueLength, utilization]) {
    assert.ok(Math.abs(figure - 0.5) < 0.025);
  }
  assert.match(
    await outputOf("examples/mm1.ts", "--customers=9"),
    /Mean wait +[\d.]+ +9.000\nQueue length +[\d.]+ +8.100/,
  );
});

test("mm1 explains its flags, refuses bad ones, and warns of an unstable queue", async () => {
  assert.match(await outputOf("examples/mm1.ts", "--help"), /--arrival-rate[^]*--json/);
  for (const flags of [["--seeds", "1"], ["--customers", "-5"], ["--seed"], ["extra"]]) {
    const { code, stderr } = await denoRun("examples/mm1.ts", ...flags);
    assert.deepEqual([code, stderr.split("\n").length], [2, 2]);
  }
  const unstable = await denoRun("examples/mm1.ts", "--arrival-rate", "2", "--customers", "9");
  assert.deepEqual([unstable.code, /unstable/.test(unstable.stderr)], [0, true]);
});

test("mm1_blocks and market agree with theory", async () => {
  assert.match(await outputOf("examples/mm1_blocks.ts"), /Mean wait (0\.9[7-9]|1\.0[0-2])/);
  const market = await outputOf("examples/market.ts");
  assert.ok(Math.abs(/(\d+) quotes/.exec(market)[1] - 4800) < 3.3 * Math.sqrt(4800));
  assert.equal(market.match(/trades at (99\.[5-9]|100\.[0-4])/g).length, 4);
});

slow("stroke is within 0.012 of the published table", async () => {
  const ours = JSON.parse(await outputOf("examples/stroke.ts", "--json", "--seed", "2"));
  const paper = {
    acute: { 9: 0.19, 10: 0.14, 11: 0.09, 12: 0.06, 13: 0.04, 14: 0.02 },
    rehab: { 10: 0.2, 12: 0.11, 13: 0.08, 14: 0.05, 15: 0.03, 16: 0.02 },
  };
  for (const [ward, table] of Object.entries(paper)) {
    for (const [beds, p] of Object.entries(table)) {
      assert.ok(Math.abs(ours[ward][beds] - p) <= 0.012, beds);
    }
  }
});

slow("more staff at the right time shorten the waits", async () => {
  assert.match(await outputOf("examples/emergency.ts"), /\n +stay .* -[\d.]+ +± [\d.]+ +\*/);
  const replay = await outputOf("-R", "examples/replay.ts");
  assert.match(replay, /counter.wait .* -[\d.]+ +± [\d.]+ +\*/);
  assert.match(replay, /counter.served +84 /);
});

slow("agents who learn both topics lose fewer calls", async () => {
  const output = await outputOf("examples/call_centre.ts");
  assert.match(output, /\n +hungUp .* -[\d.]+ +± [\d.]+ +\*/);
  assert.doesNotMatch(output, /Warning/);
});

slow("retries triple a load of 0.75, so the service never recovers from a stall", async () => {
  const [, plain, storm, dropped] = (await outputOf("examples/web_service.ts")).split("\n")
    .map((line) => line.match(/\d+(?=%)/g)?.map(Number));
  assert.ok([plain, storm, dropped].every((shares) => shares[1] >= 98));
  assert.ok(plain[4] >= 98 && storm[4] === 0, `${plain} ${storm}`);
});

slow(
  "a real policy's retries turn a load of 0.6 into 1.8, until a breaker clears the queue",
  async () => {
    const shares = (await outputOf("examples/retry_storm.ts")).matchAll(/\n +answered +([\d.]+)%/g);
    const [plain, storm, broken] = [...shares].map(([, share]) => Number(share));
    assert.ok(plain > 99 && storm === 0 && broken > 99, `${plain} ${storm} ${broken}`);
  },
);

for (
  const [name, gain] of [
    ["bottling", /\n +packed .* \+[\d.]+ +± [\d.]+ +\*/],
    ["warehouse", /\n +vehicles.empty .* -[\d.]+% +± [\d.]+% +\*/],
    ["terminal", /\n +turnaround .* -[\d.]+ +± [\d.]+ +\*/],
  ]
) {
  (name === "terminal" ? test : slow)(`${name} finds its gain, with no warning`, async () => {
    const output = await outputOf(`examples/${name}.ts`);
    assert.match(output, gain);
    assert.doesNotMatch(output, /Warning/);
  });
}

test("devstone prints its counts", async () => {
  const output = await outputOf(
    "examples/devstone.ts",
    "--type",
    "HOmod",
    "--width",
    "4",
    "--depth",
    "3",
    "--json",
  );
  assert.deepEqual(JSON.parse(output), { internal: 64, external: 64 });
});

slow(
  "the walk-in centre finds what its log was made from, and waits like the logged ones",
  async () => {
    const [shape, scale, logged, simulated, least, most] =
      (await outputOf("-R", "examples/walk_in.ts")).match(/\d+\.\d+/g).map(Number);
    assert.ok(Math.abs(shape - 4) < 0.4 && Math.abs(scale - 5) < 0.5);
    assert.ok(least < logged && logged < most && Math.abs(simulated / logged - 1) < 0.25);
  },
);
