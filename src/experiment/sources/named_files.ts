/** A quoted path that begins with a dot, or that is the first argument of `new URL`. */
const PATHS = /["'`](\.\.?\/[^"'`\n]+)["'`]|new URL\(\s*["'`]([^"'`\n:]+)["'`]/g;

export function isScript(file: URL): boolean {
  return /\.[cm]?[jt]sx?$/.test(file.pathname);
}

/**
 * A module and, in turn, each file that its text names by a relative path. This is a guess, for
 * where the module cannot be watched as it loads.
 */
export function namedFiles(module: URL, fs: typeof import("node:fs")): URL[] {
  const files = new Map([[module.href, module]]);
  for (const file of files.values()) {
    if (!isScript(file)) continue;
    for (const [, dotted, bare] of fs.readFileSync(file, "utf8").matchAll(PATHS)) {
      try {
        const named = new URL(dotted ?? bare, file);
        if (fs.statSync(named).isFile()) files.set(named.href, named);
      } catch {
        // It names no file.
      }
    }
  }
  return [...files.values()];
}
