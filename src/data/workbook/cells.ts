// A sheet as CSV text, so that one reader judges both.
import { type Mark, markShownBy } from "../table/cells.ts";
import { MAX_BYTES, SHEET_MARK, TableError, TOO_LARGE } from "../table/columns.ts";
import { DAY, HOUR, isoText } from "../time/clock.ts";
import { RichText, type Workbook } from "./book.ts";
import { ColumnDoubts, MAX_COLUMNS } from "./column_doubts.ts";
import { type Merge, spread } from "./merges.ts";
import { isTrue, scan } from "./xml.ts";
import { DAMAGED } from "./zip.ts";

export interface SheetOptions {
  decimal?: Mark;
  /** Whether a merged cell stands for each that it covers. */
  spreadsMerged?: boolean;
}

export interface SheetContents {
  /** Empty if it has no cells. */
  text: string;
  /** The numbers of the hidden rows that hold anything. */
  hiddenRows: number[];
  columns: ColumnDoubts;
}

const MAX_CELLS = 20_000_000;
const TOO_WIDE = "its sheets reach over more than the limit of 20 million cells, so clear stray " +
  "cells, or save one as CSV";
/** With more than this, a sheet is no rota, and its merges are of no use. */
const MOST_SPREAD = 1_000_000;
/** Follows a number such as 1.125, which needs a fourth decimal if the sheet has text like "1,5". */
const THREE_DECIMALS = "\0";

/** Reads the sheets of one workbook, within limits that hold for all of them together. */
export class SheetReader {
  #cellsLeft = MAX_CELLS;
  #charactersLeft = MAX_BYTES;
  #hasCommas = false;
  #hasThreeDecimals = false;
  /** Each is made once, however many cells share it. */
  readonly #quoted: string[];

  constructor(readonly book: Workbook, readonly options: SheetOptions) {
    this.#quoted = new Array(book.strings.length);
  }

  read(xml: string): SheetContents {
    const hiddenRows: number[] = [];
    const columns = new ColumnDoubts();
    const merges: Merge[] = [];
    let held = this.options.spreadsMerged ? new Map<number, string[]>() : undefined;
    let [text, lines, written, width, height] = ["", [] as string[], 0, 0, 0];
    const write = (cells: string[], number: number) => {
      cells.length = width;
      const line = `${"\n".repeat(number - written - 1)}${join(cells, ",")}\n`;
      if ((this.#charactersLeft -= line.length) < 0) throw new TableError(TOO_LARGE);
      written = number;
      if (lines.push(line) === 1000) [text, lines] = [text + join(lines, ""), []];
    };
    this.#hasCommas = this.#hasThreeDecimals = false;
    this.#eachRow(
      xml,
      columns,
      (merge) => void (held && merges.length < MOST_SPREAD && merges.push(merge)),
      (
        cells,
        number,
        isHidden,
      ) => {
        [width, height] = [Math.max(width, cells.length), number];
        if (width * height > this.#cellsLeft) throw new TableError(TOO_WIDE);
        if (isHidden) hiddenRows.push(number);
        if (held === undefined) return write(cells, number);
        if (held.set(number, cells).size * width <= MOST_SPREAD) return;
        held.forEach(write);
        held = undefined;
      },
    );
    this.#cellsLeft -= width * height;
    if (held !== undefined) spread(held, merges), held.forEach(write);
    text += join(lines, "");
    if (this.#hasThreeDecimals) text = text.replaceAll(THREE_DECIMALS, this.#hasCommas ? "0" : "");
    return { text: text && SHEET_MARK + text, hiddenRows, columns };
  }

  /** Visits the rows that hold anything. An empty cell is a hole. */
  #eachRow(
    xml: string,
    columns: ColumnDoubts,
    onMerge: (merge: Merge) => void,
    visit: (cells: string[], number: number, isHidden: boolean) => void,
  ): void {
    const runs = new RichText();
    let cells: string[] = [];
    let [row, last, column, isHidden, isInData] = [0, 0, 0, false, false];
    let [type, style, value, formula] = ["", 0, "", ""];
    scan(xml, {
      open(name, tag) {
        if (name === "sheetData") isInData = true;
        else if (name === "col" && isTrue(tag.get("hidden"))) {
          columns.hide(Number(tag.get("min")), Number(tag.get("max")));
        } else if (name === "mergeCell") {
          const [from, to = from] = (tag.get("ref") ?? "").split(":", 2).map(placeOf);
          onMerge([...from, ...to]);
        } else if (!isInData) return;
        else if (name === "row") {
          [row, column, isHidden] = [Number(tag.get("r") ?? row + 1), 0, isTrue(tag.get("hidden"))];
          if (row > MAX_CELLS) throw new TableError(TOO_WIDE);
        } else if (name === "c") {
          const reference = tag.get("r");
          if (reference === undefined) column++;
          else [row, column] = placeOf(reference);
          [type, style, value, formula] = [tag.get("t") ?? "n", Number(tag.get("s") ?? 0), "", ""];
        } else return name === "v" || name === "f" || runs.open(name);
      },
      close: (name, text) => {
        if (name === "sheetData") isInData = false;
        else if (!isInData) return;
        else if (name === "v") value = text;
        else if (name === "f") formula = `=${text}`;
        else if (name === "c") {
          value = runs.take() || value;
          // A program writes a formula without working it out.
          const cell = value === "" && type === "n"
            ? this.#quote(formula)
            : this.#textOf(value, type, style);
          if (cell === "") return;
          if (row * column > MAX_CELLS || column > MAX_COLUMNS) throw new TableError(TOO_WIDE);
          if (!(Number.isInteger(row) && row > last && column > 0)) throw new TableError(DAMAGED);
          cells[column - 1] = cell;
          if (type === "d" || cell[0] !== '"' && this.book.showsDate[style] && cell[4] === "-") {
            columns.seeDate(row, column);
          } else if (cell[0] === '"') columns.seeText(row, column, cell);
        } else if (name !== "row") runs.close(name, text);
        else if (cells.length > 0) visit(cells, last = row, isHidden), cells = [];
      },
    });
  }

  #textOf(value: string, type: string, style: number): string {
    if (value === "") return "";
    if (type === "b") return String(isTrue(value.trim()));
    if (type === "s") {
      const [at, { strings }] = [Number(value), this.book];
      if (strings[at] === undefined) throw new TableError(DAMAGED);
      return strings[at].length < 40
        ? this.#quote(strings[at])
        : this.#quoted[at] ??= this.#quote(strings[at]);
    }
    // A date in ISO form and an error are text too.
    const number = type === "n" ? Number(value) : NaN;
    if (isNaN(number)) return this.#quote(value);
    if (this.book.showsDate[style]) return dateText(number, this.book.epoch);
    const text = String(number);
    if (this.options.decimal === ",") return `"${text.replace(".", ",")}"`;
    if (text[text.length - 4] !== ".") return text;
    this.#hasThreeDecimals = true;
    return text + THREE_DECIMALS;
  }

  #quote(raw: string): string {
    const text = raw.replace(
      /_x([\da-f]{4})_/gi,
      (_, hex) => String.fromCharCode(parseInt(hex, 16)),
    )
      .replace(/\r\n?|\0/g, "\n").trim();
    this.#hasCommas ||= text.length < 40 && markShownBy(text) === ",";
    return text && `"${text.replaceAll('"', '""')}"`;
  }
}

/** The row and the column of `B7`, from 1. */
function placeOf(reference: string): [row: number, column: number] {
  let [at, column] = [0, 0];
  for (let code; (code = reference.charCodeAt(at) & ~32) >= 65 && code <= 90; at++) {
    column = 26 * column + code - 64;
  }
  return [Number(reference.slice(at)), column];
}

/** `+` does not copy, so a long string that many cells share takes no room until the limit holds. */
function join(parts: string[], separator: string): string {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length <= 64 * parts.length) return parts.join(separator);
  if (length > MAX_BYTES) throw new TableError(TOO_LARGE);
  return Array.from(parts, (part = "") => part).reduce((text, part) => text + separator + part);
}

/** A time of day or a duration is a date in the first year. */
function dateText(days: number, epoch: number): string {
  const wall = Math.floor((days + epoch / DAY) * DAY);
  if (!(Math.abs(wall) < 8e15)) return "#NUM!";
  // A fraction of a day falls a little short of its second.
  const second = Math.round(wall / 1000) * 1000;
  const exact = Math.abs(wall - second) <= 1 ? second : wall;
  const elapsed = Math.abs(exact - epoch);
  if (elapsed >= 366 * DAY) return isoText(exact);
  return `${exact < epoch ? "-" : ""}${Math.floor(elapsed / HOUR)}${isoText(elapsed).slice(13)}`;
}
