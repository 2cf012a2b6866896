import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { formatResults } from "@tickless/sim/experiment";
import { run } from "../experiment/figure_models.js";
import { answerIn, textOf } from "../report/page_text.js";
import { folderWith, tickless } from "./command.js";

const SHOP = `export default {
  params: { staff: 1 },
  duration: 1,
  metrics: {
    late: { unit: "share", target: { atMost: 0.3 } },
    cost: { unit: "£", target: { atMost: 25 } },
  },
  setup({ params, random, stats }) {
    const noise = random.uniform({ min: -0.001, max: 0.001 });
    stats.metric("late", () => 0.4 / params.staff ** 2 + noise());
    stats.metric("cost", () => 10 * params.staff + noise());
  },
};`;

test("a share's bound can be in percent, and one that was meant so is named", async () => {
  const model = `${folderWith({ "shop.js": SHOP })}/shop.js`;
  const ask = (bound) =>
    tickless(
      ...["optimize", model, "--sweep", "staff=1..4", "--minimize", "staff", "--workers", "0"],
      ...["--require", `late<=${bound}`],
    );
  const [percent, bare] = await Promise.all([ask("5%"), ask("5")]);
  assert.match(percent.stdout, /Best: staff=3[^]*It misses the target of cost/);
  assert.match(bare.stdout, /Warning \(option\).* is 500%.* write 0\.05\./);

  const shop = (await import(`data:text/javascript,${encodeURIComponent(SHOP)}`)).default;
  const table = formatResults(await run(shop, { sweep: { staff: [1, 2, 3] } }));
  assert.match(table, /=1 .*missed \(late\)\n.*=2 .*targets: met.*\n.*=3 .*missed \(cost\)/);
});

test("optimize tells of a target that was not required, and of a rival that failed", async () => {
  const folder = folderWith({
    "model.js": `import { defineModel } from "@tickless/sim/experiment";
export default defineModel({
  params: { x: 1 }, duration: 1, headline: ["cost"],
  metrics: { stay: { label: "Stay", target: { atMost: 75 } } },
  setup({ params: { x }, stats, replication }) {
    if (x === 1 && replication === 2) throw new Error("Burnt out");
    stats.metric("cost", () => 10 * x + replication % 2);
    stats.metric("stay", () => 200 / x);
  },
});`,
  });
  const flags = [
    "--sweep",
    "x=1..3",
    "--minimize",
    "cost",
    "--workers=0",
    "--report",
    `${folder}/r.html`,
  ];
  const { stdout } = await tickless("optimize", `${folder}/model.js`, ...flags);
  assert.match(stdout, /It misses the target of stay, which was not required/);
  const page = readFileSync(`${folder}/r.html`, "utf8");
  assert.match(
    answerIn(page),
    /^x=2 is the best.* But it misses a target that was not required\. Stay is 100, against a target of at most 75\./,
  );
  assert.match(
    answerIn(page),
    /Each rival that did not fail .* Left out, as a run failed: x=1\. It had a better cost/,
  );
  const [top, rest] = textOf(page).split("How it was run");
  assert.match(top, /Burnt out.*from fresh runs.*target: at most 75 ✗ misses target/);
  assert.doesNotMatch(top, /--replay/);
  assert.match(rest, /--replay 2/);
});
