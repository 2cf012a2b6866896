// A stand-in for JSR on loopback, with the files that `deno publish` would upload.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { ROOT, start } from "../cli/command.js";

const { name, version, exports, imports } = JSON.parse(readFileSync(`${ROOT}/deno.json`, "utf8"));
const deno = (...args) => start([Deno.execPath(), ...args]);

/** The modules that an export leads to at run time. Publishing rewrites the imports of these. */
export async function publishedGraph() {
  const graph = new Set();
  for (const entry of Object.values(exports)) {
    const { roots, modules } = JSON.parse((await deno("info", "--json", entry)).stdout);
    const reached = new Set(roots);
    for (const url of reached) {
      const { dependencies = [] } = modules.find(({ specifier }) => specifier === url) ?? {};
      for (const { code } of dependencies) if (code?.specifier) reached.add(code.specifier);
      if (url.startsWith("file:")) graph.add(relative(ROOT, fileURLToPath(url)));
    }
  }
  return graph;
}

export async function serveRegistry() {
  const graph = await publishedGraph();
  const { stdout, stderr } = await deno("publish", "--dry-run", "--allow-dirty", "--no-check");
  const files = new Map();
  for (const [, url] of (stdout + stderr).matchAll(/^ +(file:\S+) \(/gm)) {
    const path = relative(ROOT, fileURLToPath(url));
    const text = readFileSync(new URL(url), "utf8");
    const rewrite = (all, bare) => imports[bare] ? `from "${imports[bare]}"` : all;
    files.set(`/${path}`, graph.has(path) ? text.replace(/from "([^"]+)"/g, rewrite) : text);
  }
  const manifest = Object.fromEntries([...files].map(([path, text]) => [path, {
    size: new TextEncoder().encode(text).length,
    checksum: `sha256-${createHash("sha256").update(text).digest("hex")}`,
  }]));
  const pages = new Map([
    [`/${name}/meta.json`, JSON.stringify({ versions: { [version]: {} } })],
    [`/${name}/${version}_meta.json`, JSON.stringify({ manifest, exports })],
    ...[...files].map(([path, text]) => [`/${name}/${version}${path}`, text]),
  ]);
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const page = pages.get(new URL(url).pathname);
    return new Response(page, { status: page === undefined ? 404 : 200 });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
