import type { ColumnType, Row, TableOptions } from "./columns.ts";
import { tableReader } from "./parse_table.ts";
import { readFile } from "./source.ts";

/**
 * Reads a CSV or xlsx file as {@linkcode parseTable} does: a rate table, a shift plan, observed samples or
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
  return await readFile(file, options, tableReader(options));
}
