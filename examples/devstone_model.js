// The four DEVStone models. This is JavaScript so that the benchmark can run it on Node 20 too.
import { Atomic, Coupled } from "@tickless/sim/devs";

export const TYPES = ["LI", "HI", "HO", "HOmod"];

/** Passive until it gets input, and then emits once, after no time. */
class Relay extends Atomic {
  input = this.inPort("in");
  out = this.outPort("out");
  active = false;

  constructor(counts) {
    super();
    this.counts = counts;
  }
  timeAdvance() {
    return this.active ? 0 : Infinity;
  }
  output() {
    this.out.send(0);
  }
  internal() {
    this.counts.internal++;
    this.active = false;
  }
  external() {
    this.counts.external++;
    this.active = true;
  }
}

class Level extends Coupled {
  first = this.inPort("in1");
  second = this.inPort("in2");
  out = this.outPort("out1");
  secondOut = this.outPort("out2");
}

export function devstone(type, width, depth) {
  const counts = { internal: 0, external: 0 };
  let top = new Level();
  const innermost = top.add(new Relay(counts));
  top.connect(top.first, innermost.input);
  top.connect(innermost.out, top.out);

  for (let levels = 1; levels < depth; levels++) {
    const [level, inner] = [new Level(), top];
    level.connect(level.first, level.add(inner).first);
    level.connect(inner.out, level.out);
    const row = (length) => Array.from({ length }, () => level.add(new Relay(counts)));
    if (type === "HOmod") wireRows(level, inner, row, width);
    else wireChain(level, inner, row(width - 1), type);
    top = level;
  }
  return { top, counts };
}

function wireChain(level, inner, relays, type) {
  if (type === "HO") level.connect(level.first, inner.second);
  relays.forEach((relay, i) => {
    level.connect(type === "HO" ? level.second : level.first, relay.input);
    if (type !== "LI" && i > 0) level.connect(relays[i - 1].out, relay.input);
    if (type === "HO") level.connect(relay.out, level.secondOut);
  });
}

function wireRows(level, inner, row, width) {
  let above = row(width - 1);
  for (const relay of above) {
    level.connect(level.second, relay.input);
    level.connect(relay.out, inner.second);
  }
  for (let length = width - 1; length > 0; length--) {
    const relays = row(length);
    level.connect(level.second, relays[0].input);
    relays.forEach((relay, i) => {
      for (const fed of length === width - 1 ? above : [above[i + 1]]) {
        level.connect(relay.out, fed.input);
      }
    });
    above = relays;
  }
}
