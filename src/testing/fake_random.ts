import { invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import type { Prng } from "../random/generator.ts";

/**
 * A `Prng` that plays back the values, and throws when they run out.
 *
 * @example
 * ```ts
 * import { Random } from "@tickless/sim";
 * import { fakeRandom } from "@tickless/sim/testing";
 *
 * const die = new Random({ prng: fakeRandom(0, 0.99) }).integer({ min: 1, max: 6 });
 * console.log(die(), die()); // 1 6
 * ```
 */
export function fakeRandom(...values: number[]): Prng {
  for (const [index, value] of values.entries()) {
    if (typeof value === "number" && value >= 0 && value < 1) continue;
    throw invalid("fake random numbers", `value ${index + 1}`, value, "0 or more, and less than 1");
  }
  let drawn = 0;
  return () => {
    if (drawn < values.length) return values[drawn++];
    throw new TicklessError(
      `Cannot draw: fakeRandom ran out after ${drawn} values, so give it more`,
    );
  };
}
