import { isNumber } from "./cells.ts";
import { AmbiguousCellError, type Column, TableError } from "./columns.ts";
import { clockScale, secondsIn, timeReader } from "./times.ts";

const ISO = /^P(?:([\d.,]+)W)?(?:([\d.,]+)D)?(?:T(?:([\d.,]+)H)?(?:([\d.,]+)M)?(?:([\d.,]+)S)?)?$/i;
const ISO_SECONDS = [604800, 86400, 3600, 60, 1];
/** `2 days 03:04:05` of pandas and PostgreSQL, and `2.03:04:05` of .NET. */
const DAYS_AND_CLOCK = /^(\d+)(?: ?d(?:ays?)?,? |[.:])(\d\d?):([0-5]\d):([0-5]\d(?:\.\d+)?)$/i;
const IN_WORDS = /^(\d[\d.,]* ?[a-z]+\.?(,? (and )?)?)+$/i;
const EXPECTED = "expected a duration such as 1:30:00, 1h 30m, 90 min or PT90M";

/** Reads the cells of a column of durations, to seconds. */
export function durationReader(
  column: Column,
  readNumber: (cell: string) => number,
): (cell: string) => number {
  const readTime = timeReader({ ...column, type: "seconds" }, readNumber);
  const hasUnit = (secondsIn(column.unit) ?? clockScale(column.unit)) !== undefined;
  const read = (cell: string) => {
    if (isNumber(cell) && !hasUnit) {
      throw new AmbiguousCellError(
        `its unit is unclear, so head the column "${column.name} (minutes)" or the like, or ` +
          `write ${cell} min`,
      );
    }
    if (isNumber(cell) || /^\d+(:[0-5]\d){1,2}([.,]\d+)?$|^\d+ ?h ?\d\d$/i.test(cell)) {
      return readTime(cell);
    }
    const text = cell.length > 80 ? "" : cell.normalize("NFKC");
    const [, ...clock] = DAYS_AND_CLOCK.exec(text) ?? [];
    const [, ...iso] = /\d/.test(text) && ISO.exec(text) || [];
    const amounts = clock.length > 0 ? [undefined, ...clock] : iso;
    const parts: [string | undefined, number | undefined][] = amounts.length > 0
      ? amounts.map((amount, at) => [amount?.replace(",", "."), ISO_SECONDS[at]])
      : [...IN_WORDS.test(text) ? text.toLowerCase().matchAll(/([\d.,]*\d) ?([a-z]+)/g) : []]
        .map(([, amount, unit]) => [amount, unit === "m" ? 60 : secondsIn(unit)]);
    const amountOf = amounts.length > 0 ? Number : readNumber;
    return parts.length === 0
      ? NaN
      : parts.reduce((sum, [amount = "0", unit = NaN]) => sum + amountOf(amount) * unit, 0);
  };
  return (cell) => {
    const seconds = read(cell);
    if (seconds >= 0) return seconds;
    throw new TableError(/^[-−]\d/.test(cell) ? "a duration cannot be negative" : EXPECTED);
  };
}
