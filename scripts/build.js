// Builds the npm package into dist/. npm runs it on `pack`, and on an install from git.
// TypeScript is fetched here, not listed in package.json, which Deno would download for everyone.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const dist = new URL("dist/", root);
const { exports } = JSON.parse(readFileSync(new URL("package.json", root), "utf8"));

rmSync(dist, { recursive: true, force: true });
execSync("npx --yes --package typescript@6.0.3 tsc -p scripts/tsconfig.build.json", {
  cwd: root,
  stdio: ["ignore", 2, 2],
});

// Node and some browsers lack Temporal, and TypeScript before 6.0 its types.
const calendar = (name) => new URL(`src/data/calendar/${name}`, dist);
writeFileSync(
  calendar("polyfill.js"),
  'export { Temporal as polyfill } from "temporal-polyfill";\n',
);
writeFileSync(
  calendar("calendar.d.ts"),
  `import type { Temporal } from "temporal-polyfill";\n${readFileSync(calendar("calendar.d.ts"))}`,
);

// JSR forbids these directives in the source, and without them users would have to set `lib`.
const LIBRARIES = '/// <reference lib="es2022" />\n/// <reference lib="esnext.disposable" />\n';
const typesOf = (path, base) => new URL(path.replace(/\.[jt]s$/, ".d.ts"), base).href;
const entries = Object.values(exports).map((path) => typesOf(path, root));

// Only the types that an entry point leads to are published.
const reached = new Set(entries);
for (const file of reached) {
  const types = readFileSync(new URL(file), "utf8").replace(/from "(\.[^"]*)\.ts"/g, (_, path) => {
    reached.add(typesOf(`${path}.ts`, file));
    return `from "${path}.js"`;
  });
  writeFileSync(
    new URL(file),
    entries.includes(file) && !types.startsWith("#!") ? LIBRARIES + types : types,
  );
}
for (const name of readdirSync(dist, { recursive: true })) {
  const file = new URL(name.replaceAll("\\", "/"), dist);
  if (name.endsWith(".d.ts") && !reached.has(file.href)) rmSync(file);
}
