// Tickless against SIM.JS and SimPy, and mm1 against other ways to write it.
import { checkSameResult, contest, cost, pathOf, printHeader, printRow } from "./contest.ts";
import { script, type Settings, succeeds, times } from "./contest.ts";

const WORKLOADS = [
  { name: "mm1", size: 2e6, inSimJs: true },
  { name: "hold1k", size: 5e6, inSimJs: true },
  { name: "hold100k", size: 3e6, inSimJs: true },
  { name: "pipeline", size: 2e6, inSimJs: false },
  { name: "handover", size: 3e6, inSimJs: false },
  { name: "renege", size: 1e6, inSimJs: false },
  { name: "preempt", size: 2e6, inSimJs: false },
];

export function peers(settings: Settings): void {
  const python = ["python3", "/usr/bin/python3"].find((p) => succeeds([p, "-c", "import simpy"]));
  const hasSimJs = succeeds(["npm", "ls", "simjs"], pathOf("peers")) ||
    succeeds(["npm", "install"], pathOf("peers"));

  printHeader("Workload", "Size", "Tickless", "SIM.JS", "Ratio", "SimPy", "Ratio");
  for (const { name, size: full, inSimJs } of WORKLOADS) {
    const size = settings.size(full);
    const rivals = [
      !inSimJs ? "" : hasSimJs ? script(settings, "simjs.js", name, size) : "missing",
      python ? [python, pathOf("models/simpy_models.py"), name, String(size)] : "missing",
    ];
    const [ours, ...theirs] = contest(
      [script(settings, "tickless.js", name, size), ...rivals.filter(Array.isArray)],
      settings.rounds,
    );
    const cells = rivals.flatMap((rival) => {
      if (typeof rival === "string") return [rival, ""];
      const peer = theirs.shift()!;
      checkSameResult(`${name} in ${rival.at(-3)}`, peer.result, ours.result);
      return [cost(peer), times(peer.seconds / ours.seconds)];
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
    ...settings.runtime === "deno" ? [["with `using`", "using.js", "mm1"]] : [],
    ["the floor", "floor.js", "mm1"],
  ];
  const all = contest(
    ways.map(([, file, name]) => script(settings, file, name, size)),
    settings.rounds,
  );
  printHeader(`mm1, ${size.toLocaleString("en")} customers`, "Cost", "Time against processes");
  ways.forEach(([label, file], index) => {
    // Nobody queues on the floor, so only its count of customers can agree.
    const compared = file === "floor.js" ? 1 : 2;
    checkSameResult(label, all[index].result.slice(0, compared), all[0].result.slice(0, compared));
    printRow(label, cost(all[index]), times(all[index].seconds / all[0].seconds));
  });
}
