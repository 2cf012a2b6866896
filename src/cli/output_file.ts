import { closeSync, existsSync, fsyncSync, openSync, realpathSync, renameSync } from "node:fs";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { show } from "../checks/text.ts";
import { UsageError } from "./flags.ts";

/** A file that appears whole or not at all: it is written beside its place, and moved there. */
export class OutputFile {
  readonly #path: string;
  /** Null for a device or a pipe, which must not be replaced. */
  readonly #draft: string | null;
  readonly #descriptor: number;
  #buffered = "";

  constructor(path: string) {
    const special = existsSync(path) && !statSync(path).isFile();
    this.#path = special ? path : locate(path);
    this.#draft = special ? null : `${this.#path}.${process.pid}.tmp`;
    try {
      this.#descriptor = openSync(this.#draft ?? path, "w");
    } catch (error) {
      const known = { ENOENT: "its folder does not exist", EISDIR: "it is a folder" };
      const { code, message } = error as { code: keyof typeof known; message: string };
      throw new UsageError(`Cannot write ${show(path)}: ${known[code] ?? message}`);
    }
  }

  write(text: string): void {
    this.#buffered += text;
    if (this.#buffered.length >= 2 ** 16) this.#flush();
  }

  commit(): void {
    this.#flush();
    if (this.#draft !== null) fsyncSync(this.#descriptor);
    closeSync(this.#descriptor);
    if (this.#draft !== null) renameSync(this.#draft, this.#path);
  }

  discard(): void {
    closeSync(this.#descriptor);
    if (this.#draft !== null) rmSync(this.#draft);
  }

  #flush(): void {
    writeFileSync(this.#descriptor, this.#buffered);
    this.#buffered = "";
  }
}

export function writeWhole(path: string, text: string): void {
  const file = new OutputFile(path);
  try {
    file.write(text);
  } catch (error) {
    file.discard();
    throw error;
  }
  file.commit();
}

/**
 * Fails before a long run, not after it, if an output cannot be written or would replace an input.
 */
export function checkOutputs(
  outputs: (string | undefined)[],
  inputs: (string | undefined)[],
): void {
  const taken = new Set(inputs.flatMap((path) => path === undefined ? [] : locate(path)));
  for (const path of outputs) {
    if (path === undefined) continue;
    if (taken.has(locate(path))) {
      throw new UsageError(
        `Cannot write ${show(path)}: this command also uses it, so pick another name`,
      );
    }
    taken.add(locate(path));
    // Closing a pipe would end its reader.
    if (!existsSync(path) || !statSync(path).isFIFO()) new OutputFile(path).discard();
  }
}

function locate(path: string): string {
  return existsSync(path) && statSync(path).isFile() ? realpathSync(path) : resolve(path);
}
