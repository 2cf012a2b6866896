// The little of Deno and Node that a model needs to name its data and read it.
import { diskFor, giveUp, host, unwrap } from "./host.ts";
import { basename, normalize, pathOf } from "./paths.ts";

type FilePath = string | URL;
type Encoding = string | { encoding?: string | null } | null;

function recall(use: "bytes" | "exists", file: FilePath) {
  const path = pathOf(file);
  const key = `${use} ${path}`;
  return unwrap(host().files[key] ??= diskFor(path)[use](key, path));
}

const binaryOf = (file: FilePath) => atob(recall("bytes", file).base64!);
const bytesOf = (file: FilePath) => Uint8Array.from(binaryOf(file), (byte) => byte.charCodeAt(0));

function textOf(file: FilePath, encoding = "utf-8"): string {
  if (/^(latin1|binary)$/i.test(encoding)) return binaryOf(file);
  if (/^base64$/i.test(encoding)) return btoa(binaryOf(file));
  const label = encoding.replace(/^utf(?=16)/i, "utf-");
  return new TextDecoder(label, { ignoreBOM: true }).decode(bytesOf(file));
}

function readFileSync(file: FilePath, options?: Encoding): string | Uint8Array {
  const encoding = typeof options === "string" ? options : options?.encoding;
  if (encoding) return textOf(file, encoding);
  return Object.assign(bytesOf(file), { toString: (as?: string) => textOf(file, as) });
}

const later = <A extends unknown[], T>(action: (...args: A) => T) => (...args: A) =>
  new Promise<T>((resolve) => resolve(action(...args)));
const cwd = () => ".";
const join = (...paths: string[]) => normalize(paths.filter(Boolean).join("/"));

export const promises = { readFile: /* @__PURE__ */ later(readFileSync) };
export const fs = {
  readFileSync,
  existsSync: (file: FilePath) => recall("exists", file).exists,
  promises,
};
export const deno = {
  args: [],
  cwd,
  readFileSync: bytesOf,
  readFile: /* @__PURE__ */ later(bytesOf),
  readTextFileSync: (file: FilePath) => textOf(file),
  readTextFile: /* @__PURE__ */ later((file: FilePath) => textOf(file)),
};
/** A model that compares `argv[1]` with its own path must find that it is not the main module. */
export const process = { argv: ["browser", "/tickless"], cwd };
export const url = {
  URL,
  fileURLToPath: pathOf,
  pathToFileURL: (path: string) => path.startsWith("/") ? new URL(`file://${path}`) : path,
};
export const path = {
  sep: "/",
  join,
  normalize,
  basename,
  dirname: (path: string) => join(path, ".."),
  extname: (path: string) => /.(\.[^.]*)$/.exec(basename(path))?.[1] ?? "",
  resolve: (...paths: string[]) =>
    join(...paths.slice(Math.max(paths.findLastIndex((each) => each.startsWith("/")), 0))),
};

function refuse(name: string): never {
  const plain = name.replace(/^__\w+?_|\.default$/g, "");
  return giveUp(`it uses ${plain}, which a browser lacks`);
}

/** Stands for something of Node's, until it is called. */
export function lacking(name: string): unknown {
  const stop = () => refuse(name);
  return new Proxy(function () {}, {
    apply: stop,
    construct: stop,
    get: (target, key) => key === "prototype" ? target.prototype : stop(),
  });
}

/** A module of which only these parts have stand-ins. */
export function partly(name: string, parts: object): object {
  return new Proxy(parts, {
    get: (target, key) => Reflect.get(target, key) ?? refuse(`${name}.${String(key)}`),
  });
}
