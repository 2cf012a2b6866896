// Builds the npm package into dist/. npm runs it on `pack`, and on an install from git.
// TypeScript is fetched here, not listed in package.json, which Deno would download for everyone.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const dist = new URL("dist/", root);

rmSync(dist, { recursive: true, force: true });
execSync("npx --yes --package typescript@6.0.3 tsc -p scripts/tsconfig.build.json", {
  cwd: root,
  stdio: ["ignore", 2, 2],
});

// JSR forbids this directive in the source, and without it users would have to set `lib`.
const library = '/// <reference lib="es2022" />\n/// <reference lib="esnext.disposable" />\n';
for (const name of readdirSync(dist, { recursive: true })) {
  if (!name.endsWith(".d.ts")) continue;
  const file = new URL(name.replaceAll("\\", "/"), dist);
  const types = readFileSync(file, "utf8").replace(/(from "\.[^"]*)\.ts"/g, '$1.js"');
  writeFileSync(file, name.endsWith("mod.d.ts") ? library + types : types);
}
