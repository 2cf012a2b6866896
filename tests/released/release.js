// A release, unpacked from git: as it was, or around today's source.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { ROOT, scratch } from "../cli/command.js";
import { outputOf } from "../package/install.js";

export const read = (path) => readFileSync(path, "utf8");

export async function released(commit) {
  const folder = scratch();
  await outputOf(ROOT, "git", "archive", "--output", `${folder}/release.tar`, commit);
  await outputOf(folder, "tar", "xf", "release.tar");
  return folder;
}

/** The release's tests, examples and manual, with today's library in place of its own. */
export async function releasedAroundToday(commit) {
  const folder = await released(commit);
  rmSync(`${folder}/src`, { recursive: true });
  for (const path of ["src", "mod.ts", "package.json", "scripts"]) {
    cpSync(`${ROOT}/${path}`, `${folder}/${path}`, { recursive: true });
  }
  // The release's tests may use packages that today's no longer do.
  const [then, today] = [folder, ROOT].map((root) => JSON.parse(read(`${root}/deno.json`)));
  const config = {
    ...then,
    exports: today.exports,
    imports: { ...then.imports, ...today.imports },
  };
  writeFileSync(`${folder}/deno.json`, JSON.stringify(config));
  return folder;
}

export const RUN = [Deno.execPath(), "run", "--quiet", "--no-lock", "-A"];
export const MAIN = "src/cli/main.ts";

/** Two copies of a release's files: `old` has its own library, and `today` has today's. */
export async function sideBySide(commit) {
  const folders = [await released(commit), await releasedAroundToday(commit)];
  return {
    old: folders[0],
    today: folders[1],
    /** What a program prints in each. */
    inBoth: (...args) => Promise.all(folders.map((folder) => outputOf(folder, ...RUN, ...args))),
    readBoth: (file) => folders.map((folder) => read(`${folder}/${file}`)),
    writeBoth: (file, text) => folders.forEach((each) => writeFileSync(`${each}/${file}`, text)),
  };
}
