import { type LogRow, STAMPS } from "../experiment/model/log.ts";
import { linesOf, LogCutError, piecesOf, Spool } from "../experiment/logging/spool.ts";
import { TempFolder } from "../experiment/logging/temp_folder.ts";
import type { Spooled } from "../experiment/shared/task.ts";
import { csvLines, markFor } from "../report/formats.ts";

/** A log as CSV. Any row may bring a new column, so the rows wait in a spool for the header. */
export class LogFile {
  readonly #spool: Spool;
  readonly #columns = new Map(STAMPS.map((name, index) => [name, index]));
  #mark = "";
  #spooled: Spooled = {};
  isEmpty = true;

  private constructor(tempFolder: TempFolder | undefined) {
    this.#spool = new Spool(tempFolder);
  }

  static async open(): Promise<LogFile> {
    return new LogFile(await TempFolder.make());
  }

  add(row: LogRow): void {
    const cells: unknown[] = [];
    for (const name in row) {
      if (!this.#columns.has(name)) this.#columns.set(name, this.#columns.size);
      const value = row[name];
      // In an array, since JSON has no `Infinity`.
      cells[this.#columns.get(name)!] = typeof value === "number" && !Number.isFinite(value)
        ? [String(value)]
        : value;
    }
    const line = JSON.stringify(cells);
    this.#mark ||= markFor(line);
    this.#spool.write(`${line}\n`);
    this.isEmpty = false;
  }

  /** Why the log lacks rows, if it does. */
  close(): LogCutError | undefined {
    const { cut } = this.#spooled = this.#spool.close() ?? {};
    return cut === undefined ? undefined : new LogCutError(cut);
  }

  /** The text of the file, once it is closed. */
  async *pieces(): AsyncGenerator<string> {
    const names = [...this.#columns.keys()];
    const header = [...names.map((name) => name.replace(/^(log\.)*version$/, "log.$&")), "version"];
    const padded = (cells: unknown[]) => [
      ...names.map((_, at) => Array.isArray(cells[at]) ? Number(cells[at][0]) : cells[at]),
      1,
    ];
    yield (this.#mark || markFor(names.join())) + csvLines([header]);
    for await (const lines of linesOf(piecesOf(this.#spooled))) {
      if (lines.length > 0) yield csvLines(lines.map((line) => padded(JSON.parse(line))));
    }
  }

  discard(): void {
    this.#spool.tempFolder?.remove();
  }
}
