import process from "node:process";
import { test } from "node:test";

/** In place of `test`, for a case that only `deno task test:all` and the full CI run. */
export function slow(name, ...rest) {
  const [body, options] = rest.reverse();
  test(name, { ...options, skip: options?.skip || !process.env.SLOW_TESTS }, body);
}
