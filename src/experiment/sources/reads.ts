import { builtin } from "../../data/builtin.ts";

const FS_READERS = ["readFileSync", "readFile", "createReadStream", "openSync", "open"];
const PROMISE_READERS = ["readFile", "open"];
const DENO_READERS = ["readTextFile", "readFile", "open"].flatMap((name) => [name, `${name}Sync`]);

/**
 * From now on, tells the URL of each file that this thread opens to read. It replaces functions of
 * the runtime, so it is only for a thread or a command that Tickless started.
 */
export async function watchReads(onRead: (file: string) => void): Promise<void> {
  const [fs, { pathToFileURL }, module] = await Promise.all(
    [builtin("fs"), builtin("url"), builtin("module")],
  );
  function watch(owner: object | undefined, names: string[]) {
    for (const name of names) {
      const original = owner && Reflect.get(owner, name);
      if (typeof original !== "function") continue;
      const apply = (target: typeof original, self: unknown, args: unknown[]) => {
        const [file, mode] = args;
        const isPath = typeof file === "string" && name !== "fetch";
        if ((isPath || file instanceof URL) && !(name.startsWith("open") && isForWriting(mode))) {
          const { href } = isPath ? pathToFileURL(file) : file as URL;
          if (/^file:(?!\/\/\/(proc|sys|dev)\/)/.test(href)) onRead(href);
        }
        return Reflect.apply(target, self, args);
      };
      Reflect.set(owner!, name, new Proxy(original, { apply }));
    }
  }
  watch(fs, FS_READERS);
  watch(fs.promises, PROMISE_READERS);
  watch(Reflect.get(globalThis, "Bun"), ["file"]);
  if ("Deno" in globalThis) {
    watch(Deno, DENO_READERS);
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
      `export const { ${FS_READERS} } = fs;`,
  )
}`;
