import { abridge, show } from "../../checks/text.ts";
import { type Column, isNumeric, type Notify, TableError } from "./columns.ts";
import { type FooterSign, isRule, mayNameAThing, signOf } from "./footer_signs.ts";
import type { TableLayout } from "./layout.ts";
import { type RowValues, Sums } from "./sums.ts";
import { isValue } from "./times.ts";

/** Gives the row, and why not all of it could be read. */
export type RowReader = (cells: string[], number: number) => [row: RowValues, error?: string];

/** A row that may be a total or a note, and not data. */
interface SuspectRow extends FooterSign {
  /** Its place among the rows that were read. */
  at: number;
  number: number;
  /** Why it cannot be data, which matters only if it is no footer. */
  error?: string;
  /** Its label is read as text, so it may be a name that someone chose. */
  isName: boolean;
  /** Its label or its place tells it from the data, whatever its figures. */
  standsOut: boolean;
  isAfterMarkup: boolean;
}

/** A longer run of rows without data is no footer. */
const LONGEST_FOOTER = 50;
/** Enough to tell subtotals from a category, in little memory. */
const MOST_SUBTOTALS = 10_000;
/** Fewer rows than this can add up to the next by chance. */
const MANY_ROWS = 5;
/** Statistics are looked for this far above the end. */
const LONGEST_SUMMARY = 10;
const UNIT = /^([([]\D*[)\]]|[-%]|mins?|minutes|h|hours|s|days|[hm]+:[ms]+|per .*)?$/i;
/** Words for a total that are also the names of people and places. */
const ALSO_NAMES = /^(summ?a|somme)$/i;
const TOTAL_CURE = "so remove it, or rename it if it is data";
const IS_SUM = `is the sum of other rows, ${TOTAL_CURE}`;
const IS_KEPT = "is read as data; if it sums up the others, remove it, or say with `footer`";
const COMMENT_CURE = 'remove it, or begin it with "# "';

const isStatistic = ({ kind }: FooterSign) => kind.startsWith("statistic");
const isWords = ({ kind }: FooterSign) => kind === "note" || kind === "prose";
const categoryOf = (sign: FooterSign) => isWords(sign) ? sign.kind : sign.label.toLowerCase();
const describe = ({ number, label }: { number: number; label: string }) =>
  `row ${number} (${show(label.slice(0, 60))})`;

/**
 * Collects a table's rows, and keeps totals and notes out of them. A word such as "Total" is never
 * enough to leave a row out: its figures must add up, or it must be unable to be data.
 */
export class RowCollector {
  readonly #rows: RowValues[] = [];
  readonly #numeric: Column[];
  /** The candidates since the last plain row. */
  readonly #tail: SuspectRow[] = [];
  /** Totals that were taken as data. */
  readonly #totals: SuspectRow[] = [];
  /** Labels that data has had, which makes them categories, each with its first row. */
  readonly #categories = new Map<string, SuspectRow>();
  readonly #leftOut: { number: number; label: string }[] = [];
  #previous: string[] = [];
  #previousNumber = 0;
  #isAfterMarkup = false;
  #gaps = 0;
  /** The plain row below the last gap. */
  #afterGap = { at: 0, number: 0 };
  #lastHasHole = false;
  /** Where the header first came again, below data. */
  #secondHeader?: { at: number; number: number };

  constructor(readonly layout: TableLayout, readonly guesses: boolean, readonly notify: Notify) {
    this.#numeric = layout.columns.filter((column) => column.index >= 0 && isNumeric(column));
  }

  add(cells: string[], number: number, read: RowReader): void {
    const at = this.#rows.length;
    let sign = signOf(cells, this.layout.header);
    if (!this.guesses && sign?.kind !== "markup") sign = undefined;
    if (sign?.kind === "markup" || (sign?.kind === "total" && this.#isNumeric(sign.index))) {
      if (at === 0 && isRule(cells)) return;
      if (at > 0 && sign.label === this.layout.header.find(Boolean)) {
        this.#secondHeader ??= { at, number };
      }
      this.#isAfterMarkup = true;
      return void this.#leftOut.push({ number, label: sign.label });
    }
    const [row, error] = read(cells, number);
    if (error !== undefined && at === 0 && cells.every((cell) => UNIT.test(cell))) {
      throw new TableError(`${error}; units go in the header, as in "stay (min)"`);
    }
    const candidate = sign && this.#candidate(sign, cells, number, error);
    if (candidate === undefined) {
      while (this.#tail.length > 0) this.#keep(this.#tail.shift()!);
      if (error !== undefined) throw new TableError(error);
      if (at > 0 && number > this.#previousNumber + 1) {
        this.#gaps++;
        this.#afterGap = { at, number };
      }
      this.#lastHasHole = cells[0] === "" && Boolean(this.#previous[0]);
      this.#previous = cells;
      this.#isAfterMarkup = false;
    } else if (this.#tail.push(candidate) > LONGEST_FOOTER) this.#keep(this.#tail.shift()!);
    this.#previousNumber = number;
    this.#rows.push(row);
  }

  finish(): RowValues[] {
    if (this.#totals.length > 0) this.#checkSubtotals();
    if (this.guesses) this.#checkSummaries();
    if (this.#tail.length > 0) this.#cutFooter();
    const some = abridge([...this.#leftOut, ...this.#tail], 5, describe).join(", ");
    const cure = "if it is data, reword it, or say with `footer`";
    this.#rows.length -= this.#tail.length;
    const { at = Infinity, number } = this.#secondHeader ?? {};
    const more = `; the rows after the repeated header in row ${number} are read too`;
    const rest = at < this.#rows.length ? `${more}, so remove them if they are another table` : "";
    if (some) this.notify(`left out ${some}, as a total, a note or markup; ${cure}${rest}`);
    return this.#rows;
  }

  #isNumeric(index: number): boolean {
    return this.#numeric.some((column) => column.index === index);
  }

  #candidate(sign: FooterSign, cells: string[], number: number, error?: string) {
    const [{ header, columns }, { kind, index }] = [this.layout, sign];
    const isName = columns.some((column) => column.index === index && !isNumeric(column));
    const isAlone = cells.findLastIndex(Boolean) === index;
    const [at, isAfterMarkup] = [this.#rows.length, this.#isAfterMarkup];
    const candidate = (standsOut: boolean): SuspectRow => (
      { ...sign, at, number, error, isName, standsOut, isAfterMarkup }
    );
    if (!isWords(sign)) {
      const isAmongNumbers = !isName && /^\d[^\p{L}]*$/u.test(this.#previous[index] ?? "");
      const isNoData = kind === "total" && isAlone && error !== undefined;
      return candidate(this.#isNumeric(index) || isNoData || isAmongNumbers && !/ of/.test(kind));
    }
    const isNote = kind === "note";
    // The comma in "Source: census, 2021" does not make the year a value.
    const isFigure = (cell: string) => isValue(cell) && !(isNote && /^(19|20)\d\d$/.test(cell));
    const isAnswer = ({ type, index }: Column) =>
      type === "boolean" && /^(true|false|yes|no|y|n)$/i.test(cells[index] ?? "");
    const isText = isAlone || error !== undefined || (isNote && this.#numeric.length > 0);
    if (!isText || cells.some(isFigure) || columns.some(isAnswer)) {
      return void (isNote && this.#categories.set(kind, candidate(false)));
    }
    const isSetOff = this.#gaps === 0 && number > this.#previousNumber + 1;
    // In one column of text, any words can be data.
    const mayStandOut = header.length > 1 || !isName;
    return candidate(mayStandOut && (isNote || isSetOff || cells.length < this.#previous.length));
  }

  /** Takes a candidate as data. */
  #keep(row: SuspectRow): void {
    if (row.error !== undefined) {
      const what = isWords(row) ? "a note" : "a total";
      throw new TableError(`${row.error}; if the row is ${what}, ${COMMENT_CURE}`);
    }
    if (row.statistic === "sum" && this.#totals.length < MOST_SUBTOTALS) this.#totals.push(row);
    if (this.#isNew(row)) this.#categories.set(categoryOf(row), row);
  }

  #sums(start: number, end: number): Sums {
    return new Sums(this.#numeric, this.#rows.slice(start, end));
  }

  /** A total among the data may be chance, so it is never left out. */
  #checkSubtotals(): void {
    const [totals, places] = [this.#totals, new Set(this.#totals.map(({ at }) => at))];
    const data = this.#rows.slice(0, this.#tail[0]?.at).filter((_, at) => !places.has(at));
    const all = new Sums(this.#numeric, data);
    const sizes = totals.map((total, nth) => {
      const group = this.#sums(nth === 0 ? 0 : totals[nth - 1].at + 1, total.at);
      return [group, all].find((sums) => this.#addsUp(total, sums))?.rows ?? 0;
    });
    const plain = new Set(totals.filter((_, nth) => sizes[nth] === 0).map(categoryOf));
    const nth = totals.findIndex((total, nth) => sizes[nth] > 1 && !plain.has(categoryOf(total)));
    if (nth < 0) return;
    const text = `${describe(totals[nth])} ${IS_SUM}`;
    if (totals[nth].isName || this.#mayBeChance(totals[nth], sizes[nth])) this.notify(text);
    else throw new TableError(text);
  }

  #mayBeChance(total: SuspectRow, rows: number): boolean {
    return rows < MANY_ROWS && mayNameAThing(total, this.layout.header);
  }

  /** A summary with a label that is not known, such as "P95", or none, is told by its figures. */
  #checkSummaries(): void {
    const isLate = (at: number, least: number) =>
      at >= Math.max(least, this.#rows.length - LONGEST_SUMMARY);
    const late = [...this.#categories.values()].filter((c) => isStatistic(c) && isLate(c.at, 3));
    const above = this.#sums(0, late[0]?.at ?? 0);
    const found = late.filter((candidate) => this.#addsUp(candidate, above));
    if (found.length > 1 || found[0]?.statistic === "mean") {
      this.notify(`${describe(found[0])} ${IS_KEPT}`);
    }
    // A gap or an empty first cell sets a row apart, and so, less surely, does any label.
    const apart = [{ ...this.#afterGap, least: 2, mayBeMean: this.#gaps === 1 }];
    if (this.#tail.length === 0 && !isValue(this.#previous[0] ?? "")) {
      const [at, number, hasHole] = [
        this.#rows.length - 1,
        this.#previousNumber,
        this.#lastHasHole,
      ];
      apart.push({ at, number, least: hasHole ? 3 : MANY_ROWS, mayBeMean: hasHole });
    }
    for (const { at, number, mayBeMean } of apart.filter(({ at, least }) => isLate(at, least))) {
      const [sums, row] = [this.#sums(0, at), this.#rows[at]];
      const isSum = sums.areIn(row, "sum") && sums.areBelow(row);
      if (!isSum && !(mayBeMean && at > 2 && sums.areIn(row, "mean"))) continue;
      const [what, kind] = isSum ? ["sum", "total"] : ["mean", "summary"];
      const cure = `if it is a ${kind}, remove it`;
      return this.notify(`row ${number} is the ${what} of the rows above; ${cure}`);
    }
  }

  /** The footer begins at the first candidate that cannot be data. Those above it are data. */
  #cutFooter(): void {
    const sums = this.#sums(0, this.#tail[0].at);
    while (this.#tail.length > 0 && !this.#isFooter(sums)) {
      const candidate = this.#tail.shift()!;
      if (candidate.at > 0 && candidate.error === undefined) this.#question(candidate, sums);
      this.#keep(candidate);
      sums.add(this.#rows[candidate.at]);
    }
  }

  /** Whether the whole tail is a footer, given the sums of the rows above it. */
  #isFooter(sums: Sums): boolean {
    const [first] = this.#tail;
    if (first.at === 0 && first.error === undefined) return false;
    if (first.kind === "prose") {
      const isRemark = first.standsOut && first.label.includes(": ") && first.error !== undefined;
      if (!first.isAfterMarkup && !isRemark) return false;
    } else {
      const isPerson = first.kind === "statistic of" && /^M(ax|in) \p{Lu}/u.test(first.label);
      if (!this.#isNew(first) || (isPerson && !this.#addsUp(first, sums))) return false;
      if (this.#tail.some((candidate) => this.#isProven(candidate, sums))) return true;
      if (!first.standsOut) return false;
    }
    // A note proves nothing about the figures below it.
    return !isWords(first) || this.#tail.every((each) => isWords(each) || each.standsOut);
  }

  #isProven(candidate: SuspectRow, sums: Sums): boolean {
    const { kind, label, isName, statistic } = candidate;
    if (!this.#isNew(candidate) || !this.#addsUp(candidate, sums)) return false;
    if (kind === "total") return sums.rows > 1 && !(isName && ALSO_NAMES.test(label));
    // Low, High and Average are good names for scenarios.
    if (kind === "total of" || isName || sums.rows < 3) return false;
    return statistic === "mean" || this.#hasSecond(candidate, sums);
  }

  /** Speaks up about a last row that is not shown to be a footer, but looks like one. */
  #question(candidate: SuspectRow, sums: Sums): void {
    const [{ kind, label, isName, standsOut, at }, row] = [candidate, describe(candidate)];
    if (kind === "prose" ? !standsOut : !this.#isNew(candidate)) return;
    if (isWords(candidate)) {
      return this.notify(`${row} is read as data; if it is a note, ${COMMENT_CURE}`);
    }
    const addsUp = this.#addsUp(candidate, sums);
    if (kind === "total of") {
      if (!addsUp || sums.rows < 2) return;
      const isSure = (!isName || /total|sum/i.test(label)) &&
        !this.#mayBeChance(candidate, sums.rows);
      if (isSure) throw new TableError(`${row} ${IS_SUM}`);
    } else if (kind === "total" && !isName && sums.rows >= MANY_ROWS) {
      if (sums.areBelow(this.#rows[at])) {
        throw new TableError(`${row} may be a total, ${TOTAL_CURE}`);
      }
    }
    // "Max", "Min" and "N" can also be the names of people or wards.
    const isCommonName = /^(max|min|n)\b/i.test(label) && !/^\S+ [a-z(]/.test(label) &&
      !this.#numeric.some(({ name }) => label.toLowerCase().includes(` ${name.toLowerCase()}`));
    const isSummary = addsUp
      ? !isCommonName || this.#hasSecond(candidate, sums)
      : !isName && (/^median\b/i.test(label) ||
        (kind === "statistic" && /count|sd|dev|std|variance|percentile/i.test(label)));
    if (kind === "total" || isSummary) this.notify(`${row} ${IS_KEPT}`);
  }

  /** Whether the tail has another statistic that is true of the rows above. */
  #hasSecond({ statistic }: SuspectRow, sums: Sums): boolean {
    return this.#tail.some((other) =>
      isStatistic(other) && other.statistic !== statistic && this.#addsUp(other, sums)
    );
  }

  #isNew(candidate: SuspectRow): boolean {
    return !this.#categories.has(categoryOf(candidate));
  }

  #addsUp({ at, statistic }: SuspectRow, sums: Sums): boolean {
    return statistic !== undefined && sums.areIn(this.#rows[at], statistic);
  }
}
