// Text of any length in bounded memory: what does not fit waits in a temporary file.

import { builtin, hasBuiltins } from "../../data/builtin.ts";
import type { Spooled } from "../shared/task.ts";

type Fs = typeof import("node:fs");

/** The most that a spool holds in memory, and that is read at once. */
const PIECE = 2 ** 16;

/** A temporary folder. */
export class TempFolder {
  private constructor(readonly path: string, readonly fs: Fs) {}

  /** Gives none in a browser, without permission, or on a disk that cannot be written. */
  static async make(): Promise<TempFolder | undefined> {
    if (!hasBuiltins()) return undefined;
    const [fs, os, { join }] = await Promise.all([builtin("fs"), builtin("os"), builtin("path")]);
    const prefix = "tickless-log-";
    try {
      if (!("Deno" in globalThis)) {
        return new TempFolder(fs.mkdtempSync(join(os.tmpdir(), prefix)), fs);
      }
      const isAllowed = (["read", "write"] as const)
        .every((name) => Deno.permissions.querySync({ name }).state === "granted");
      return isAllowed ? new TempFolder(Deno.makeTempDirSync({ prefix }), fs) : undefined;
    } catch {
      return undefined;
    }
  }

  /** The folder that another thread made. */
  static async at(path: string | undefined): Promise<TempFolder | undefined> {
    return path === undefined ? undefined : new TempFolder(path, await builtin("fs"));
  }

  remove(): void {
    // A worker that is being stopped may still write here.
    this.fs.rmSync(this.path, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Takes text. With no `tempFolder`, it all stays in memory. */
export class Spool {
  #text = "";
  #file: string | undefined;

  constructor(readonly tempFolder: TempFolder | undefined, readonly room: number = PIECE) {}

  write(text: string): void {
    this.#text += text;
    if (this.#text.length > this.room && this.tempFolder) this.#flush(this.tempFolder);
  }

  close(): Spooled | undefined {
    if (this.#file === undefined) return this.#text === "" ? undefined : { text: this.#text };
    this.#flush(this.tempFolder!);
    return { file: this.#file };
  }

  #flush({ path, fs }: TempFolder): void {
    fs.appendFileSync(this.#file ??= `${path}/${crypto.randomUUID()}`, this.#text);
    this.#text = "";
  }
}

/** The text, piece by piece. Its file is then removed. */
export async function* piecesOf({ text, file }: Spooled): AsyncGenerator<string> {
  if (file === undefined) return yield text ?? "";
  const fs = await builtin("fs");
  const [handle, bytes] = [await fs.promises.open(file), new Uint8Array(PIECE)];
  const decoder = new TextDecoder();
  try {
    for (let count; (count = (await handle.read(bytes, 0, PIECE, null)).bytesRead) > 0;) {
      yield decoder.decode(bytes.subarray(0, count), { stream: true });
    }
  } finally {
    await handle.close();
    fs.rmSync(file, { force: true });
  }
}

/** The lines that each piece completes. */
export async function* linesOf(pieces: AsyncIterable<string>): AsyncGenerator<string[]> {
  let rest = "";
  for await (const piece of pieces) {
    const lines = (rest + piece).split("\n");
    rest = lines.pop()!;
    yield lines;
  }
}
