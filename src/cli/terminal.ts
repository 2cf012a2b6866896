import process from "node:process";
import { escapeControls } from "../checks/text.ts";
import { TempFolder } from "../experiment/logging/temp_folder.ts";

const CLEAR_LINE = "\r\x1b[K";

const output = new AbortController();
/** Aborted with the error, once standard output takes no more. */
export const outputEnded: AbortSignal = output.signal;
const ended = new Promise((resolve) => outputEnded.addEventListener("abort", resolve));
/** The runtime's own, as a model may be kept from exiting. */
const exit = "Deno" in globalThis ? Deno.exit : process.exit.bind(process);

export function print(text: string): void {
  writeOut(`${text}\n`);
}

/** Waits for a slow reader, so that the whole text is never in memory. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  let isFirst = true;
  for (const piece of pieces) {
    if (!isFirst) await Promise.race([lastWrite, ended]);
    if (outputEnded.aborted) return;
    writeOut(piece);
    isFirst = false;
  }
  writeOut("\n");
}

let lastWrite = Promise.resolve();

export function writeOut(text: string): void {
  lastWrite = write(process.stdout, text);
}

/** In Deno, a stream that has failed never answers again. */
const broken = new Set<NodeJS.WriteStream>();
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

/** Settles when the text has been written, or cannot be. */
function write(stream: NodeJS.WriteStream, text: string): Promise<void> {
  if (broken.has(stream)) return Promise.resolve();
  return new Promise((resolve) => {
    const done = (error?: unknown) => {
      if (error) broken.add(stream);
      if (error && text !== "" && stream === process.stdout) output.abort(error);
      resolve();
    };
    try {
      stream.write(text, done);
    } catch (error) {
      done(error);
    }
  });
}

/** A model may leave timers behind, so this exits outright, once both streams are flushed. */
export async function leave(code: number): Promise<never> {
  await Promise.race([lastWrite, ended]);
  await write(process.stdout, "");
  const { code: why, message } = Object(outputEnded.reason) as NodeJS.ErrnoException;
  // A reader such as `head` may leave early, which is no failure.
  const hasFailed = outputEnded.aborted && !/EPIPE|broken pipe/i.test(`${why} ${message}`);
  if (hasFailed) warn(`tickless: Cannot write to standard output: ${message}`);
  await write(process.stderr, "");
  return leaveAtOnce(hasFailed && code === 0 ? 1 : code);
}

/** What must be done however the command ends, such as removing a draft. */
export const cleanUps: Set<() => void> = new Set([TempFolder.removeAll]);

export function leaveAtOnce(code: number): never {
  for (const cleanUp of cleanUps) cleanUp();
  return exit(code);
}

/** Writes to standard error, with no control character and no password of a URL. */
export function warn(text: string): void {
  const safe = text.replace(/(rediss?:\/\/)\S*@/gi, "$1").split("\n").map(escapeControls).join(
    "\n",
  );
  clearProgress();
  void write(process.stderr, `${safe}\n`);
}

/** Replaces the line of progress, on a terminal. */
export function drawProgress(line: string): void {
  if (process.stderr.isTTY) void write(process.stderr, CLEAR_LINE + line);
}

export function clearProgress(): void {
  drawProgress("");
}
