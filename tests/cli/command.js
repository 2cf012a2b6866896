// Runs programs as a user would.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tickless-"));
  globalThis.addEventListener("unload", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * A promise of `{ code, stdout, stderr }`, which also has `kill`, and the `output` so far. Not
 * through node:child_process, which would give a Deno child every permission.
 */
export function start([command, ...args], { cwd = ROOT, env } = {}) {
  const pipes = { stdin: "null", stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(command, { args, cwd, env: { NO_COLOR: "1", ...env }, ...pipes })
    .spawn();
  const output = { stdout: "", stderr: "" };
  const read = async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) output[name] += text;
  };
  const done = Promise.all([child.status, read("stdout"), read("stderr")])
    .then(([{ code }]) => ({ ...Object.assign(output, { code }) }));
  const kill = (signal) => output.code === undefined && child.kill(signal);
  return Object.assign(done, { kill, output, pid: child.pid });
}

export const DENO_RUN = [Deno.execPath(), "run", "--quiet", "--config", join(ROOT, "deno.json")];
export const TICKLESS = [...DENO_RUN, "-A", join(ROOT, "src/cli/main.ts")];

export const denoRun = (...args) => start([...DENO_RUN, ...args]);
export const tickless = (...args) => start([...TICKLESS, ...args]);

/** A new folder with these files. */
export function folderWith(files, folder = scratch()) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export async function until(condition, seconds = 30) {
  for (const end = Date.now() + 1000 * seconds; !await condition();) {
    if (Date.now() > end) throw new Error(`Waited in vain for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
