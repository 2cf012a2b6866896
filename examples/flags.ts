// Command-line flags for the examples. A bad one gets one line, and exit code 2.
import { parseArgs } from "node:util";

/** What a flag takes: a test of its value, and the words for what passes. */
export type Kind = [test: (value: number) => boolean, expected: string] | readonly string[];

export const POSITIVE: Kind = [(x) => x > 0 && x < Infinity, "a number above 0"];
export const COUNT: Kind = [(x) => Number.isSafeInteger(x) && x > 0, "a whole number above 0"];
export const WHOLE: Kind = [Number.isSafeInteger, "a whole number"];

type Spec = Record<string, [fallback: number | string, kind: Kind, help: string]>;
type Flags<S extends Spec> = { [K in keyof S]: S[K][0] extends number ? number : string };

export function readFlags<S extends Spec>(about: string, spec: S): Flags<S> & { json: boolean } {
  const options = Object.fromEntries(
    Object.keys(spec).map((name) => [name, { type: "string" }] as const),
  );
  const { values, positionals } = parseArgs({ args: Deno.args, options, strict: false });
  const { help, h, json = false, ...given } = values;
  if (help || h) {
    console.log(`${about}\n`);
    for (const [name, [fallback, , text]] of Object.entries(spec)) {
      console.log(`  --${name.padEnd(14)} ${text} (default ${fallback})`);
    }
    console.log(`  --${"json".padEnd(14)} print JSON\n  --${"help".padEnd(14)} print this`);
    Deno.exit(0);
  }
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(spec, name));
  if (unknown !== undefined) refuse(`Unknown flag ${JSON.stringify(`--${unknown}`)}`);
  if (typeof json === "string") refuse("--json takes no value");

  const flags = Object.entries(spec).map(([name, [fallback, kind]]) => {
    const text = given[name] === true ? "" : String(given[name] ?? fallback);
    const [test, expected] = kind;
    if (typeof test === "function" && text.trim() !== "" && test(+text)) return [name, +text];
    if (typeof test === "string" && kind.includes(text)) return [name, text];
    const valid = typeof test === "function" ? expected : `one of ${kind.join(", ")}`;
    refuse(`--${name} is ${JSON.stringify(text)}, expected ${valid}`);
  });
  if (positionals.length > 0) refuse(`Unexpected argument ${JSON.stringify(positionals[0])}`);
  return { ...Object.fromEntries(flags), json };
}

function refuse(problem: string): never {
  console.error(`${problem}; see --help`);
  Deno.exit(2);
}
