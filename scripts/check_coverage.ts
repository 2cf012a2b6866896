// Reads lcov from standard input, and fails if too few lines were run.
const LEAST = 0.95;

const lcov = await new Response(Deno.stdin.readable).text();
const total = (key: string) =>
  [...lcov.matchAll(new RegExp(`^${key}:(\\d+)`, "gm"))].reduce((sum, [, n]) => sum + +n, 0);
const share = total("LH") / total("LF");
console.log(`Line coverage of src/: ${(100 * share).toFixed(1)}% of ${total("LF")} lines`);
Deno.exit(share >= LEAST ? 0 : 1);
