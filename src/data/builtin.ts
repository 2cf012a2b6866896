interface Builtins {
  buffer: typeof import("node:buffer");
  child_process: typeof import("node:child_process");
  fs: typeof import("node:fs");
  module: typeof import("node:module");
  os: typeof import("node:os");
  path: typeof import("node:path");
  process: NodeJS.Process;
  timers: typeof import("node:timers");
  url: typeof import("node:url");
  v8: typeof import("node:v8");
  vm: typeof import("node:vm");
  worker_threads: typeof import("node:worker_threads");
  zlib: typeof import("node:zlib");
}

/** False in a browser. */
export function hasBuiltins(): boolean {
  return "Deno" in globalThis || globalThis.process?.versions?.node !== undefined;
}

/** A module of Node, Deno or Bun, by a name that a bundler for browsers does not try to follow. */
export async function builtin<K extends keyof Builtins>(name: K): Promise<Builtins[K]> {
  const specifier = `node:${name}`;
  return (await import(/* @vite-ignore */ /* webpackIgnore: true */ specifier)).default;
}
