import process from "node:process";
import { test } from "node:test";

/** In place of `test`, for a case that only `deno task test:all` and the full CI run. */
export function slow(name, body) {
  test(name, { skip: !process.env.SLOW_TESTS }, body);
}
