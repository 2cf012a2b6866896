import type { PoolReply } from "./protocol.ts";

const BYTES = 2 ** 19;

/**
 * A worker's answers to one request, in shared memory. A message for each outcome would cost more
 * than a short replication, and outcomes held back would be lost to one that never yields.
 */
export class Mailbox {
  readonly #length: Int32Array;
  readonly #bytes: Uint8Array;
  readonly #encoder = new TextEncoder();
  #read = 0;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(4 + BYTES)) {
    this.#length = new Int32Array(memory, 0, 1);
    this.#bytes = new Uint8Array(memory, 4);
  }

  /** For the worker. False if there is no room. */
  put(answer: PoolReply): boolean {
    const [bytes, at] = [this.#encoder.encode(`${JSON.stringify(answer)},`), this.#length[0]];
    if (at + bytes.length > BYTES) return false;
    this.#bytes.set(bytes, at);
    Atomics.store(this.#length, 0, at + bytes.length);
    return true;
  }

  /** For the thread that started it: what is new, as a list in JSON, which a relay need not read. */
  take(): string | undefined {
    const [from, to] = [this.#read, Atomics.load(this.#length, 0)];
    if (from === to) return undefined;
    this.#read = to;
    return `[${new TextDecoder().decode(this.#bytes.slice(from, to - 1))}]`;
  }

  /** Only between requests. */
  clear(): void {
    Atomics.store(this.#length, 0, this.#read = 0);
  }
}
