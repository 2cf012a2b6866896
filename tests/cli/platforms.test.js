// What differs on Windows, as far as it can be tried elsewhere.
import assert from "node:assert/strict";
import { win32 } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { digestOf } from "../../src/cluster/fingerprint.ts";
import { OwnCopies, portable } from "../../src/cluster/late_files.ts";
import { quote, shellOf, withSlashes } from "../../src/experiment/shared/shell.ts";
import { Checkout } from "../released/cases.js";
import { slow } from "../slow.js";
import { folderWith, ROOT, start } from "./command.js";

test("a file that a worker on Windows read is compared with the run's own", () => {
  const folder = folderWith({ "data/late.txt": "1" });
  const pathsUnder = (root, name) => {
    const path = win32.join(root, name);
    return [win32.relative("C:\\Users\\ann", path), win32.relative(root, path), path];
  };
  const paths = pathsUnder("C:\\sim", "data/late.txt");
  assert.deepEqual(portable(paths), [
    "../../sim/data/late.txt",
    "data/late.txt",
    "C:/sim/data/late.txt",
  ]);
  assert.deepEqual(portable(["a\\b", "a\\b", "/sim/a\\b"]), ["a\\b", "a\\b", "/sim/a\\b"]);

  const copies = new OwnCopies(pathToFileURL(`${folder}/model.js`));
  for (const sent of [paths, portable(paths), pathsUnder("\\\\server\\sim", "data/late.txt")]) {
    copies.check([{
      paths: sent,
      digest: digestOf(pathToFileURL(`${folder}/data/late.txt`).href),
    }]);
    assert.throws(
      () => copies.check([{ paths: sent, digest: "other" }]),
      /differs from this one|changed during/,
    );
  }
  copies.check([{ paths: pathsUnder("C:\\sim", "theirs.txt"), digest: "one" }]);
  assert.throws(
    () => copies.check([{ paths: pathsUnder("D:\\work", "theirs.txt"), digest: "two" }]),
    /differs from one that was read before/,
  );
});

const WORDS = [
  "y>=0.9",
  "a\tb\x1b",
  "it's $HOME `id` !",
  "a\\",
  "=ls",
  "#1",
  "a b\n",
  "",
  "*",
  "~",
];

test(
  "a POSIX shell reads a printed word as it was",
  { skip: Deno.build.os === "windows" && "It needs bash" },
  async () => {
    const line = `printf '%s|' ${WORDS.map((word) => quote(word, "posix")).join(" ")}`;
    assert.doesNotMatch(line, /\p{Cc}/u);
    assert.equal((await start(["bash", "-c", line])).stdout, `${WORDS.join("|")}|`);
  },
);

test("cmd and PowerShell get their own quotes, and paths with /", () => {
  for (
    const [word, cmd, powershell = cmd] of [
      [withSlashes("models\\m.js", true), "models/m.js"],
      ["y>=0.9", '"y>=0.9"'],
      ["n=1,2", '"n=1,2"'],
      ["it's 5%", `"it's 5%"`],
      ['say "hi"', '"say ""hi"""', '"say `"hi`""'],
      ["$5 a\\", '"$5 a\\\\"', '"`$5 a\\"'],
      ["%TEMP%", '""^%"TEMP"^%""', '"%TEMP%"'],
      ["a\tb", '"a\tb"', '"a$([char]9)b"'],
    ]
  ) assert.deepEqual([quote(word, "cmd"), quote(word, "powershell")], [cmd, powershell]);
  const shellWith = (env) => shellOf(true, (name) => env[name]);
  assert.deepEqual(
    [{ PROMPT: "$P$G", PSModulePath: "a;b" }, { PSModulePath: "a;b;c" }, { MSYSTEM: "MINGW64" }]
      .map(shellWith),
    ["cmd", "powershell", "posix"],
  );
});

slow("a test that needs a signal or a POSIX tool is skipped on Windows", () => {
  const posix = /\.kill\((signal|"SIG(?!KILL))|"(bash|nohup|script)"|"\/dev\//;
  const cases = new Checkout(ROOT).cases
    .filter(({ file, text }) => /\.test\./.test(file) && posix.test(text));
  assert.ok(cases.length > 10);
  for (const { file, text } of cases) {
    assert.ok(/SIGNALS|onLinux|skip:/.test(text), `${file}: ${text.slice(0, 100)}`);
  }
});
