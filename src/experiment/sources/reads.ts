import { builtin } from "../../data/builtin.ts";

const FS_READERS = ["readFileSync", "readFile", "createReadStream", "openSync", "open"];
const PROMISE_READERS = ["readFile", "open"];
const withSync = (...names: string[]) => names.flatMap((name) => [name, `${name}Sync`]);
const DENO_READERS = withSync("readTextFile", "readFile", "open");
const FS_LOOKERS = withSync("exists", "access", "stat", "lstat", "readdir", "opendir");
const DENO_LOOKERS = withSync("stat", "lstat", "readDir");
/** These write to their second argument. */
const MOVERS = withSync("rename", "copyFile");
const FS_WRITERS = [...withSync("writeFile", "appendFile"), "createWriteStream", ...MOVERS];
const DENO_WRITERS = [...withSync("writeTextFile", "writeFile", "create"), ...MOVERS];

/** A use of a path other than a read. To look is to list a folder, or ask whether a file is there. */
export type FileAccess = [kind: "look" | "write", url: string];

/**
 * From now on, tells the URL of each file that this thread opens to read, and of each that it
 * touches. It replaces functions of the runtime, so it is only for a thread or a command that
 * Tickless started.
 */
export async function watchReads(
  onRead: (file: string) => void,
  onTouch: (touch: FileAccess) => void = () => {},
): Promise<void> {
  const [fs, { pathToFileURL }, module] = await Promise.all(
    [builtin("fs"), builtin("url"), builtin("module")],
  );
  function watch(owner: object | undefined, names: string[], kind?: FileAccess[0]) {
    for (const name of names) {
      const original = owner && Reflect.get(owner, name);
      if (typeof original !== "function") continue;
      const apply = (target: typeof original, self: unknown, args: unknown[]) => {
        const [file, mode] = MOVERS.includes(name) ? args.slice(1) : args;
        const isPath = typeof file === "string" && name !== "fetch";
        if (isPath || file instanceof URL) {
          const { href } = isPath ? pathToFileURL(file) : file as URL;
          const use = kind ?? (name.startsWith("open") && isForWriting(mode) ? "write" : "read");
          if (/^file:(?!\/\/\/(proc|sys|dev)\/)/.test(href)) {
            if (use === "read") onRead(href);
            else onTouch([use, href]);
          }
        }
        return Reflect.apply(target, self, args);
      };
      Reflect.set(owner!, name, new Proxy(original, { apply }));
    }
  }
  watch(fs, FS_READERS);
  watch(fs.promises, PROMISE_READERS);
  for (const owner of [fs, fs.promises]) {
    watch(owner, FS_LOOKERS, "look");
    watch(owner, FS_WRITERS, "write");
  }
  watch(Reflect.get(globalThis, "Bun"), ["file"]);
  watch(Reflect.get(globalThis, "Bun"), ["write"], "write");
  if ("Deno" in globalThis) {
    watch(Deno, DENO_READERS);
    watch(Deno, DENO_LOOKERS, "look");
    watch(Deno, DENO_WRITERS, "write");
    watch(globalThis, ["fetch"]);
  }
  module.syncBuiltinESMExports?.();
}

function isForWriting(mode: unknown): boolean {
  if (typeof mode === "string") return /[wa]/.test(mode);
  if (typeof mode === "number") return (mode & 3) === 1;
  return typeof mode === "object" && mode !== null && !Reflect.get(mode, "read");
}

/**
 * In Deno, a name imported from `node:fs` keeps its first value. This module, imported in its
 * place, gives the watched functions.
 */
export const WATCHED_FS: string = `data:text/javascript,${
  encodeURIComponent(
    'export * from "node:fs"; import fs from "node:fs"; export default fs; ' +
      `export const { ${[...FS_READERS, ...FS_LOOKERS, ...FS_WRITERS]} } = fs;`,
  )
}`;
