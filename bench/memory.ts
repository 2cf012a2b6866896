// The peak memory of a run with many metrics, against the last release.
import { checkSameResult, contest, cost, printHeader, printRow } from "./contest.ts";
import { script, type Settings, times } from "./contest.ts";
import { onRelease } from "./release.ts";

export function memory(settings: Settings): void {
  const [release, size] = [onRelease(settings), settings.size(5000)];
  const [ours, theirs] = contest(
    [settings, ...release ? [release] : []].map((each) => script(each, "wide.js", size)),
    settings.rounds,
  );
  if (theirs) checkSameResult("the 600 metrics", theirs.result, ours.result);
  const rival = theirs ? [cost(theirs), times(theirs.megabytes / ours.megabytes)] : ["missing", ""];
  printHeader("Peak memory", "Replications", "Tickless", "Release", "Ratio");
  printRow("600 metrics", size.toLocaleString("en"), cost(ours), ...rival);
}
