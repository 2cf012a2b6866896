// The last release, unpacked from git: as it was, or around today's source.
import { cpSync, rmSync } from "node:fs";
import { ROOT, scratch, start } from "../cli/command.js";
import { outputOf } from "../package/install.js";
import { RELEASE } from "./commit.js";

export async function released() {
  const folder = scratch();
  await outputOf(ROOT, "git", "archive", "--output", `${folder}/release.tar`, RELEASE);
  await outputOf(folder, "tar", "xf", "release.tar");
  return folder;
}

/** The release's tests, examples and manual, with today's library in place of its own. */
export async function releasedAroundToday() {
  const folder = await released();
  rmSync(`${folder}/src`, { recursive: true });
  for (const path of ["src", "mod.ts", "package.json", "scripts"]) {
    cpSync(`${ROOT}/${path}`, `${folder}/${path}`, { recursive: true });
  }
  // The release's tests may use packages that today's no longer do.
  const [then, today] = [folder, ROOT].map((root) =>
    JSON.parse(Deno.readTextFileSync(`${root}/deno.json`))
  );
  const config = {
    ...then,
    exports: today.exports,
    imports: { ...then.imports, ...today.imports },
  };
  Deno.writeTextFileSync(`${folder}/deno.json`, JSON.stringify(config));
  return folder;
}

export const denoIn = (cwd, ...args) => start([Deno.execPath(), ...args], { cwd });
