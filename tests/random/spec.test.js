import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "@tickless/sim";

const five = (sampler) => Array.from({ length: 5 }, sampler);

test("a sampler from text draws what its method does", () => {
  for (
    const [spec, kind, parameters] of [
      ["gamma(shape=4, scale=18.4)", "gamma", { shape: 4, scale: 18.4 }],
      [" Normal ( mean = -1e1,sd=.5, max=Infinity ) ", "normal", { mean: -10, sd: 0.5 }],
      ["choice(items=[1, 2], weights=[3, 1])", "choice", { items: [1, 2], weights: [3, 1] }],
      ["empirical(values=[1, 5], interpolate=true)", "empirical", {
        values: [1, 5],
        interpolate: true,
      }],
    ]
  ) assert.deepEqual(five(new Random(1).sampler(spec)), five(new Random(1)[kind](parameters)));
  for (const spec of ["5", " 5.0 ", 5]) assert.equal(new Random(1).sampler(spec)(), 5);
});

test("any other text is refused, and none is evaluated", () => {
  for (
    const [spec, message] of [
      ["", /expected text like/],
      ["1,5", /expected text like/],
      ["gama(shape=4)", /unknown, expected one of .*gamma/],
      ["constructor(a=1)", /unknown/],
      ["stream(name=1)", /unknown/],
      ["gamma(4, 18.4)", /found "4" where a named parameter/],
      ["exponential(mean=2*3)", /found "2\*3" where a number/],
      ["exponential(mean=1,5)", /found "5"/],
      ["exponential(mean=1, mean=2)", /given twice/],
      ["exponential(mean=1", /it ends/],
      ["exponential(mean=1) + 2", /where the end/],
      ["exponential(maen=1)", /"maen"/],
      ["gamma(shape=-4, scale=1)", /shape is -4/],
      [undefined, /expected text/],
    ]
  ) assert.throws(() => new Random(1).sampler(spec), message);
});
