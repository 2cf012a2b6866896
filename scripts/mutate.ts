// Breaks the kernel, schedulers, resources and flow in one small way at a time, in a copy of the
// project, and lists the breaks that no test notices.
// Usage: deno task mutate [COUNT [SEED]] | FILE:LINE...
import { cpSync, readdirSync } from "node:fs";
import { Random } from "@tickless/sim";

const FOLDERS = ["kernel", "schedulers", "resources", "flow"];
const TESTS = [
  "resources",
  "kernel",
  "simpy",
  "schedulers",
  "blocks",
  "stats",
  "report",
  "devs",
  "flow",
];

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

async function testsPass(cwd: string): Promise<boolean> {
  const flags = [
    "-A",
    "--no-check",
    "--fail-fast",
    "--v8-flags=--expose-gc,--max-old-space-size=1024",
  ];
  const { success } = await new Deno.Command(Deno.execPath(), {
    args: ["test", ...flags, ...TESTS.map((name) => `tests/${name}`)],
    cwd,
    env: { SLOW_TESTS: "1" },
    // A break that makes a test hang has been noticed too.
    signal: AbortSignal.timeout(40_000),
  }).output();
  return success;
}

const all = FOLDERS.flatMap((folder) =>
  readdirSync(`src/${folder}`, { recursive: true, encoding: "utf8" }).sort()
    .filter((name) => name.endsWith(".ts")).flatMap((name) => mutantsOf(`src/${folder}/${name}`))
);
const [count = "100", seed = "1"] = Deno.args;
const mutants = count.includes(":")
  ? all.filter(({ place }) => Deno.args.includes(place))
  : new Random(seed).shuffle(all).slice(0, Number(count));

const copy = await Deno.makeTempDir();
for (const path of ["src", "tests", "examples", "mod.ts", "deno.json", "deno.lock"]) {
  cpSync(path, `${copy}/${path}`, { recursive: true });
}
if (!await testsPass(copy)) {
  throw new Error("Cannot mutate: the tests fail, or take too long, as it is");
}

let noticed = 0;
for (const { place, file, text, line } of mutants) {
  const original = await Deno.readTextFile(`${copy}/${file}`);
  await Deno.writeTextFile(`${copy}/${file}`, text);
  if (await testsPass(copy)) console.log(`${place}  ${line}`);
  else noticed++;
  await Deno.writeTextFile(`${copy}/${file}`, original);
}
await Deno.remove(copy, { recursive: true });
console.log(`The tests noticed ${noticed} of ${mutants.length} breaks, chosen from ${all.length}.`);
