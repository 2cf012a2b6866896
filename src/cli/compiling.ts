import fs from "node:fs";
import process from "node:process";
import { COMPILER_VARIABLE, TYPESCRIPT, USING } from "../experiment/sources/compiler.ts";
import { isScript, namedFiles } from "../experiment/sources/named_files.ts";

/** TypeScript that is more than types, which Node does not strip. */
const NEEDS_CODE =
  /\b(enum|namespace) \w+ *\{|constructor\([^)]*\b(private|protected|public|readonly) /;

/**
 * Has the model compiled as it loads, if this Node cannot run it as it is. Gives the reason if
 * esbuild cannot be had, which matters only if the model then fails to load.
 */
export async function compileIfNeeded(model: URL): Promise<Error | undefined> {
  if ("Deno" in globalThis || "Bun" in globalThis) return;
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  // The user's own loader may do more than ours.
  if (/loader|tsx|ts-node|swc|transform-types/.test(flags)) return;
  const isNeeded = namedFiles(model, fs).filter(isScript).some((file) => {
    const text = fs.readFileSync(file, "utf8");
    if (parseInt(process.versions.node) < 24 && USING.test(text)) return true;
    return TYPESCRIPT.test(file.pathname) &&
      (!process.features.typescript || NEEDS_CODE.test(text));
  });
  if (!isNeeded) return;
  try {
    const { folderOf } = await import("../app/build/packages.ts");
    process.env[COMPILER_VARIABLE] = await folderOf("esbuild");
  } catch (error) {
    return error as Error;
  }
}
