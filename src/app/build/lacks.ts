// What Deno and Node have and a page lacks. In a model's own code each such name becomes a marked
// one, so that whatever survives the removal of dead code can be found in the bundle.
import { libraryUrl } from "../../checks/library.ts";
import * as runtime from "../stand_ins/runtime.ts";

const MARK = "__lacks_";
const LACKING = "Deno Bun process Buffer require __dirname __filename setImmediate fetch WebSocket"
  .split(" ");
/** These have stand-ins, in stand_ins/runtime.ts. */
const STOOD_IN = [
  ..."readTextFile readTextFileSync readFile readFileSync cwd args".split(" ")
    .map((name) => `Deno.${name}`),
  "process.argv",
  "process.cwd",
];

/** For esbuild's `define`. */
export const HOST_NAMES: Record<string, string> = Object.fromEntries([
  ...LACKING.map((name) => [name, MARK + name]),
  ...STOOD_IN.map((name) => [name, `__runtime.${name.replace("Deno", "deno")}`]),
]);

/** What goes before code in which those names have been replaced. */
export function importOfRuntime(): string {
  return `import * as __runtime from ${JSON.stringify(libraryUrl("app/stand_ins/runtime"))};`;
}

/** Code that asks where it runs may well keep away from what is lacking, so only a trial can tell. */
export function looksAtRuntime(source: string): boolean {
  return /\bargv\b|typeof (Deno|Bun|process|require)\b|\bin globalThis\b/.test(source);
}

/** The first thing that a bundle, or the message of an error, names as lacking. */
export function lackIn(text: string): string | undefined {
  return new RegExp(`${MARK}(node:[\\w/]+\\.\\w+|\\w+(\\.\\w+)?)`).exec(text)?.[1]
    .replace(/\.default$/, "");
}

export function describeLack(name: string): string {
  if (/^(fetch|WebSocket)|^node:(https?|net)\b/.test(name)) {
    return `it uses ${name}, and the page has no network. Save the data, and read it with readTable`;
  }
  return `it uses ${name}, which a browser lacks. Make what varies a parameter, read data with ` +
    "readTable, and put the rest under if (import.meta.main)";
}

const STAND_INS: Record<string, "fs" | "promises" | "path" | "url" | "process"> = {
  "node:fs": "fs",
  "node:fs/promises": "promises",
  "node:path": "path",
  "node:path/posix": "path",
  "node:url": "url",
  "node:process": "process",
};

/** A module in place of one of Node's. Each export without a stand-in throws when it is used. */
export async function builtinSource(name: string, isOwn: boolean): Promise<string> {
  const standIn = STAND_INS[name];
  const offered: string[] = standIn ? Object.keys(runtime[standIn]) : [];
  const names = Object.keys(await import(name)).filter((each) => /^[a-z]\w*$/i.test(each));
  const exports = names.map((each, index) => {
    // A package is judged by the trial alone, as many hold code for Node that they never run.
    const label = isOwn ? `"${MARK}${name}.${each}"` : `"${name}.${each}"`;
    const value = offered.includes(each)
      ? `/* @__PURE__ */ Reflect.get(__runtime.${standIn}, "${each}")`
      : each === "default" && standIn
      ? `/* @__PURE__ */ __runtime.partly("${name}", __runtime.${standIn})`
      : `/* @__PURE__ */ __runtime.lacking(${label})`;
    return `const e${index} = ${value}; export { e${index} as ${each} };`;
  });
  return [importOfRuntime(), ...exports].join("\n");
}
