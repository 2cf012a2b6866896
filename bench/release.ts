// The last release as a contender: taken from git, with today's models put into it.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { RELEASE } from "../tests/released/commit.js";
import { pathOf, type Settings, succeeds } from "./contest.ts";

/** The settings that run a model on the release. `undefined` where git does not have it. */
export function onRelease(settings: Settings): Settings | undefined {
  const folder = mkdtempSync(`${tmpdir()}/tickless-`);
  globalThis.addEventListener("unload", () => rmSync(folder, { recursive: true }));
  const isReady =
    succeeds(["git", "archive", "-o", `${folder}/release.tar`, RELEASE], pathOf("..")) &&
    succeeds(["tar", "xf", "release.tar"], folder) &&
    (settings.runtime === "deno" || succeeds(["npm", "install"], folder));
  if (!isReady) return undefined;
  cpSync(settings.models, `${folder}/bench/models`, { recursive: true });
  return { ...settings, models: `${folder}/bench/models` };
}
