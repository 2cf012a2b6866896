// Takes `observed` out of a model's code. Only `check` calls it, and its data must not enter a page.
import { type Esbuild, loadAcorn, type SyntaxNode } from "./packages.ts";
import { SOURCE_MAP } from "./source_lines.ts";

/** `code` is plain JavaScript. What only `observed` used goes too, imports and all. */
export async function withoutObserved(code: string, esbuild: Esbuild): Promise<string> {
  if (!/\bobserved\b/.test(code) || !/\b(defineModel|setup)\b/.test(code)) return code;
  const options = { logLevel: "silent", supported: { decorators: false }, ...SOURCE_MAP };
  const { code: plain } = await esbuild.transform(code, options);
  const { parse } = await loadAcorn();
  const tree = parse(plain, { ecmaVersion: "latest", sourceType: "module" });
  const found = [...observedIn(tree)].sort((a, b) => b.start - a.start);
  if (found.length === 0) return code;
  const cut = found.reduce((text, { start, end }) => {
    const breaks = text.slice(start, end).replace(/[^\n]/g, "");
    return `${text.slice(0, start)}observed: void 0${breaks}${text.slice(end)}`;
  }, plain);
  // The first pass drops unused functions, and the second, as TypeScript does, unused imports.
  const shaken = await esbuild.transform(cut, { ...options, treeShaking: true });
  return (await esbuild.transform(shaken.code, { ...options, loader: "ts" })).code;
}

/** A definition is an object that has a `setup`, goes to `defineModel`, or is the default export. */
function* observedIn(node: SyntaxNode, parent?: SyntaxNode): Generator<SyntaxNode> {
  const property = (name: string) => node.properties?.find(({ key }) => nameOf(key) === name);
  const isDefinition = node.type === "ObjectExpression" &&
    (property("setup") || parent?.type === "ExportDefaultDeclaration" ||
      nameOf(parent?.callee?.property ?? parent?.callee) === "defineModel");
  const observed = isDefinition ? property("observed") : undefined;
  if (observed) yield observed;
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === "string" && child !== observed) yield* observedIn(child, node);
  }
}

function nameOf(node: SyntaxNode | undefined): unknown {
  return node?.name ?? node?.value;
}
