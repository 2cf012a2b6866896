import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { test } from "node:test";
import { ROOT } from "../cli/command.js";

/** The files in src/ that have `pattern` outside their comments. */
function filesWith(pattern) {
  return readdirSync(join(ROOT, "src"), { recursive: true })
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => file.endsWith(".ts"))
    .filter((file) =>
      pattern.test(readFileSync(join(ROOT, "src", file), "utf8").replace(/^ *(\/\/|\/?\*).*/gm, ""))
    ).sort();
}

test("every error that we make is of one of our classes", () => {
  // `new Error()`, with no message, only captures a stack.
  const builtIn = "(Type|Range|Syntax|Reference)?Error";
  assert.deepEqual(filesWith(new RegExp(`\\b${builtIn}\\((?!\\))|extends ${builtIn}\\b`)), [
    "app/stand_ins/host.ts", // It repeats in a page what the file system threw.
    "checks/errors.ts",
    "experiment/sources/compiler.ts", // Its hooks are text, and import nothing of ours.
    "kernel/blocked.ts", // DeadlockError, which is public.
  ]);
});

test("only the errors of others, which have no class to go by, are told by their text", () => {
  const text = String.raw`\b(message|stack|problem)\b`;
  const search = String.raw`\.test\([^)]*${text}|${text}[?!]?\.(includes|startsWith|endsWith)\(`;
  assert.deepEqual(filesWith(new RegExp(search)), [
    "app/worker/try_out.ts", // The runtime's, for a name that a page lacks.
    "cli/terminal.ts", // A broken pipe.
    "cluster/link.ts", // Redis's.
    "cluster/redis_executor.ts", // Redis's.
    "experiment/replication/load_errors.ts", // Node's.
    "kernel/failures.ts", // Any error's, so as to add the model time to it only once.
  ]);
});
