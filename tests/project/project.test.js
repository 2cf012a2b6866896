import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { flagsOf } from "../../src/cli/command.ts";
import { COMMANDS } from "../../src/cli/command_list.ts";
import { RANGES } from "../../src/cluster/packages.ts";
import { VERSION } from "../../src/experiment/version.ts";
import { ROOT } from "../cli/command.js";
import { assertAsRecorded } from "./snapshot.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const [deno, npm] = ["deno.json", "package.json"].map((file) => JSON.parse(read(file)));

/** A folder may import only from an earlier layer. */
const LAYERS = [
  "checks",
  "schedulers random",
  "kernel",
  "resources blocks devs",
  "stats",
  "flow",
  "data",
  "experiment",
  "report cluster testing",
  "app",
  "cli",
];
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.split(" ").includes(folder));

test("imports point one way, and what mod.ts exports has no dependency", () => {
  const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) =>
    name.endsWith(".ts")
  );
  assert.ok(files.length > 50);
  for (const file of files) {
    const [folder] = file.split(sep);
    for (
      const [, specifier] of read(`src/${file}`).matchAll(
        /^(?! +\*).*(?:from |import\()"([^"]+)"/gm,
      )
    ) {
      if (folder === "flow") {
        assert.match(specifier, /^\.\/\w+\.ts$|^\.\.\/\.\.\/mod\.ts$/, file);
        assert.doesNotMatch(read(`src/${file}`), /\._[a-z]/, `${file} uses an internal member`);
      } else if (specifier.startsWith(".")) {
        const [target] = relative(".", join(dirname(file), specifier)).split(sep);
        const isEarlier = layerOf(target) >= 0 && layerOf(target) < layerOf(folder);
        assert.ok(target === folder || isEarlier, `${file} imports ${specifier}`);
      } else {
        assert.ok(layerOf(folder) >= layerOf("data"), `${file} imports ${specifier}`);
        assert.ok(folder === "cluster" || !/bullmq|ioredis/.test(specifier), file);
      }
    }
    assert.doesNotMatch(read(`src/${file}`), /^import (?!type).*"\.\.\/cluster\//m);
  }
});

/** Likewise within src/experiment, type imports included. */
const EXPERIMENT_ORDER = [
  "sources",
  "model",
  "shared",
  "logging",
  "warnings",
  "results",
  "replication",
  "workers",
  "running",
  "reality",
  "deciding",
];

test("the folders of experiment import one way", () => {
  const folders = readdirSync(join(ROOT, "src/experiment")).filter((name) => !name.includes("."));
  assert.deepEqual(folders.sort(), [...EXPERIMENT_ORDER].sort());
  for (const [index, folder] of EXPERIMENT_ORDER.entries()) {
    const allowed = ["..", "version.ts", ...EXPERIMENT_ORDER.slice(0, index)];
    for (const file of readdirSync(join(ROOT, "src/experiment", folder))) {
      const code = read(`src/experiment/${folder}/${file}`);
      for (const [, target] of code.matchAll(/(?:from |import\(|import )"\.\.\/([^"/]+)/g)) {
        assert.ok(allowed.includes(target), `${folder}/${file} imports from ${target}`);
      }
    }
  }
});

test("each file in cli/commands is the command of its name", () => {
  const files = readdirSync(join(ROOT, "src/cli/commands"));
  assert.deepEqual(files.sort(), COMMANDS.map(({ name }) => `${name}.ts`).sort());
});

test("no two classes or types share a name", () => {
  const homes = new Map();
  for (const file of readdirSync(join(ROOT, "src"), { recursive: true })) {
    const code = file.endsWith(".ts") ? read(`src/${file}`) : "";
    for (
      const [, name] of code.matchAll(/^(?:export )?(?:abstract )?(?:class|interface|type) (\w+)/gm)
    ) {
      homes.set(name, new Set(homes.get(name)).add(file));
    }
  }
  assert.deepEqual([...homes].filter(([, { size }]) => size > 1), []);
});

test("no file outside resources/ asks a facility's class, or imports its insides", () => {
  const asks =
    /instanceof (Resource|Store|Container|Processor|Barrier|State|Conveyor|Tank|Fleet)\b/;
  for (const file of readdirSync(join(ROOT, "src"), { recursive: true })) {
    if (!file.endsWith(".ts") || /^(resources|flow)\b/.test(file)) continue;
    const code = read(`src/${file}`).replace(/^ *\*.*/gm, "");
    assert.doesNotMatch(code, asks, file);
    for (const [, path] of code.matchAll(/"[./]+\/resources\/([^"]+)"/g)) {
      assert.match(path, /^(facility|claim|monitor|core)\.ts$/, file);
    }
  }
});

test("no sampler calls a function whose last bits differ between runtimes", () => {
  for (const file of readdirSync(join(ROOT, "src/random"))) {
    const code = read(`src/random/${file}`).replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
    assert.doesNotMatch(code, /Math\.(?!abs|sqrt|floor|ceil|round|min|max|imul|[A-Z])|\*\*/, file);
  }
});

test("both packages have one version, the same entry points and the same dependencies", () => {
  assert.deepEqual([deno.version, npm.version], [VERSION, VERSION]);
  const built = Object.entries(deno.exports).map((
    [name, path],
  ) => [name, path.replace(/\.(.*)ts$/, "./dist$1js")]);
  assert.deepEqual(npm.exports, Object.fromEntries(built));
  const specifiers = (ranges) =>
    Object.entries(ranges).map(([name, range]) => `npm:${name}@${range}`);
  assert.deepEqual(Object.values(deno.imports), specifiers(npm.dependencies));
  assert.deepEqual(
    RANGES,
    npm.peerDependencies,
  );
});

test("the exports, their members and the flags are as recorded", async () => {
  const api = {};
  for (const [entry, path] of Object.entries(deno.exports).filter(([entry]) => entry !== "./cli")) {
    const module = await import(`../../${path}`);
    const lists = [...read(path).matchAll(/^export (?:type )?\{([^}]*)\}/gm)].map(([, list]) =>
      list
    );
    for (const name of lists.join().replaceAll("type ", "").match(/\w+/g).sort()) {
      const members = Object.getOwnPropertyNames(module[name]?.prototype ?? {})
        .filter((member) => !/^_|^constructor$/.test(member));
      api[`${entry} ${name}`] = name in module ? ["value", ...members.sort()].join(" ") : "type";
    }
  }
  for (const command of COMMANDS) {
    api[`tickless ${command.name}`] = [...flagsOf(command).keys()].map((name) => `--${name}`).join(
      ", ",
    );
  }
  assertAsRecorded(new URL("api.json", import.meta.url), `${JSON.stringify(api, null, 2)}\n`);
});
