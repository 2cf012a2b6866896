import assert from "node:assert/strict";
import { chmodSync, existsSync, linkSync, readdirSync, readFileSync } from "node:fs";
import { statSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { slow } from "../slow.js";
import { folderWith, start, TICKLESS } from "./command.js";

const TABLE = "x\n1\n";
const onLinux = { skip: Deno.build.os !== "linux" };

function project() {
  const cwd = folderWith({
    "data/table.csv": TABLE,
    "data/plain.csv": TABLE,
    "data/late.csv": TABLE,
    "old.csv": TABLE,
    "part.js": "",
    "model.js": `import { readFileSync } from "node:fs";
      import { readTable } from "@tickless/sim/experiment";
      import "./part.js";
      // Results go to "./old.csv".
      await readTable(["data", "table.csv"].join("/"), { columns: { x: "number" } });
      readFileSync("data/plain.csv");
      export default { params: { late: false }, duration: 1e9, setup({ env, params, random, stats }) {
        if (params.late) readFileSync("data/late.csv");
        stats.tally("x").record(random.prng());
        env.process(function* () {
          for (let count = 0; count < 20000; count++) yield env.timeout(1);
        });
      } };`,
  });
  return {
    cwd,
    read: (name) => readFileSync(`${cwd}/${name}`, "utf8"),
    run: (...flags) =>
      start([...TICKLESS, "run", "model.js", "--replications=2", ...flags], { cwd }),
    shell: (line) => start(["bash", "-o", "pipefail", "-c", line, "bash", ...TICKLESS], { cwd }),
  };
}

slow("an output may not replace anything that the model loads or reads", onLinux, async () => {
  const { cwd, read, run, shell } = project();
  symlinkSync("data", `${cwd}/linked`);
  linkSync(`${cwd}/data/table.csv`, `${cwd}/twin.csv`);
  const refusals = await Promise.all([
    run("--csv=data/table.csv"),
    run("--csv=linked/table.csv"),
    run("--csv=twin.csv"),
    run("--report=data/plain.csv"),
    run("--csv=part.js"),
    run("--csv=data/new", "--report=linked/new"),
    run("--csv=data/late.csv", "--set=late=true"),
    run("--csv=data/late.csv", "--set=late=true", "--workers=0"),
    shell('"$@" trace model.js --out data/table.csv'),
    shell('"$@" trace model.js --out data/late.csv --set late=true'),
  ]);
  for (const [index, { code, stderr }] of refusals.entries()) {
    assert.deepEqual([code, /also uses it/.test(stderr)], [2, true], `${index}: ${stderr}`);
  }
  assert.deepEqual(
    readdirSync(`${cwd}/data`).map((name) => read(`data/${name}`)),
    Array(3).fill(TABLE),
  );
});

test(
  "a private file stays private; a read-only one and a folder are refused",
  onLinux,
  async () => {
    const { cwd, read, run } = project();
    chmodSync(`${cwd}/old.csv`, 0o444);
    for (
      const [path, message] of [["old.csv", /read-only/], ["new/", /folder/], ["data", /folder/]]
    ) {
      const { code, stdout, stderr } = await run("--csv", path);
      assert.deepEqual([code, stdout, message.test(stderr)], [2, "", true], stderr);
    }
    assert.deepEqual([read("old.csv"), existsSync(`${cwd}/new`)], [TABLE, false]);

    for (const mode of [0o600, 0o664]) {
      chmodSync(`${cwd}/old.csv`, mode);
      assert.equal((await run("--csv=old.csv")).code, 0);
      assert.equal(statSync(`${cwd}/old.csv`).mode & 0o777, mode);
    }
    assert.match(read("old.csv"), /^scenario,/);
  },
);

slow("a full disk is a failure, and a closed pipe is none", onLinux, async () => {
  const { read, shell } = project();
  for (
    const line of [
      "run model.js >/dev/full",
      "run model.js --csv /dev/full",
      "trace model.js --text >/dev/full",
      "trace model.js --out /dev/full",
      "--help >/dev/full",
    ]
  ) {
    const { code, stderr } = await shell(`"$@" ${line}`);
    assert.equal(code, 1, line);
    assert.match(stderr, /^tickless: Cannot write .*(full|space).*\n$/i);
  }
  for (const line of ["run model.js --json --csv rows.csv", "trace model.js --text", "--help"]) {
    assert.deepEqual(await shell(`"$@" ${line} | true`), { code: 0, stdout: "", stderr: "" }, line);
  }
  assert.equal(read("rows.csv").trim().split("\n").length, 21);
});
