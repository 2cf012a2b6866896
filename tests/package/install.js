import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { ROOT, scratch, start } from "../cli/command.js";

export async function outputOf(cwd, ...command) {
  const { code, stdout, stderr } = await start(command, { cwd });
  assert.equal(code, 0, `${command.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

export async function pack() {
  const folder = scratch();
  const [{ filename }] = JSON.parse(
    await outputOf(ROOT, "npm", "pack", "--json", "--pack-destination", folder),
  );
  return `${folder}/${filename}`;
}

/** A new Node project outside the checkout, with the packages installed. */
export async function projectWith(...packages) {
  const folder = scratch();
  writeFileSync(`${folder}/package.json`, '{ "type": "module", "private": true }');
  await outputOf(folder, "npm", "install", "--prefer-offline", ...packages);
  return folder;
}
