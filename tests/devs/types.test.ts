// `deno test` checks this file before it runs it, and fails if an expected error is missing.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Atomic, Coupled, Simulator } from "@tickless/sim/devs";

class Box extends Atomic {
  readonly digit = this.outPort<1 | 2>("digit");
  readonly count = this.outPort<number>("count");
  readonly number = this.inPort<number>("number");
  readonly one = this.inPort<1>("one");
  readonly text = this.inPort<string>("text");
}

test("only ports of matching types can be coupled", () => {
  const top = new Coupled();
  const [a, b] = [top.add(new Box()), top.add(new Box())];
  top.connect(a.digit, b.number);
  top.connect(a.count, b.text, (count) => count.toFixed());
  // @ts-expect-error: a number is no string
  top.connect(b.count, a.text);
  // @ts-expect-error: not every number is 1
  top.connect(b.count, a.one);
  // @ts-expect-error: the translation gives a number
  top.connect(b.digit, a.text, (digit) => digit + 1);
  // @ts-expect-error: the port takes strings
  new Simulator(top).send(a.text, 1);
  assert.equal(a.path, "Coupled.Box");
});
