// In a page, this takes the place of data/table/source.ts. A table was decoded when the page was
// built, so of a workbook the page holds only the sheet that is read.
import { show } from "../../checks/text.ts";
import type { SourceOptions } from "../../data/table/columns.ts";
import { checkFile, readData, type TableReader } from "../../data/table/source.ts";
import { diskFor, host, unwrap } from "./host.ts";
import { basename, pathOf } from "./paths.ts";

export * from "../../data/table/source.ts";

export async function readFile<T>(
  file: string | URL,
  options: SourceOptions,
  reader: TableReader<T>,
): Promise<T> {
  checkFile(file);
  const path = pathOf(file);
  // Any option may decide which sheet of a workbook is meant.
  const deciding = /\.[ct]sv$/i.test(path) ? [options.encoding, options.sheet] : options;
  const key = `table ${path} ${JSON.stringify(deciding)}`;
  const { table } = unwrap(
    host().files[key] ??= await diskFor(path).table(key, path, options, reader.suits),
  );
  return await readData(show(basename(path)), "", {}, {
    ...reader,
    read: (_, notify) => reader.read(table!, notify),
    onNotice: (notice) => host().disk && host().post({ notice: `In ${basename(path)}: ${notice}` }),
  });
}
