// A file that only replications read is in no version, since nobody knows of it in time. So a
// worker sends its digest with the outcomes, and the run compares that with its own copy.
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { changedAt } from "../experiment/sources/changes.ts";
import { digestOf, statOf } from "./fingerprint.ts";

export interface LateFile {
  /** From the working folder, from the model's, and in full: the model may have named it any way. */
  paths: [string, string, string];
  digest: string;
}

const folderOf = (model: URL) => model.protocol === "file:" ? dirname(fileURLToPath(model)) : ".";

function lastChange(url: string): number {
  const stats = statOf(url);
  return stats === undefined ? Infinity : changedAt(stats);
}

/** On a worker: the files that its replications have read. */
export class LateFiles {
  readonly #model: URL;
  readonly #files = new Map<string, { changed: number; file?: LateFile }>();

  constructor(model: URL) {
    this.#model = model;
  }

  note(sources: string[]): void {
    for (const source of sources) {
      if (this.#files.has(source) || !source.startsWith("file:")) continue;
      const [path, digest] = [fileURLToPath(source), digestOf(source)];
      const paths: LateFile["paths"] = [
        relative(".", path),
        relative(folderOf(this.#model), path),
        path,
      ];
      const file = digest === undefined ? undefined : { paths, digest };
      this.#files.set(source, { changed: lastChange(source), file });
    }
  }

  /** If any has changed, forgets them all. Threads may hold on to what they read, and must go too. */
  forgetIfChanged(): boolean {
    const isSame = [...this.#files].every(([url, { changed }]) => lastChange(url) === changed);
    if (!isSame) this.#files.clear();
    return !isSame;
  }

  /** Those that were as they are at `time`. The others are the model's own notes, and no input. */
  settledBy(time: number): LateFile[] {
    return [...this.#files].flatMap(([url, { file }]) =>
      file && lastChange(url) <= time + 1 ? [file] : []
    );
  }
}

/** For a run: its own copies of those files. */
export class OwnCopies {
  readonly #model: URL;
  readonly #digests = new Map<string, string | undefined>();
  readonly #since = Date.now();

  constructor(model: URL) {
    this.#model = model;
  }

  /** The URLs of the copies that were looked at. */
  get files(): string[] {
    return [...this.#digests].flatMap(([url, digest]) => digest === undefined ? [] : url);
  }

  /** The path of a file of which this machine has other contents, and had when the run began. */
  findOther(files: LateFile[] = []): string | undefined {
    for (const { paths: [fromHere, fromModel, full], digest } of files) {
      const copies = [resolve(fromHere), resolve(folderOf(this.#model), fromModel)]
        .map((path) => pathToFileURL(path).href).filter((url) => this.#digestOf(url) !== undefined);
      const absolute = pathToFileURL(full).href;
      if (copies.length === 0 && this.#digestOf(absolute) !== undefined) copies.push(absolute);
      const differs = (url: string) =>
        this.#digestOf(url) !== digest && lastChange(url) <= this.#since + 1;
      if (copies.length > 0 && copies.every(differs)) return fileURLToPath(copies[0]);
    }
  }

  #digestOf(url: string): string | undefined {
    if (!this.#digests.has(url)) this.#digests.set(url, digestOf(url));
    return this.#digests.get(url);
  }
}
