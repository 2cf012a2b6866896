import { AmbiguousCellError, TableError } from "./columns.ts";

export type Mark = "." | ",";

const DIGITS = /^\d+$/;
const INFINITY = /^[-+]?(inf|infinity|∞)$/i;

/** Spaces and apostrophes can only group thousands. A percent sign is an exponent. */
function tidy(cell: string): string {
  return cell.normalize("NFKC").replace("\u2212", "-").replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, "")
    .replace(/ ?%$/, "e-2");
}

const PATTERNS = {
  ".": /^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i,
  ",": /^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[-+]?\d+)?$/i,
};

function numberWith(mark: Mark, cell: string): number {
  if (!PATTERNS[mark].test(cell)) return NaN;
  return Number(cell.replaceAll(mark === "." ? "," : ".", "").replace(",", "."));
}

/** How statistics packages, databases and people write "no value". */
export function isMissing(cell: string): boolean {
  return cell.length < 5 && /^(|[-–—]{1,2}|[.?]|#?n\/?a|n\.a\.|<na>|nan|null|\\N)$/i.test(cell);
}

/** Whether it is a number with either decimal mark. */
export function isNumber(cell: string): boolean {
  if (DIGITS.test(cell)) return true;
  const text = tidy(cell);
  return PATTERNS["."].test(text) || PATTERNS[","].test(text) || INFINITY.test(text);
}

/** The decimal mark that a cell proves: "1,5" does, and "1,500" does not. */
export function markShownBy(cell: string): Mark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const text = tidy(cell);
  const [point, comma] = [PATTERNS["."].test(text), PATTERNS[","].test(text)];
  return point === comma ? undefined : point ? "." : ",";
}

/** `shown` is the mark that the column or table proves, and `usual` the one its separator implies. */
export function readNumber(cell: string, shown?: Mark, usual?: Mark): number {
  if (DIGITS.test(cell) || (shown === "." && /^\d*\.\d+$/.test(cell))) return Number(cell);
  const text = tidy(cell);
  if (INFINITY.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const [point, comma] = [numberWith(".", text), numberWith(",", text)];
  if (isNaN(point) && isNaN(comma)) throw new TableError("expected a number such as 12.5");
  const mark = shown ?? markShownBy(text) ?? usual;
  const value = mark === "." ? point : comma;
  if (isNaN(value)) {
    throw new TableError(`the decimal mark elsewhere is "${mark}", so use the same one here`);
  }
  const isOpen = shown === undefined && !isNaN(point + comma) && point !== comma;
  if (isOpen && (usual === undefined || !text.includes(usual))) {
    const [whole, fraction] = [point, comma].sort((a, b) => Math.abs(b) - Math.abs(a));
    const longer = cell.replace(/[.,]\d+/, "$&0");
    throw new AmbiguousCellError(
      `it could be ${whole} or ${fraction}, so write ${whole} or ${longer}`,
    );
  }
  return value;
}

export function readBoolean(cell: string): boolean {
  if (/^(true|yes|y|1)$/i.test(cell)) return true;
  if (/^(false|no|n|0)$/i.test(cell)) return false;
  throw new TableError("expected true or false, yes or no, or 1 or 0");
}
