// Whether time and memory hold up as models grow.
import { checkSameResult, contest, cost, printHeader, printRow } from "./contest.ts";
import { ratio, script, type Settings, times } from "./contest.ts";

export function scale(settings: Settings): void {
  const [small, large] = [settings.size(50_000), settings.size(500_000)];
  const count = (n: number) => n.toLocaleString("en");
  printHeader("Time for each of the", `Among ${count(small)}`, `Among ${count(large)}`, "Ratio");
  for (const name of ["waiters", "items", "operands"]) {
    const commands = [small, large].map((size) => script(settings, "scale.js", name, size));
    const both = contest(commands, settings.rounds);
    const [few, many] = both.map(({ seconds, result }, index) => {
      checkSameResult(name, result, [Math.min(1e6, 20 * [small, large][index])]);
      return seconds / result[0] * 1e9;
    });
    const each = ratio(both[1], both[0]) * both[0].result[0] / both[1].result[0];
    printRow(name, `${few.toFixed(0)} ns`, `${many.toFixed(0)} ns`, times(each));
  }

  printHeader("Time for each", "Among few", "Among ten times as many", "Ratio");
  for (const [label, name, few] of [["grant", "skills", 100], ["job", "sharing", 1000]] as const) {
    const size = settings.size(500_000);
    const commands = [few, 10 * few].map((n) => script(settings, "scale.js", name + n, size));
    const both = contest(commands, settings.rounds);
    const each = both.map(({ seconds, result }) => {
      checkSameResult(name, result, [size]);
      return seconds / size * 1e9;
    });
    printRow(
      `${label}, ${name}`,
      ...each.map((ns) => `${ns.toFixed(0)} ns`),
      times(ratio(both[1], both[0])),
    );
  }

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
