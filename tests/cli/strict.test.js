import assert from "node:assert/strict";
import { test } from "node:test";
import { folderWith, tickless } from "./command.js";

const model = `${
  folderWith({
    "m.js": `export default {
  params: { x: 1 },
  duration: 1,
  setup: ({ stats, random, params }) => stats.metric("y", () => params.x + random.prng()),
};`,
  })
}/m.js`;

test("--strict fails a precision that is unmet, and a search with nothing feasible", async () => {
  for (
    const words of [
      ["run", model, "--precision", "y=0.1%", "--max-replications", "20"],
      ["optimize", model, "--sweep", "x=1..2", "--minimize", "x", "--require", "y>=9"],
    ]
  ) {
    const runs = [[], ["--strict"]].map((more) => tickless(...words, "--workers", "0", ...more));
    assert.deepEqual((await Promise.all(runs)).map(({ code }) => code), [0, 1]);
  }
});
