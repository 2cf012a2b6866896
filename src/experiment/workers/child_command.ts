import { builtin } from "../../data/builtin.ts";

/** The arguments for this runtime's program, and the folder to start it in. */
interface ChildCommand {
  args: string[];
  cwd?: string;
}

/** How to have a new process run `code`, with this one's ways to load modules and no more rights. */
export async function childCommand(code: string): Promise<ChildCommand | undefined> {
  if ("Deno" in globalThis) return await denoCommand(code);
  const { execPath, execArgv, permission } = await builtin("process");
  // The program of a packaged application would start that application again.
  if (!/[\\/](node|bun)[^\\/]*$/i.test(execPath) || permission !== undefined) return undefined;
  // A debugger sees threads, but not other processes.
  if (execArgv.some((arg) => arg.startsWith("--inspect"))) return undefined;
  return { args: [...pick(execArgv, NODE_FLAGS).flatMap(joined), "-e", code] };
}

const PERMISSIONS = ["read", "write", "net", "env", "sys", "run", "ffi"] as const;

async function denoCommand(code: string): Promise<ChildCommand | undefined> {
  // Rights that are narrower than all cannot be listed, and so cannot be passed on.
  const mayDoAll = PERMISSIONS.map((name) => Deno.permissions.querySync({ name }))
    .every(({ state, partial }) => state === "granted" && !partial);
  // Only Linux tells a program the flags that Deno was given, such as its import map.
  if (!mayDoAll || Deno.build.standalone || Deno.build.os !== "linux") return undefined;
  const words = Deno.readTextFileSync("/proc/self/cmdline").split("\0").slice(1, -1);
  const own = words.slice(0, words.length - Deno.args.length);
  if (own.some((arg) => /^--(inspect|deny-|ignore-(read|env))/.test(arg))) return undefined;

  const [{ dirname, resolve }, { fileURLToPath }] = await Promise.all(
    [builtin("path"), builtin("url")],
  );
  const flags = pick(own, DENO_FLAGS).flatMap(([name, value]) => {
    const isPath = value !== undefined && /^(?!--conditions)/.test(name) &&
      DENO_FLAGS.valued.test(name) && !/^\w{2,}:/.test(value);
    return joined([name, isPath ? resolve(value) : value]);
  });
  // Deno looks for its configuration from the main module's folder, and `eval` from the working one.
  const isLocal = !["test", "eval"].some((word) => own.includes(word)) &&
    Deno.mainModule.startsWith("file:");
  return {
    args: ["eval", "--quiet", ...flags, code, "--", ...Deno.args],
    cwd: isLocal ? dirname(fileURLToPath(Deno.mainModule)) : undefined,
  };
}

/** Flags that change what a module means. A `valued` one may have its value in the next word. */
interface InheritedFlags {
  valued: RegExp;
  plain: RegExp;
}

const NODE_FLAGS: InheritedFlags = {
  valued: /^(-[rC]|--(require|import|preload|conditions|(experimental-)?loader|disable-warning))$/,
  plain:
    /^--((no-)?experimental-(?!test)|max[-_]|stack[-_]|expose[-_]|harmony|js[-_]|enable-source|preserve-sym|no-(warn|deprec|strip)|disallow-|smol)/,
};
const DENO_FLAGS: InheritedFlags = {
  valued: /^(-c|--(config|import-map|cert|preload|require|conditions))$/,
  plain:
    /^--(no-(config|lock|remote|npm)|node-modules-dir|vendor|cached-only|frozen|v8-flags|unstable-)/,
};

type RuntimeFlag = [name: string, value: string | undefined];

function pick(words: string[], { valued, plain }: InheritedFlags): RuntimeFlag[] {
  return words.flatMap((word, index): RuntimeFlag[] => {
    const [name, value] = word.split(/=(.*)/s);
    if (valued.test(name)) return [[name, value ?? words[index + 1]]];
    return plain.test(name) ? [[name, value]] : [];
  });
}

function joined([name, value]: RuntimeFlag): string[] {
  if (value === undefined) return [name];
  return name.startsWith("--") ? [`${name}=${value}`] : [name, value];
}
