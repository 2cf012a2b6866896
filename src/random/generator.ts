import { toExponential } from "./variates.ts";

/** A source of numbers in [0, 1). The same type as `Prng` of `@std/random`. */
export type Prng = () => number;

/** Draws one value each time it is called. */
export type Sampler<T = number> = () => T;

/** A generator draws one further ahead each time, so one that is little used stays small. */
const MOST_AHEAD = 64;

/**
 * @internal xoshiro128** by Blackman and Vigna, with two outputs for the 53 bits of each number. It
 * draws ahead, since a CPU overlaps the work on many numbers, but must wait for a single one.
 */
export class Seeded {
  readonly prng: Prng = () => this.uniform();
  readonly #key: string;
  /** Made at the first draw, as many streams only lead to others. */
  #state: Int32Array | undefined;
  readonly #uniforms: number[] = [];
  /** What each uniform comes to as an exponential. The first `#converted` are up to date. */
  readonly #exponentials: number[] = [];
  #converted = 0;
  #next = 0;

  constructor(key: string) {
    this.#key = key;
  }

  uniform(): number {
    if (this.#next === this.#uniforms.length) this.#drawAhead();
    return this.#uniforms[this.#next++];
  }

  /** The same as `exponential(prng)`. */
  exponential(): number {
    if (this.#next >= this.#converted) this.#convert();
    return this.#exponentials[this.#next++];
  }

  #drawAhead(): void {
    const uniforms = this.#uniforms;
    const count = Math.min(uniforms.length + 1, MOST_AHEAD);
    const state = this.#state ??= hash(this.#key);
    for (let i = 0; i < count; i++) uniforms[i] = draw(state);
    this.#next = this.#converted = 0;
  }

  #convert(): void {
    const uniforms = this.#uniforms;
    if (this.#next === uniforms.length) this.#drawAhead();
    for (let i = 0; i < uniforms.length; i++) this.#exponentials[i] = toExponential(uniforms[i]);
    this.#converted = uniforms.length;
  }
}

/** Takes both steps at once, so that the state is loaded and stored once. */
function draw(state: Int32Array): number {
  const a = state[0];
  const b = state[1];
  const c = state[2] ^ a;
  const d = state[3] ^ b;
  const a2 = a ^ d;
  const b2 = b ^ c;
  const c2 = c ^ (b << 9) ^ a2;
  const d2 = rotate(d, 11) ^ b2;
  state[0] = a2 ^ d2;
  state[1] = b2 ^ c2;
  state[2] = c2 ^ (b2 << 9);
  state[3] = rotate(d2, 11);
  return ((output(b) >>> 5) * 0x4000000 + (output(b2) >>> 6)) / 0x20000000000000;
}

const rotate = (bits: number, by: number) => (bits << by) | (bits >>> (32 - by));
const output = (word: number) => Math.imul(rotate(Math.imul(word, 5), 7), 9);

/** 128 bits, each of which depends on every character. */
function hash(key: string): Int32Array {
  let [a, b, c, d] = [0x243f6a88, 0x13198a2e, 0x299f31d0, 0x082efa98];
  for (let index = 0; index < key.length + 4; index++) {
    a = scramble((a ^ (index < key.length ? key.charCodeAt(index) : key.length)) + d);
    b = scramble(b + a);
    c = scramble(c + b);
    d = scramble(d + c);
  }
  return Int32Array.of(a, b, c, d);
}

/** The finalizer of MurmurHash3. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
