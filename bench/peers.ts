// Tickless against the last release, SIM.JS and SimPy, and mm1 against other ways to write it.
import { checkSameResult, contest, cost, pathOf, printHeader, printRow } from "./contest.ts";
import { ratio, script, type Settings, succeeds, times } from "./contest.ts";
import { onRelease } from "./release.ts";

interface Workload {
  name: string;
  size: number;
  /** Models in real.js have `using`, so they need Deno. */
  file?: "real.js" | "async.js";
  inSimJs?: true;
  /** `"own draws"` if it has other random numbers there, so that only its means can agree. */
  inSimPy?: true | "own draws";
}

const WORKLOADS: Workload[] = [
  { name: "clinic", size: 5e5, file: "real.js", inSimPy: "own draws" },
  { name: "factory", size: 5e5, file: "real.js" },
  { name: "taught", size: 2e6 },
  { name: "mm1", size: 2e6, inSimJs: true, inSimPy: true },
  { name: "async", size: 2e6, file: "async.js", inSimPy: true },
  { name: "hold1k", size: 5e6, inSimJs: true, inSimPy: true },
  { name: "hold100k", size: 3e6, inSimJs: true, inSimPy: true },
  { name: "unbounded", size: 2e6, inSimPy: true },
  { name: "pipeline", size: 2e6, inSimPy: true },
  { name: "handover", size: 3e6, inSimPy: true },
  { name: "renege", size: 1e6, inSimPy: true },
  { name: "preempt", size: 2e6, inSimPy: true },
];

export function peers(settings: Settings): void {
  const python = ["python3", "/usr/bin/python3"].find((p) => succeeds([p, "-c", "import simpy"]));
  const hasSimJs = succeeds(["npm", "ls", "simjs"], pathOf("peers")) ||
    succeeds(["npm", "install"], pathOf("peers"));
  const release = onRelease(settings);

  printHeader(
    "Workload",
    "Size",
    "Tickless",
    "Release",
    "Ratio",
    "SIM.JS",
    "Ratio",
    "SimPy",
    "Ratio",
  );
  for (const { name, size: full, file = "tickless.js", inSimJs, inSimPy } of WORKLOADS) {
    if (file === "real.js" && settings.runtime !== "deno") continue;
    const size = settings.size(full);
    const rivals = [
      file === "async.js" ? "" : release ? script(release, file, name, size) : "missing",
      !inSimJs ? "" : hasSimJs ? script(settings, "simjs.js", name, size) : "missing",
      !inSimPy
        ? ""
        : python
        ? [python, pathOf("models/simpy_models.py"), name, String(size)]
        : "missing",
    ];
    const [ours, ...theirs] = contest(
      [script(settings, file, name, size), ...rivals.filter(Array.isArray)],
      settings.rounds,
    );
    const cells = rivals.flatMap((rival) => {
      if (typeof rival === "string") return [rival, ""];
      const peer = theirs.shift()!;
      // The mean stay of n patients has a relative standard error of about 2 / √n.
      const margin = rival[0] === python && inSimPy === "own draws"
        ? 12 / Math.sqrt(size)
        : undefined;
      checkSameResult(`${name} in ${rival.at(-3)}`, peer.result, ours.result, margin);
      return [cost(peer), times(ratio(peer, ours))];
    });
    printRow(name, size.toLocaleString("en"), cost(ours), ...cells);
  }
}

export function variants(settings: Settings): void {
  const size = settings.size(5e6);
  const ways = [
    ["as processes", "tickless.js", "mm1"],
    ["as blocks", "tickless.js", "blocks"],
    ["with a `Watch`", "tickless.js", "watched"],
    ["with `use()`, a `Watch` and `Random`", "tickless.js", "taught"],
    ...settings.runtime === "deno"
      ? [["with `using`", "real.js", "using"], ["after the clinic", "real.js", "afterClinic"]]
      : [],
    ["the floor", "floor.js", "mm1"],
  ];
  const all = contest(
    ways.map(([, file, name]) => script(settings, file, name, size)),
    settings.rounds,
  );
  printHeader(`mm1, ${size.toLocaleString("en")} customers`, "Cost", "Time against processes");
  ways.forEach(([label, file, name], index) => {
    // Nobody queues on the floor, and `Random` has other draws, so only the counts can agree.
    const compared = file === "floor.js" || name === "taught" ? 1 : 2;
    checkSameResult(label, all[index].result.slice(0, compared), all[0].result.slice(0, compared));
    printRow(label, cost(all[index]), times(ratio(all[index], all[0])));
  });
}
