import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { libraryUrl } from "../../checks/library.ts";
import { VERSION } from "../../experiment/version.ts";
import { remoteText } from "./deno_modules.ts";
import { packageAround } from "./packages.ts";

/** The notices of Tickless, and of the packages that these files belong to. */
export async function licencesOf(files: Iterable<string>): Promise<string> {
  const notices = new Map<string, string>();
  for (const file of files) {
    const { folder, name, version, license = "unknown" } = packageAround(file) ?? {};
    if (folder === undefined || notices.has(`${name} ${version}`)) continue;
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter((each) => each.isFile() && /^(licen[cs]e|copying|notice)/i.test(each.name))
      .map((each) => readFileSync(join(folder, each.name), "utf8"));
    notices.set(`${name} ${version}`, texts.join("\n") || `Its licence is ${license}.`);
  }
  return [[`Tickless ${VERSION}`, await ownLicence()], ...[...notices].sort()]
    .map(([name, text]) => `${name}\n\n${text.trim()}`).join("\n\n\n");
}

/** It is beside src/, or in the npm package beside dist/. */
async function ownLicence(): Promise<string> {
  const places = ["../LICENSE", "../../LICENSE"].map((path) => new URL(path, libraryUrl()));
  if (places[0].protocol !== "file:") return await remoteText(places[0].href);
  const found = places.find((place) => existsSync(place));
  return found ? readFileSync(found, "utf8") : "Its licence is MIT.";
}
