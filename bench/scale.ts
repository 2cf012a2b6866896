// Whether time and memory hold up as models grow.
import { checkSameResult, contest, cost, printHeader, printRow } from "./contest.ts";
import { ratio, script, type Settings, times } from "./contest.ts";

export function scale(settings: Settings): void {
  const [small, large] = [settings.size(50_000), settings.size(500_000)];
  const count = (n: number) => n.toLocaleString("en");
  /** Each side is a workload, its size, and how many it must get done. */
  const compare = (
    label: string,
    sides: (readonly [string, number, number])[],
    file = "scale.js",
  ) => {
    const commands = sides.map(([name, size]) => script(settings, file, name, size));
    const both = contest(commands, settings.rounds);
    const each = both.map(({ seconds, result }, index) => {
      checkSameResult(label, result, [sides[index][2]]);
      return `${(seconds / result[0] * 1e9).toFixed(0)} ns`;
    });
    printRow(label, ...each, times(ratio(both[1], both[0]) * sides[0][2] / sides[1][2]));
  };

  printHeader("Time for each of the", `Among ${count(small)}`, `Among ${count(large)}`, "Ratio");
  for (const name of ["waiters", "items", "operands"]) {
    compare(name, [small, large].map((size) => [name, size, Math.min(1e6, 20 * size)]));
  }

  printHeader("Time for each", "Among few", "Among ten times as many", "Ratio");
  for (
    const [label, name, few] of [
      ["grant", "skills", 100],
      ["job", "sharing", 1000],
      ["job", "watchedSharing", 1000],
      ["timeout", "sleeping", 1000],
    ] as const
  ) compare(`${label}, ${name}`, [few, 10 * few].map((n) => [name + n, large, large]));

  printHeader("Material flow, for each", "First", "Second", "Ratio");
  for (
    const [label, ...names] of [
      ["item: a store, a belt", "store", "belt10"],
      ["item: a store, a long belt", "store", "belt10000"],
      ["item: 10 places, 10,000", "belt10", "belt10000"],
      ["job: 100 vehicles, 1,000", "fleet100", "fleet1000"],
      ["a store's item, a tank's batch", "store", "batches"],
    ]
  ) compare(label, names.map((name) => [name, 2 * large, 2 * large]), "flow.js");

  printHeader("Memory", "Cost");
  for (
    const [label, file, name, full] of [
      ["sleeping processes", "scale.js", "sleepers", 1e6],
      ["customers of mm1", "tickless.js", "mm1", 1e6],
      ["customers of mm1", "tickless.js", "mm1", 1e7],
    ] as const
  ) {
    const size = settings.size(full);
    const [measured] = contest([script(settings, file, name, size)], settings.rounds);
    checkSameResult(label, measured.result.slice(0, 1), [size]);
    printRow(`${count(size)} ${label}`, cost(measured));
  }
}
