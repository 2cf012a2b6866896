import assert from "node:assert/strict";
import { test } from "node:test";
import { formatResults } from "@tickless/sim/experiment";
import { run } from "../experiment/figure_models.js";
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
