// The fingerprint is taken at load, so it leaves out a file that only replications read. A
// worker sends its digest with the outcomes, and the run compares that with its own copy.
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { withSlashes } from "../experiment/shared/shell.ts";
import { changedAt } from "../experiment/sources/changes.ts";
import type { FileAccess } from "../experiment/sources/reads.ts";
import { digestOf, statOf } from "./fingerprint.ts";

export interface LateFile {
  /** From the working folder, from the model's, and in full: the model may have named it any way. */
  paths: [string, string, string];
  digest: string;
}

/** With `/`, which every system takes. Earlier versions sent them as Windows writes them. */
export function portable(paths: LateFile["paths"]): LateFile["paths"] {
  const isWindows = /^([a-z]:|\\)\\/i.test(paths[2]);
  return paths.map((path) => withSlashes(path, isWindows)) as LateFile["paths"];
}

const folderOf = (model: URL) => model.protocol === "file:" ? dirname(fileURLToPath(model)) : ".";

/** In place of a digest: there was no such file, or nobody knows what it held when it was read. */
const [ABSENT, UNSETTLED] = ["absent", "unsettled"];

export function isUnsettled({ digest }: LateFile): boolean {
  return digest === UNSETTLED;
}

function lastChange(url: string): number {
  const stats = statOf(url);
  return stats === undefined ? -Infinity : changedAt(stats);
}

function stampOf(url: string): string {
  const stats = statOf(url);
  return String(stats && [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs]);
}

/** A file's clock lags by a tick, or is cut to the second. */
function mayFollow(changed: number, time: number): boolean {
  return changed + (changed % 1000 === 0 ? 1020 : 20) > time && changed <= Date.now() + 1;
}

/** On a worker: the files that one generation of its threads has read in replications. */
export class LateFiles {
  readonly #model: URL;
  #files = new Map<string, { stamp: string; changed: number; file: LateFile }>();
  /** A file that replications write is output, so it is not compared. */
  readonly #written = new Set<string>();

  constructor(model: URL) {
    this.#model = model;
  }

  note(sources: string[], touches: FileAccess[]): void {
    for (const [kind, url] of touches) if (kind === "write") this.#written.add(url);
    for (const source of sources) {
      if (this.#files.has(source) || !source.startsWith("file:")) continue;
      const [path, stamp, changed] = [fileURLToPath(source), stampOf(source), lastChange(source)];
      const paths = portable([relative(".", path), relative(folderOf(this.#model), path), path]);
      const file = { paths, digest: digestOf(source) ?? ABSENT };
      this.#files.set(source, { stamp, changed, file });
    }
  }

  /**
   * Call it before replications begin. The function that it gives tells what they have read, and
   * whether that held still. `renew` must retire the threads, which may keep what they read.
   */
  watch(renew: () => void): () => { read: LateFile[]; isSettled: boolean } {
    const forget = () => {
      this.#files = new Map();
      renew();
    };
    if (this.#inputs(this.#files).some(([url, { stamp }]) => stampOf(url) !== stamp)) forget();
    const [files, known, began] = [this.#files, new Set(this.#files.keys()), Date.now()];
    return () => {
      // A digest is taken after the read, so it holds only if the file is older than the job.
      const read = this.#inputs(files).map(([url, { stamp, changed, file }]) =>
        stampOf(url) === stamp && (known.has(url) || !mayFollow(changed, began))
          ? file
          : { ...file, digest: UNSETTLED }
      );
      const isCurrent = files === this.#files;
      const isSettled = isCurrent && !read.some(isUnsettled);
      if (isCurrent && !isSettled) forget();
      return { read, isSettled };
    };
  }

  #inputs<T>(files: Map<string, T>): [string, T][] {
    return [...files].filter(([url]) => !this.#written.has(url));
  }
}

/** For a run: its own copies of those files. */
export class OwnCopies {
  readonly #model: URL;
  readonly #digests = new Map<string, string | undefined>();
  /** Of files that only workers have, by their path there: the first digest that came. */
  readonly #theirs = new Map<string, string>();
  readonly #since = Date.now();

  constructor(model: URL) {
    this.#model = model;
  }

  /** The URLs of the copies that were looked at. */
  get files(): string[] {
    return [...this.#digests].flatMap(([url, digest]) => digest === undefined ? [] : url);
  }

  /** Whether this machine can vouch that each file is still as it was read. */
  areSame(files: LateFile[] = []): boolean {
    return files.every((file) => {
      const copies = this.#copiesOf(file);
      if (copies.length === 0) return file.digest === ABSENT;
      return copies.some((url) => this.#digestOf(url) === file.digest);
    });
  }

  /** Throws if outcomes that came of these files do not belong with the run's others. */
  check(files: LateFile[] = []): void {
    for (const file of files) {
      if (this.areSame([file]) && file.digest !== ABSENT) continue;
      const [{ digest }, [, fromModel, full], [copy]] = [
        file,
        portable(file.paths),
        this.#copiesOf(file),
      ];
      if (copy === undefined && digest !== UNSETTLED) {
        // Workers may keep the project in different places.
        const names = fromModel.startsWith("../") ? [full] : [full, fromModel];
        for (const name of names) if (!this.#theirs.has(name)) this.#theirs.set(name, digest);
        if (names.every((name) => this.#theirs.get(name) === digest)) continue;
      }
      const name = show(copy === undefined ? full : withSlashes(fileURLToPath(copy)));
      if (digest === UNSETTLED || (copy !== undefined && lastChange(copy) > this.#since + 1)) {
        throw new TicklessError(
          `${name} changed during the run. Run it again, and leave the file as it is`,
        );
      }
      throw new TicklessError(
        `a worker's copy of ${name} differs from ${
          copy ? "this one" : "one that was read before"
        }. ` +
          "Copy it to every worker, or read it at the top of the module, so that only workers with " +
          "the same data take part",
      );
    }
  }

  #copiesOf(file: LateFile): string[] {
    const [fromHere, fromModel, full] = portable(file.paths);
    const present = (...paths: string[]) =>
      paths.map((path) => pathToFileURL(path).href).filter((url) =>
        this.#digestOf(url) !== undefined
      );
    const copies = present(resolve(fromHere), resolve(folderOf(this.#model), fromModel));
    return copies.length > 0 ? copies : present(full);
  }

  #digestOf(url: string): string | undefined {
    if (!this.#digests.has(url)) this.#digests.set(url, digestOf(url));
    return this.#digests.get(url);
  }
}
