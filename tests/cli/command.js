// Runs programs as a user would.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tickless-"));
  globalThis.addEventListener("unload", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A promise of `{ code, stdout, stderr }`, which also has the `child` and its `output` so far. */
export function start([command, ...args], options = {}) {
  const env = { ...process.env, NO_COLOR: "1", ...options.env };
  const child = spawn(command, args, {
    cwd: ROOT,
    stdio: ["ignore", "pipe", "pipe"],
    ...options,
    env,
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => output[name] += text);
  }
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  return Object.assign(done, { child, output });
}

export const DENO_RUN = [Deno.execPath(), "run", "--quiet", "--config", join(ROOT, "deno.json")];
export const TICKLESS = [...DENO_RUN, "-A", join(ROOT, "src/cli/main.ts")];

export const denoRun = (...args) => start([...DENO_RUN, ...args]);
export const tickless = (...args) => start([...TICKLESS, ...args]);

export async function until(condition, seconds = 30) {
  for (const end = Date.now() + 1000 * seconds; !await condition();) {
    if (Date.now() > end) throw new Error(`Waited in vain for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
