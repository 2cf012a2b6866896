import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { ROOT, scratch, start } from "../cli/command.js";

export async function outputOf(cwd, ...command) {
  const { code, stdout, stderr } = await start(command, { cwd });
  assert.equal(code, 0, `${command.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** It builds in a copy, so that tests can pack at the same time. */
export async function pack() {
  const folder = scratch();
  for (const path of "package.json mod.ts src scripts docs README.md LICENSE".split(" ")) {
    cpSync(`${ROOT}/${path}`, `${folder}/${path}`, { recursive: true });
  }
  // npm 11 gives a list, and npm 12 an object.
  const [{ filename }] = Object.values(JSON.parse(await outputOf(folder, "npm", "pack", "--json")));
  return `${folder}/${filename}`;
}

/** A new Node project outside the checkout, with the packages installed. */
export async function projectWith(...packages) {
  const folder = scratch();
  writeFileSync(`${folder}/package.json`, '{ "type": "module", "private": true }');
  await outputOf(folder, "npm", "install", "--prefer-offline", "--allow-git=root", ...packages);
  return folder;
}
