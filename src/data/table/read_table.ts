import { show } from "../../checks/text.ts";
import { builtin } from "../builtin.ts";
import { type ColumnType, MAX_BYTES, type Row, type TableOptions } from "./columns.ts";
import { parseNamedTable } from "./parse_table.ts";

/**
 * Reads a CSV file as {@linkcode parseTable} does: a rate table, a shift plan, observed samples or
 * recorded arrivals. In Deno it needs permission to read that file.
 *
 * @example
 * ```ts ignore
 * import { readTable } from "@tickless/sim/experiment";
 *
 * const shifts = await readTable(new URL("./shifts.csv", import.meta.url), {
 *   columns: { from: "hours", capacity: "number" },
 * });
 * ```
 */
export async function readTable<const C extends Record<string, ColumnType>>(
  file: string | URL,
  options: TableOptions<C>,
): Promise<Row<C>[]> {
  const label = show(String(file));
  const { createReadStream } = await builtin("fs");
  const chunks: Uint8Array[] = [];
  try {
    // One byte past the limit is enough to refuse a file, even an endless one.
    for await (const chunk of createReadStream(file, { end: MAX_BYTES })) chunks.push(chunk);
  } catch (cause) {
    const known = {
      ENOENT: "there is no such file",
      EISDIR: "it is a folder, expected a CSV file",
    };
    const { code, message } = cause as { code: keyof typeof known; message: string };
    throw new Error(`Cannot read ${label}: ${known[code] ?? message}`);
  }
  const { Buffer } = await builtin("buffer");
  return parseNamedTable(label, Buffer.concat(chunks), options);
}
