// Reads a checkout's tests as cases. A case is a top-level statement that defines tests, with all
// that it rests on: the declarations that it uses, through any helper, and the files that it names.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "acorn";

const DEFINERS = ["test", "slow", "withCluster"];
const IS_TEST_FILE = /\.(test|check)\.[jt]s$/;

export class Checkout {
  #root;
  #entryPoints;
  /** Models, examples, data and pages: what a test may name. */
  #inputs;
  #statements = new Map();

  constructor(root) {
    this.#root = root;
    this.#entryPoints = Object.values(JSON.parse(this.#read("deno.json")).exports);
    const files = readdirSync(root).filter((name) => /^(tests|examples|docs)$/.test(name))
      .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((x) => join(top, x)))
      .filter((file) => statSync(join(root, file)).isFile()).sort();
    this.#inputs = [...files.filter((file) => !IS_TEST_FILE.test(file)), "README.md"];
    this.cases = files.filter((file) => IS_TEST_FILE.test(file))
      .flatMap((file) => this.#statementsOf(file)).filter(({ isCase }) => isCase)
      .map((statement) => ({ ...statement, ...this.#basisOf(statement) }));
  }

  /** Whether running this checkout's tests runs the very same case. */
  repeats({ code, basis }) {
    return this.cases.some((own) => own.code === code && basis.isSubsetOf(own.basis));
  }

  /** Deletes every other case, and what imports internals. Returns the test files that are left. */
  keepOnly(kept) {
    const left = new Set(kept.map(({ file }) => file));
    for (const file of new Set(this.cases.map(({ file }) => file))) {
      let text = this.#read(file);
      for (const statement of this.#statementsOf(file).toReversed()) {
        const { start, end, isCase } = statement;
        const stays = isCase
          ? kept.some((each) => each.file === file && each.start === start)
          : !this.#basisOf(statement).isInternal;
        if (stays) continue;
        // Line numbers stay those of the release.
        text = text.slice(0, start) + text.slice(start, end).replace(/.+/g, "") + text.slice(end);
      }
      // One with no case left stays too, as the manual may link to it.
      writeFileSync(join(this.#root, file), text);
    }
    return [...left];
  }

  #read(file) {
    return readFileSync(join(this.#root, file), "utf8");
  }

  #statementsOf(file) {
    if (!this.#statements.has(file)) this.#statements.set(file, split(file, this.#read(file)));
    return this.#statements.get(file);
  }

  /** A path into src/ that is no entry point. */
  #namesInternals(text) {
    return (text.match(/\bsrc\/[\w/]+\.ts/g) ?? [])
      .some((path) => !this.#entryPoints.includes(`./${path}`));
  }

  /** A helper that imports internals cannot even be loaded once they have moved. */
  #loadsInternals({ from, helper }) {
    return helper
      ? this.#statementsOf(helper).some((each) => each.from && this.#loadsInternals(each))
      : this.#namesInternals(from);
  }

  #basisOf(first) {
    const [reached, basis] = [new Set([first]), new Set()];
    let isInternal = first.from !== undefined && this.#loadsInternals(first);
    const follow = (file, name) => {
      for (const each of this.#statementsOf(file)) {
        if (each.isSetup && first.isCase) reached.add(each);
        if (!each.declares.has(name)) continue;
        if (each.from === undefined) reached.add(each);
        else {
          const imported = each.declares.get(name);
          isInternal ||= this.#loadsInternals(each);
          if (each.helper) follow(each.helper, imported);
          else basis.add(`${name} is ${imported} from ${each.from}`);
        }
      }
    };
    for (const { file, code, uses } of reached) {
      basis.add(code);
      isInternal ||= this.#namesInternals(code);
      for (const name of uses) follow(file, name);
    }
    const texts = [...basis];
    const unread = new Set(this.#inputs);
    for (const text of texts) {
      // A folder that is named without a file, as in `examples/${name}`, counts as a whole.
      const folders = text.match(/\b(examples|docs)\b(?!\/[\w/]+\.\w)/g) ?? [];
      for (const file of unread) {
        if (!text.includes(basename(file)) && !folders.includes(file.split("/")[0])) continue;
        unread.delete(file);
        basis.add(`${file} holds ${this.#read(file)}`);
        if (/\.[jt]s$/.test(file)) texts.push(this.#read(file));
      }
    }
    return { basis, isInternal };
  }
}

/** The top-level statements of a file. One of TypeScript is a single case. */
function split(file, text) {
  const blank = { file, declares: new Map(), uses: [] };
  if (file.endsWith(".ts")) {
    return [{ ...blank, start: 0, end: text.length, text, code: text, isCase: true }];
  }
  const tokens = [];
  const { body } = parse(text, { ecmaVersion: "latest", sourceType: "module", onToken: tokens });
  return body.map((node) => {
    const place = {
      ...blank,
      start: node.start,
      end: node.end,
      text: text.slice(node.start, node.end),
    };
    if (node.type === "ImportDeclaration") {
      const from = node.source.value;
      const names = node.specifiers.map((
        { local, imported },
      ) => [local.name, imported?.name ?? "default"]);
      const path = join(dirname(file), from);
      const isHelper = /^\..*\.js$/.test(from) && path.startsWith("tests/");
      return { ...place, code: "", from, helper: isHelper && path, declares: new Map(names) };
    }
    const inner = node.declaration ?? node;
    const within = ({ start, end }) =>
      tokens.filter((each) => each.start >= start && each.end <= end);
    const namesIn = (part) =>
      within(part).filter(({ type }) => type.label === "name").map(({ value }) => value);
    const declared = node.type === "ExportDefaultDeclaration"
      ? ["default"]
      : (inner.declarations ?? [inner]).flatMap(({ id }) => id ? namesIn(id) : []);
    // Neither layout, comments nor being marked as slow makes it another test.
    const code = within(inner).map(({ start, end }) => text.slice(start, end)).join(" ")
      .replace(/ ,(?= [)\]}])/g, "").replace(/\bslow(?= \( ["`'])/g, "test");
    const uses = namesIn(inner).filter((name) => name !== "test");
    const isCase = declared.length === 0 && namesIn(inner).some((name) => DEFINERS.includes(name));
    const isSetup = declared.length === 0 && !isCase;
    return {
      ...place,
      code,
      uses,
      isCase,
      isSetup,
      declares: new Map(declared.map((name) => [name])),
    };
  });
}
