// Reading a long log, against the last release and pandas.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { checkSameResult, contest, cost, pathOf, printHeader, printRow } from "./contest.ts";
import { ratio, script, type Settings, succeeds, times } from "./contest.ts";
import { onRelease } from "./release.ts";

export function tables(settings: Settings): void {
  const python = ["python3", "/usr/bin/python3"].find((p) => succeeds([p, "-c", "import pandas"]));
  const [release, size] = [onRelease(settings), settings.size(1e6)];
  const folder = mkdtempSync(`${tmpdir()}/tickless-`);
  const file = `${folder}/log.csv`;
  try {
    writeFileSync(file, madeUpLog(size));
    const rivals = [
      release && script(release, "table.js", file),
      python && [python, pathOf("models/table.py"), file],
    ];
    const [ours, ...theirs] = contest(
      [script(settings, "table.js", file), ...rivals.filter((each) => Array.isArray(each))],
      settings.rounds,
    );
    const cells = rivals.flatMap((rival) => {
      if (!rival) return ["missing", ""];
      const other = theirs.shift()!;
      checkSameResult("the log", other.result, ours.result);
      return [cost(other), times(ratio(other, ours))];
    });
    printHeader("Processor time", "Rows", "Tickless", "Release", "Ratio", "pandas", "Ratio");
    printRow("readTable, two timestamps", size.toLocaleString("en"), cost(ours), ...cells);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function madeUpLog(size: number): string {
  const stamp = (seconds: number) =>
    new Date(Date.UTC(2026, 0) + 1000 * seconds).toISOString().slice(0, 19).replace("T", " ");
  const line = (_: unknown, at: number) =>
    `${at + 1},${stamp(31 * at)},${stamp(31 * at + at * 7919 % 20_000)},ward ${at % 7}\n`;
  return `id,arrived,left,ward\n${Array.from({ length: size }, line).join("")}`;
}
