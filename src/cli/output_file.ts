import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, parse, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { hasEnded } from "../experiment/logging/temp_folder.ts";
import { withSlashes } from "../experiment/shared/shell.ts";
import { mayRead } from "../experiment/sources/changes.ts";
import { UsageError } from "./command.ts";
import { noteFailure } from "./failure.ts";
import { cleanUps } from "./terminal.ts";

const REASONS: Record<string, string> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "its folder does not exist",
  EISDIR: "it is a folder",
  EACCES: "you have no permission to write there",
  EROFS: "its disk is read-only",
  EBUSY: "another program has it open",
  EPERM: "another program has it open, or you may not change it",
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
  /** Why it does not have the name that was asked for. */
  #displaced: Error | undefined;
  readonly #removeDraft = () => {
    cleanUps.delete(this.#removeDraft);
    try {
      if (this.#draft !== null) rmSync(this.#draft, { force: true });
    } catch {
      // The next command that writes this file tries again.
    }
  };

  /** For a result, which must not be lost: if `path` cannot be had, a file of another name. */
  static orSpare(path: string): OutputFile {
    try {
      return new OutputFile(path);
    } catch (error) {
      return OutputFile.spare(path, new TicklessError((error as Error).message));
    }
  }

  /** Beside `path`, or else in the working or the temporary folder. `why` says what is wrong. */
  static spare(path: string, why: Error, mayBeBeside = true): OutputFile {
    for (const folder of [...mayBeBeside ? [() => dirname(path)] : [], () => ".", tmpdir]) {
      try {
        const file = new OutputFile(spareName(path, folder()));
        file.#displaced = why;
        return file;
      } catch {
        // The next folder may do.
      }
    }
    throw why;
  }

  constructor(path: string) {
    this.#name = path;
    try {
      const old = existsSync(path) ? statSync(path) : undefined;
      if (old === undefined && /(^|[\\/])\.{0,2}$/.test(path)) {
        throw new TicklessError("it names a folder, so add the name of a file");
      }
      const isSpecial = old !== undefined && (!old.isFile() || /^\/dev\/(std|fd\/)/.test(path));
      this.#path = isSpecial ? path : locate(path);
      this.#draft = isSpecial ? null : `${this.#path}.${process.pid}.tickless.tmp`;
      if (old && !isSpecial) checkWritable(path, old);
      // Until it has the old file's mode, nobody else may open the draft.
      this.#descriptor = openSync(this.#draft ?? path, isSpecial ? "a" : "w", old && 0o600);
      cleanUps.add(this.#removeDraft);
      if (!isSpecial) removeOldDrafts(this.#path);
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
    let name = this.#name;
    try {
      if (this.#draft !== null) renameSync(this.#draft, this.#path);
    } catch (error) {
      this.#displaced ??= new TicklessError(cannotWrite(name, error));
      name = spareName(name, dirname(this.#path));
      this.#attempt(() => renameSync(this.#draft!, name));
    }
    cleanUps.delete(this.#removeDraft);
    if (this.#displaced === undefined) return;
    this.#displaced.message += `. It is written to ${show(withSlashes(name))} instead`;
    noteFailure(this.#displaced);
  }

  discard(): void {
    closeSync(this.#descriptor);
    this.#removeDraft();
  }

  /** Writes these pieces, and commits. */
  async fill(pieces: Iterable<string> | AsyncIterable<string>): Promise<void> {
    try {
      for await (const piece of pieces) this.write(piece);
    } catch (error) {
      this.discard();
      throw error;
    }
    this.commit();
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

/** `rows-2.csv` for `rows.csv`, or the next that is free. */
function spareName(path: string, folder: string): string {
  const { name, ext } = parse(path);
  for (let count = 2;; count++) {
    const spare = join(folder, `${name}-${count}${ext}`);
    if (lstatSync(spare, { throwIfNoEntry: false }) === undefined) return spare;
  }
}

/** Removes the drafts of this file that killed commands left. */
function removeOldDrafts(path: string): void {
  const [folder, start] = [dirname(path), `${basename(path)}.`];
  try {
    for (const name of mayRead(pathToFileURL(folder).href) ? readdirSync(folder) : []) {
      const pid = name.startsWith(start) && /^(\d+)\.tickless\.tmp$/.exec(name.slice(start.length));
      if (pid && hasEnded(+pid[1], process)) rmSync(join(folder, name));
    }
  } catch {
    // They are another user's.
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
  const file = OutputFile.orSpare(path);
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
