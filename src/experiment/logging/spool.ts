// Text of any length in bounded memory: what does not fit waits in a temporary file.

import { TicklessError } from "../../checks/errors.ts";
import { builtin } from "../../data/builtin.ts";
import type { Spooled } from "../shared/task.ts";
import type { TempFolder } from "./temp_folder.ts";

/** The most that a spool holds in memory, and that is read at once. */
const PIECE = 2 ** 16;

/** Takes text. With no `tempFolder`, it all stays in memory. If its disk fills, it keeps the start. */
export class Spool {
  #text = "";
  #file: string | undefined;
  #cut: string | undefined;

  constructor(readonly tempFolder: TempFolder | undefined, readonly room: number = PIECE) {}

  write(text: string): void {
    if (this.#cut !== undefined) return;
    this.#text += text;
    if (this.#text.length > this.room && this.tempFolder) this.#flush(this.tempFolder);
  }

  close(): Spooled | undefined {
    if (this.#file === undefined) return this.#text === "" ? undefined : { text: this.#text };
    if (this.#cut === undefined) this.#flush(this.tempFolder!);
    if (this.#cut === undefined) return { file: this.#file };
    return {
      ...this.tempFolder!.fs.existsSync(this.#file) && { file: this.#file },
      cut: this.#cut,
    };
  }

  /** A write that fails can leave half a line, which `linesOf` passes over. */
  #flush({ path, fs }: TempFolder): void {
    try {
      fs.appendFileSync(this.#file ??= `${path}/${crypto.randomUUID()}`, this.#text);
    } catch (error) {
      this.#cut = (error as Error).message;
    }
    this.#text = "";
  }
}

/** Part of a log found no room while it waited. */
export class LogCutError extends TicklessError {
  constructor(why: string) {
    super(
      `Cannot keep the whole log in the temporary folder (${why}): make room there, or name ` +
        "another in TMPDIR, or on Windows in TEMP",
    );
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
