import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Facility, Watch } from "@tickless/sim";
import type { Claim, ClaimQueue, ClaimRules, FacilityRequest, FacilityState } from "@tickless/sim";
import { checkFacility, type CheckFacilityOptions } from "@tickless/sim/testing";

class Pegs extends Facility {
  readonly #free = ["a", "b"];
  readonly #rules: Omit<ClaimRules<void, string>, "role"> = {
    fits: () => this.#free.length > 0,
    take: () => this.#free.pop()!,
    giveBack: (_, peg) => void this.#free.push(peg),
  };
  readonly borrow: ClaimQueue<void, FacilityRequest<string>> = this.claimQueue({
    role: "request",
    ...this.#rules,
  });
  readonly buy = this.claimQueue({ role: "get", ...this.#rules });

  readState(): FacilityState {
    return { inUse: 2 - this.#free.length, capacity: 2 };
  }
}

test("a facility's claims have the types of its rules", () => {
  const env = new Environment();
  const pegs = new Pegs(env, "pegs");
  const watch = new Watch(pegs);
  env.process(function* () {
    using request = pegs.borrow.claim();
    const peg: string = yield* request;
    const bought: Claim<string> = pegs.buy.claim(undefined, { priority: 1 });
    assert.deepEqual([peg, yield* bought], ["b", "a"]);
    // @ts-expect-error Only a request has release().
    assert.throws(() => pegs.buy.claim().release());
    // @ts-expect-error These claims ask for nothing.
    pegs.borrow.claim(5);
  });
  env.run();
  assert.deepEqual([watch.served, watch.stillWaiting], [3, 1]);
  const options: CheckFacilityOptions<Pegs> = { runs: 5 };
  checkFacility((env) => new Pegs(env, "pegs"), (pegs) => pegs.borrow.claim(), options);
});
