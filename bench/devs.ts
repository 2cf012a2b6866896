// DEVS transitions a second, on each scheduler.
import {
  checkSameResult,
  contest,
  printHeader,
  printRow,
  script,
  type Settings,
} from "./contest.ts";

export function devs(settings: Settings): void {
  const schedulers = ["bucket", "heap", "list"];
  printHeader("Million transitions a second", ...schedulers);
  for (const model of ["LI", "HI", "HO", "HOmod", "clocks10", "clocks2000"]) {
    const size = settings.size(model.startsWith("clocks") ? 5e5 : 2e6);
    const all = contest(
      schedulers.map((name) => script(settings, "devs.js", `${model}/${name}`, size)),
      settings.rounds,
    );
    for (const { result } of all) checkSameResult(model, result, all[0].result);
    printRow(model, ...all.map(({ result, seconds }) => (result[0] / seconds / 1e6).toFixed(2)));
  }
}
