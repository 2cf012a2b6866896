// The packages that only `app` uses, or a command that must compile a model. They are loaded by
// computed names, so that nobody else fetches them. For the same reason we type esbuild here.
import { exec } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { TicklessError } from "../../checks/errors.ts";

const VERSIONS = { esbuild: "0.28", acorn: "8", "@dagrejs/dagre": "3", "temporal-polyfill": "1" };

export type Tool = keyof typeof VERSIONS;

/** A package that builds the app cannot be had, which is no fault of the model. */
export class MissingToolError extends TicklessError {}

const folders = new Map<Tool, Promise<string>>();

/** The folder of a package, which Deno or npm fetches into its cache the first time. */
export function folderOf(name: Tool): Promise<string> {
  if (!folders.has(name)) folders.set(name, find(name));
  return folders.get(name)!;
}

async function find(name: Tool): Promise<string> {
  const wanted = `${name}@${VERSIONS[name]}`;
  let cause: unknown;
  for (const way of ["Deno" in globalThis ? throughDeno : fromProject, throughNpm]) {
    try {
      return await way(name, wanted);
    } catch (error) {
      cause = error;
    }
  }
  folders.delete(name);
  const cure = "Deno" in globalThis ? `deno add npm:${wanted}` : `npm install -D ${wanted}`;
  const why = (cause as Error).message.split("\n")[0];
  throw new MissingToolError(`Cannot fetch ${name}, which builds the model (${why}): run ${cure}`, {
    cause,
  });
}

async function throughDeno(name: Tool, wanted: string): Promise<string> {
  const specifier = `npm:${wanted}`;
  await import(specifier);
  return packageAround(fileURLToPath(import.meta.resolve(specifier)), name)!.folder;
}

function fromProject(name: Tool): string {
  const { folder, version } = packageAround(createRequire(import.meta.url).resolve(name), name)!;
  if (version.startsWith(`${VERSIONS[name]}.`)) return folder;
  throw new TicklessError(`the project has version ${version}`);
}

/** npm tells where it has put a package only through the PATH of the command that it runs. */
async function throughNpm(name: Tool, wanted: string): Promise<string> {
  const { stdout } = await promisify(exec)(
    `npm exec --yes --prefer-offline --package=${wanted} --call "node -p process.env.PATH"`,
  );
  for (const bin of stdout.trim().split(delimiter)) {
    const found = manifestIn(join(dirname(bin), name));
    if (found?.version?.startsWith(`${VERSIONS[name]}.`)) return found.folder;
  }
  throw new TicklessError("npm left it nowhere");
}

export interface Manifest {
  folder: string;
  name: string;
  version: string;
  license?: string;
  exports?: unknown;
}

function manifestIn(folder: string): Manifest | undefined {
  try {
    return { ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), folder };
  } catch {
    return undefined;
  }
}

/** The nearest package that holds a file, or the nearest of that name. */
export function packageAround(path: string, name?: string): Manifest | undefined {
  const folder = dirname(path);
  const found = manifestIn(folder);
  if (found?.version && found.name && found.name === (name ?? found.name)) return found;
  return folder === path ? undefined : packageAround(folder, name);
}

export async function loadEsbuild(): Promise<Esbuild> {
  const folder = await folderOf("esbuild");
  return createRequire(join(folder, "package.json"))(folder);
}

/** Only for a model that has `observed`. */
export async function loadAcorn(): Promise<{ parse(code: string, options: object): SyntaxNode }> {
  const folder = await folderOf("acorn");
  return createRequire(join(folder, "package.json"))(folder);
}

export interface SyntaxNode {
  type: string;
  start: number;
  end: number;
  name?: string;
  value?: unknown;
  key?: SyntaxNode;
  callee?: SyntaxNode;
  property?: SyntaxNode;
  properties?: SyntaxNode[];
}

export interface Esbuild {
  build(options: object): Promise<{ outputFiles: { text: string }[] }>;
  transform(code: string, options: object): Promise<{ code: string }>;
}

export interface EsbuildMessage {
  text: string;
  location?: { file: string; line: number } | null;
}

export interface EsbuildLocation {
  path: string;
  namespace: string;
  sideEffects?: boolean;
}

export interface EsbuildImport {
  path: string;
  importer: string;
  namespace: string;
  kind: string;
  resolveDir: string;
  pluginData?: unknown;
}

export interface EsbuildSource {
  contents: string | Uint8Array;
  loader: string;
  resolveDir?: string;
}

export interface EsbuildBuild {
  onResolve(
    options: object,
    find: (wanted: EsbuildImport) => Promise<EsbuildLocation | undefined>,
  ): void;
  onLoad(
    options: object,
    load: (place: EsbuildLocation) => Promise<EsbuildSource | undefined>,
  ): void;
  resolve(path: string, options: object): Promise<EsbuildLocation & { errors: EsbuildMessage[] }>;
}
