import { TableError } from "./columns.ts";

export type Mark = "." | ",";

/** Spaces and apostrophes can only group thousands. */
function tidy(cell: string): string {
  return cell.normalize("NFKC").replace("\u2212", "-").replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, "");
}

const PATTERNS = {
  ".": /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i,
  ",": /^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[-+]?\d+)?$/i,
};

function numberWith(mark: Mark, cell: string): number {
  if (!PATTERNS[mark].test(cell)) return NaN;
  return Number(cell.replaceAll(mark === "." ? "," : ".", "").replace(",", "."));
}

/** The decimal mark that a cell proves: "1,5" does, and "1,500" does not. */
export function markShownBy(cell: string): Mark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [point, comma] = [PATTERNS["."].test(tidy(cell)), PATTERNS[","].test(tidy(cell))];
  return point === comma ? undefined : point ? "." : ",";
}

/**
 * `shown` is the mark that the column or table proves, and `usual` the one its separator implies.
 */
export function readNumber(cell: string, shown: Mark | undefined, usual: Mark): number {
  const text = tidy(cell);
  if (/^(Infinity|∞)$/i.test(text)) return Infinity;
  const [point, comma] = [numberWith(".", text), numberWith(",", text)];
  if (isNaN(point) && isNaN(comma)) throw new TableError("expected a number such as 12.5");
  const mark = shown ?? markShownBy(text) ?? usual;
  const value = mark === "." ? point : comma;
  if (isNaN(value)) {
    throw new TableError(`the decimal mark elsewhere is "${mark}", so use the same one here`);
  }
  if (shown === undefined && !isNaN(point + comma) && point !== comma && !text.includes(usual)) {
    const [whole, fraction] = [point, comma].sort((a, b) => Math.abs(b) - Math.abs(a));
    throw new TableError(`it could be ${whole} or ${fraction}, so write ${whole} or ${text}0`);
  }
  return value;
}

/** The seconds in a time such as 8:30, 20:15:30 or 8:30 PM. `undefined` if it is not one. */
export function readClock(cell: string): number | undefined {
  const parts = /^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?$/i.exec(cell);
  if (parts === null) return undefined;
  const [, hours, minutes, seconds = "0", half] = parts;
  if (half !== undefined && +hours > 12) return undefined;
  const hour = half === undefined ? +hours : +hours % 12 + (/p/i.test(half) ? 12 : 0);
  return 3600 * hour + 60 * +minutes + +seconds.replace(",", ".");
}

export function readBoolean(cell: string): boolean {
  if (/^(true|yes|y|1)$/i.test(cell)) return true;
  if (/^(false|no|n|0)$/i.test(cell)) return false;
  throw new TableError("expected true or false, yes or no, or 1 or 0");
}
