// Breaks the kernel, schedulers, resources and flow in one small way at a time, in a copy of the
// project, and says of each break whether a test notices it.
// Usage: deno task mutate [COUNT [SEED [FOLDER]]] | FILE:LINE...
import { cpSync, readdirSync } from "node:fs";
import { Random } from "@tickless/sim";

const CORE = ["resources", "kernel", "simpy", "schedulers", "blocks", "stats", "report", "devs"];
/** For each folder of src/, the tests that should notice a break in it. The likeliest run first. */
const TESTS: Record<string, string[]> = {
  kernel: [...CORE, "flow"],
  schedulers: [...CORE, "flow"],
  resources: [...CORE, "flow"],
  flow: [...["conveyor", "tank", "fleet"].map((name) => `flow/${name}.test.js`), "flow"],
};

const BREAKS: [pattern: RegExp, replacement: string][] = [
  [/ === /g, " !== "],
  [/ !== /g, " === "],
  [/ < /g, " <= "],
  [/ <= /g, " < "],
  [/ > /g, " >= "],
  [/ >= /g, " > "],
  [/ && /g, " || "],
  [/ \|\| /g, " && "],
  [/ \+ (?=\w)/g, " - "],
  [/ - /g, " + "],
  [/\btrue\b/g, "false"],
  [/\bfalse\b/g, "true"],
  // A whole statement is dropped: an unlink, a wake-up, a count.
  [/^ {4,}(?!const|let|return|throw|super\(|else|\W).*[^,{]; *$/g, ";"],
];

function mutantsOf(file: string): { place: string; file: string; text: string; line: string }[] {
  const lines = Deno.readTextFileSync(file).split("\n");
  return lines.flatMap((original, index) => {
    if (/^\s*(\/?\*|\/\/|import|export type)/.test(original)) return [];
    return BREAKS.flatMap(([pattern, replacement]) =>
      [...original.matchAll(pattern)].map((match) => {
        const broken = original.slice(0, match.index) + replacement +
          original.slice(match.index + match[0].length);
        const line = broken === ";" ? `dropped: ${original.trim()}` : broken.trim();
        return {
          place: `${file}:${index + 1}`,
          file,
          text: lines.with(index, broken).join("\n"),
          line,
        };
      })
    );
  });
}

async function run(cwd: string, test: string, limit: number): Promise<"pass" | "fail" | "hang"> {
  const flags = [
    "-A",
    "--no-check",
    "--fail-fast",
    "--v8-flags=--expose-gc,--max-old-space-size=1024",
  ];
  const signal = AbortSignal.timeout(Math.ceil(limit));
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["test", ...flags, `tests/${test}`],
    cwd,
    env: { SLOW_TESTS: "1" },
    signal,
  }).output();
  return success ? "pass" : signal.aborted ? "hang" : "fail";
}

const [count = "100", seed = "1", only] = Deno.args;
const arePlaces = count.includes(":");
const folders = Object.keys(TESTS).filter((folder) => arePlaces || folder === (only ?? folder));
if (folders.length === 0) {
  throw new Error(`Cannot mutate ${only}: choose one of ${Object.keys(TESTS).join(", ")}`);
}
const all = folders.flatMap((folder) =>
  readdirSync(`src/${folder}`, { recursive: true, encoding: "utf8" }).sort()
    .filter((name) => name.endsWith(".ts")).flatMap((name) => mutantsOf(`src/${folder}/${name}`))
);
const mutants = arePlaces
  ? all.filter(({ place }) => Deno.args.includes(place))
  : new Random(seed).shuffle(all).slice(0, Number(count));

const copy = await Deno.makeTempDir();
for (const path of ["src", "tests", "examples", "mod.ts", "deno.json", "deno.lock"]) {
  cpSync(path, `${copy}/${path}`, { recursive: true });
}
const testsOf = (file: string) => TESTS[file.split("/")[1]];
/** The milliseconds after which each test counts as hung. */
const limits = new Map<string, number>();
for (const test of new Set(mutants.flatMap(({ file }) => testsOf(file)))) {
  const start = performance.now();
  if (await run(copy, test, 600_000) !== "pass") {
    throw new Error(`Cannot mutate: tests/${test} fails, or takes too long, as it is`);
  }
  limits.set(test, 10_000 + 4 * (performance.now() - start));
}

const counts = { pass: 0, fail: 0, hang: 0 };
for (const { place, file, text, line } of mutants) {
  const original = await Deno.readTextFile(`${copy}/${file}`);
  await Deno.writeTextFile(`${copy}/${file}`, text);
  let result: keyof typeof counts = "pass";
  for (const test of testsOf(file)) {
    if (result === "pass") result = await run(copy, test, limits.get(test)!);
  }
  counts[result]++;
  console.log(`${{ pass: "MISSED ", fail: "noticed", hang: "hung   " }[result]} ${place}  ${line}`);
  await Deno.writeTextFile(`${copy}/${file}`, original);
}
await Deno.remove(copy, { recursive: true });
console.log(
  `The tests noticed ${counts.fail + counts.hang} of ${mutants.length} breaks, chosen from ` +
    `${all.length}. Of those, ${counts.hang} made a test hang.`,
);
