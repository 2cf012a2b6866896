// The type checker is the test: `deno test` checks this file before it runs it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, type ProcessGenerator, type Request, Resource, Store } from "@tickless/sim";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;

/** Compiles only if the argument's type is exactly `Expected`, so not if it is `any`. */
function exactly<Expected>() {
  return <Actual>(value: Actual, ..._: Same<Actual, Expected> extends true ? [] : [never]) => value;
}

test("yield* gives exact types", () => {
  const env = new Environment();
  const store = new Store<string>(env, { items: ["a", "b", "c", "d", "e"] });
  const count = () => env.timeout<number>(1, 5);
  function* countdown(n: number): ProcessGenerator<number> {
    return n === 0 ? 0 : 1 + (yield env.process(countdown(n - 1)));
  }
  const process = env.process(function* () {
    exactly<string>()(yield* store.get());
    exactly<string[]>()(yield* store.getBatch({ size: 1 }));
    exactly<Request>()(yield* new Resource(env).request());
    exactly<[string, number]>()(yield* env.allOf([store.get(), count()]));
    exactly<{ n: number }>()(yield* env.allOf({ n: count() }));
    exactly<number[]>()(yield* env.allOf([1, 2].map(count)));
    exactly<{ s?: string; n?: number }>()(yield* env.anyOf({ s: store.get(), n: count() }));
    const operand = count();
    exactly<number | undefined>()((yield* env.anyOf([operand])).get(operand));
    exactly<number[]>()(yield* env.allOf(new Set([count()])));
    const first = yield* env.firstOf({ item: store.get(), late: count() });
    exactly<"item" | "late">()(first.key);
    if (first.key === "item") exactly<string>()(first.value);
    else exactly<number>()(first.value);
    // @ts-expect-error: the store holds strings
    store.put(1);
    return exactly<number>()(yield* env.process(countdown(3)));
  });
  assert.equal(exactly<number>()(env.run(process)), 3);
});

test("promises and events keep each other's types", async () => {
  const env = new Environment();
  function* count() {
    return yield* env.timeout<number>(1, 5);
  }
  async function main() {
    exactly<string>()(await env.promise(new Store<string>(env, { items: ["a"] }).get()));
    exactly<Request>()(await env.promise(new Resource(env).request()));
    exactly<number>()(await env.promise(count, { signal: new AbortController().signal }));
    return exactly<number>()(await env.promise(count()));
  }
  assert.equal(exactly<number>()(await env.runAsync({ until: env.fromPromise(main()) })), 5);
  // @ts-expect-error: a promise is awaited as it is
  assert.throws(() => env.promise(Promise.resolve()));
  // @ts-expect-error: an async function must be called
  assert.throws(() => env.fromPromise(main));
});
