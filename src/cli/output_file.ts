import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { mayRead } from "../experiment/sources/changes.ts";
import { UsageError } from "./command.ts";

const REASONS: Record<string, string> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "its folder does not exist",
  EISDIR: "it is a folder",
  EACCES: "you have no permission to write there",
  EROFS: "its disk is read-only",
  ENOSPC: "the disk is full",
};

function cannotWrite(path: string, error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return `Cannot write ${show(path)}: ${REASONS[code] ?? message}`;
}

/**
 * A file that appears whole or not at all: it is written beside its place, and moved there. It
 * keeps the mode and, where it can, the owner of the file that it replaces.
 */
export class OutputFile {
  readonly #name: string;
  readonly #path: string;
  /** Null for a device or a pipe, which must not be replaced. */
  readonly #draft: string | null;
  readonly #descriptor: number;
  #buffered = "";
  #failure: Error | undefined;

  constructor(path: string) {
    this.#name = path;
    try {
      const old = existsSync(path) ? statSync(path) : undefined;
      if (old === undefined && /(^|[\\/])\.{0,2}$/.test(path)) {
        throw new TicklessError("it names a folder, so add the name of a file");
      }
      const isSpecial = old !== undefined && (!old.isFile() || /^\/dev\/(std|fd\/)/.test(path));
      this.#path = isSpecial ? path : locate(path);
      this.#draft = isSpecial ? null : `${this.#path}.${process.pid}.tmp`;
      if (old && !isSpecial) checkWritable(path, old);
      // Until it has the old file's mode, nobody else may open the draft.
      this.#descriptor = openSync(this.#draft ?? path, isSpecial ? "a" : "w", old && 0o600);
      if (old && !isSpecial) inherit(this.#descriptor, old);
    } catch (error) {
      throw new UsageError(cannotWrite(path, error));
    }
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  write(text: string): void {
    this.#buffered += text;
    if (this.#buffered.length >= 2 ** 16) this.#attempt(() => this.#flush());
  }

  commit(): void {
    try {
      this.#attempt(() => {
        this.#flush();
        if (this.#draft !== null) fsyncSync(this.#descriptor);
      });
    } catch (error) {
      this.discard();
      throw error;
    }
    closeSync(this.#descriptor);
    if (this.#draft !== null) this.#attempt(() => renameSync(this.#draft!, this.#path));
  }

  discard(): void {
    closeSync(this.#descriptor);
    if (this.#draft !== null) rmSync(this.#draft);
  }

  #flush(): void {
    const text = this.#buffered;
    this.#buffered = "";
    writeFileSync(this.#descriptor, text);
  }

  /** After one failure the file has a gap, so all else fails too. */
  #attempt(action: () => void): void {
    try {
      if (this.#failure === undefined) return action();
    } catch (error) {
      this.#failure = new TicklessError(cannotWrite(this.#name, error));
    }
    throw this.#failure;
  }
}

/** A move would replace even a read-only file. Its mode is heeded for root too. */
function checkWritable(path: string, { mode }: Stats): void {
  if ((mode & 0o222) === 0) throw new TicklessError("it is read-only, so pick another name");
  closeSync(openSync(path, "a"));
}

function inherit(descriptor: number, { mode, uid, gid }: Stats): void {
  const steps = [
    () => fchownSync(descriptor, uid, gid),
    () => fchmodSync(descriptor, mode & 0o777),
  ];
  for (const step of steps) {
    try {
      step();
    } catch {
      // Only root may give a file away, and some disks have no modes.
    }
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

type Paths = (string | undefined)[];

/**
 * Fails before a long run, not after it, if an output cannot be written or would replace an input.
 */
export function checkOutputs(outputs: Paths, inputs: Paths): void {
  checkUnused(outputs, inputs);
  for (const path of outputs) {
    // Closing a pipe would end its reader.
    if (path && !(existsSync(path) && statSync(path).isFIFO())) new OutputFile(path).discard();
  }
}

/** Refuses an output that is also an input or another output, under any name. */
export function checkUnused(outputs: Paths, inputs: Paths): void {
  if (!outputs.some(Boolean)) return;
  const taken = new Set(inputs.flatMap((path) => path && existsSync(path) ? identify(path) : []));
  for (const path of outputs) {
    if (path === undefined) continue;
    if (taken.has(identify(path))) {
      throw new UsageError(
        `Cannot write ${
          show(path)
        }: this command also uses it, itself or in the model, so pick another name`,
      );
    }
    taken.add(identify(path));
  }
}

export function pathsOf(urls: string[]): string[] {
  return urls.flatMap((url) => mayRead(url) ? fileURLToPath(url) : []);
}

/** The same for each name of a file: through a link, or in other case where the disk ignores that. */
function identify(path: string): string {
  const stats = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  return stats?.isFile() && stats.ino ? `${stats.dev} ${stats.ino}` : locate(path);
}

/** Where the file is or would be, past any links. */
function locate(path: string, links = 0): string {
  if (existsSync(path)) return statSync(path).isFile() ? realpathSync(path) : resolve(path);
  const folder = dirname(path);
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return resolve(path);
  const place = join(realpathSync(folder), basename(path));
  const isLink = links < 40 && lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? locate(resolve(dirname(place), readlinkSync(place)), links + 1) : place;
}
