import { builtin, hasBuiltins } from "../../data/builtin.ts";

type Fs = typeof import("node:fs");

const PREFIX = "tickless-log-";
const made = new Set<TempFolder>();

/** A temporary folder. Its name tells whose it is, so that it can go once its maker has gone. */
export class TempFolder {
  private constructor(readonly path: string, readonly fs: Fs) {}

  /** Gives none in a browser, without permission, or on a disk that cannot be written. */
  static async make(): Promise<TempFolder | undefined> {
    if (!hasBuiltins() || !isGranted("read", "write")) return undefined;
    const [fs, os, { join }] = await Promise.all([builtin("fs"), builtin("os"), builtin("path")]);
    try {
      const prefix = `${await prefixHere()}${(await builtin("process")).pid}-`;
      // In Deno, tmpdir() would ask for permission to read the environment.
      const path = "Deno" in globalThis
        ? Deno.makeTempDirSync({ prefix })
        : fs.mkdtempSync(join(os.tmpdir(), prefix));
      const folder = new TempFolder(path, fs);
      made.add(folder);
      return folder;
    } catch {
      return undefined;
    }
  }

  /** The folder that another thread made. */
  static async at(path: string | undefined): Promise<TempFolder | undefined> {
    return path === undefined ? undefined : new TempFolder(path, await builtin("fs"));
  }

  /** For a process that ends before its work does. */
  static removeAll(): void {
    for (const folder of made) folder.remove();
  }

  /** Removes the folders of this machine's processes that were killed. */
  static async removeAbandoned(): Promise<void> {
    if (!isGranted("read", "write", "env", "sys", "run")) return;
    const [fs, os, prefix] = await Promise.all([builtin("fs"), builtin("os"), prefixHere()]);
    const process = await builtin("process");
    for (const name of await fs.promises.readdir(os.tmpdir()).catch(() => [])) {
      if (!name.startsWith(prefix) || !hasEnded(parseInt(name.slice(prefix.length)), process)) {
        continue;
      }
      new TempFolder(`${os.tmpdir()}/${name}`, fs).remove();
    }
  }

  remove(): void {
    made.delete(this);
    try {
      // A worker that is being stopped may still write here.
      this.fs.rmSync(this.path, { recursive: true, force: true, maxRetries: 5 });
    } catch {
      // No result is worth losing for this. The next command tries again.
    }
  }
}

/** False if that cannot be told. */
export function hasEnded(pid: number, process: NodeJS.Process): boolean {
  try {
    if (pid > 0 && isGranted("run")) process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as { code?: string }).code === "ESRCH";
  }
}

/** Containers and machines can share a folder, but not the numbers of their processes. */
async function prefixHere(): Promise<string> {
  const host = isGranted("sys") ? (await builtin("os")).hostname() : "";
  return `${PREFIX}${host.replace(/[^a-z\d]/gi, "_")}-`;
}

function isGranted(...names: ("read" | "write" | "env" | "sys" | "run")[]): boolean {
  return !("Deno" in globalThis) ||
    names.every((name) => Deno.permissions.querySync({ name }).state === "granted");
}
