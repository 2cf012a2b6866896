import { builtin, hasBuiltins } from "../../data/builtin.ts";

/** The first of these files that was changed after `time`, which is from `Date.now()`. */
export async function changedSince(
  time: number,
  files: Iterable<string>,
): Promise<string | undefined> {
  const fs = await builtin("fs");
  for (const file of files) {
    if (!mayRead(file)) continue;
    const stats = fs.statSync(new URL(file), { throwIfNoEntry: false });
    if (stats !== undefined && changedAt(stats) > time + 1) return file;
  }
}

/** Whether any of these may have been changed, made or removed after `time`. */
export async function mayDifferSince(time: number, paths: string[]): Promise<boolean> {
  const fs = await builtin("fs");
  // All that a removed file leaves is a change to its folder.
  const nearest = (path: string): string => {
    const folder = new URL(path.endsWith("/") ? ".." : ".", path).href;
    return folder === path || !mayRead(path) || fs.existsSync(new URL(path))
      ? path
      : nearest(folder);
  };
  return await changedSince(time, paths.filter(mayRead).map(nearest)) !== undefined;
}

/** A copy or a move may keep a file's `mtime`, but not its `ctime`, which Deno cuts to the second. */
export function changedAt({ ctimeMs, mtimeMs }: { ctimeMs: number; mtimeMs: number }): number {
  return mtimeMs > ctimeMs && mtimeMs < ctimeMs + 1000 ? mtimeMs : ctimeMs;
}

/** Whether it is a local file that can be read without a prompt. */
export function mayRead(file: string): boolean {
  if (!file.startsWith("file:") || !hasBuiltins()) return false;
  return !("Deno" in globalThis) ||
    Deno.permissions.querySync({ name: "read", path: new URL(file) }).state === "granted";
}
