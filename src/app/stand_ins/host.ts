// What a worker's script is given: by a page, or by the trial that comes before a page is written.
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import type { SourceOptions } from "../../data/table/columns.ts";
import type { Decoded } from "../../data/table/decode.ts";
import { basename } from "./paths.ts";

/** What one use of a file gave in the trial, and so gives in the page. */
export interface RecordedRead {
  table?: Decoded;
  base64?: string;
  exists?: boolean;
  size?: number;
  error?: string;
  code?: string;
}

export type Files = Record<string, RecordedRead>;

export interface Disk {
  exists(key: string, path: string): RecordedRead;
  bytes(key: string, path: string): RecordedRead;
  table(
    key: string,
    path: string,
    options: SourceOptions,
    suits: (text: string) => unknown,
  ): Promise<RecordedRead>;
}

/** From this row and column on, the script is this file and line of the model's, or else "". */
export type SourceLine = [row: number, column: number, place: string];

export interface Host {
  files: Files;
  lines: SourceLine[];
  /** The number that a stack trace gives to row 0 of `lines`. */
  firstRow: number;
  post(message: unknown): void;
  /** Only the trial has one. */
  disk?: Disk;
}

/** The argument of the function that build/bundle.ts puts around the script. */
declare const __tickless: Host;

export function host(): Host {
  return __tickless;
}

/** Ends the worker's use, even if the model catches the error: it would go on with other figures. */
export function giveUp(why: string): never {
  host().post({ fatal: why });
  throw new TicklessError(why);
}

export function diskFor(path: string): Disk {
  return host().disk ?? giveUp(
    `With these settings the model reads ${show(basename(path))}, which is not in this page. ` +
      "Whoever made the page can add it, by listing the value among the options of its control.",
  );
}

export function unwrap(kept: RecordedRead): RecordedRead {
  if (kept.error === undefined) return kept;
  throw Object.assign(new Error(kept.error), { code: kept.code });
}
