import { show } from "../../checks/text.ts";
import { type Column, isNumeric, type Notify, TableError } from "./columns.ts";
import { type FooterSign, isRule, mayNameAThing, signOf, statisticOf } from "./footer_signs.ts";
import type { TableLayout } from "./layout.ts";
import { type RowValues, Sums } from "./sums.ts";
import { isValue } from "./times.ts";

/** Gives the row, and why not all of it could be read. */
export type RowReader = (cells: string[], number: number) => [row: RowValues, error?: string];

/** A row that may be a total or a note, and not data. */
interface FooterCandidate extends FooterSign {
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
const TOTAL_CURE = "remove it, or rename it if it is data";
const SUMMARY_CURE = "if it sums up the others, remove it, or say with `footer`";
const COMMENT_CURE = 'remove it, or begin it with "# "';

/**
 * Collects a table's rows, and keeps totals and notes out of them. A word such as "Total" is never
 * enough to leave a row out: its figures must add up, or it must be unable to be data.
 */
export class RowCollector {
  readonly #layout: TableLayout;
  readonly #rows: RowValues[];
  readonly #numeric: Column[];
  #count = 0;
  /** The candidates since the last plain row. */
  #tail: FooterCandidate[] = [];
  /** Totals with data below them. */
  readonly #inner: FooterCandidate[] = [];
  /** The latest statistics with data below them. */
  readonly #statistics: FooterCandidate[] = [];
  /** Labels that data has had, which makes them categories. */
  readonly #categories = new Set<string>();
  /** The first few, in words. */
  readonly #leftOut: string[] = [];
  #leftOutCount = 0;
  #previous: string[] = [];
  #previousNumber = 0;
  #isAfterMarkup = false;
  #gaps = 0;
  /** The plain row below the last gap. */
  #afterGap: { at: number; number: number } | undefined;
  #lastHasHole = false;

  constructor(layout: TableLayout, size: number, readonly guesses: boolean) {
    this.#layout = layout;
    // Growing an array holds two copies of it for a while.
    this.#rows = new Array(size);
    this.#numeric = layout.columns.filter((column) => column.index >= 0 && isNumeric(column));
  }

  add(cells: string[], number: number, read: RowReader): void {
    let sign = signOf(cells, this.#layout.header);
    if (!this.guesses && sign?.kind !== "markup") sign = undefined;
    if (sign?.kind === "markup" || (sign?.kind === "total" && this.#isNumeric(sign.index))) {
      const isUnderline = this.#count === 0 && isRule(cells);
      if (!isUnderline) this.#leaveOut({ number, label: sign.label });
      this.#isAfterMarkup ||= !isUnderline;
      return;
    }
    const [row, error] = read(cells, number);
    if (error !== undefined && this.#count === 0 && cells.every((cell) => UNIT.test(cell))) {
      throw new TableError(`${error}; units go in the header, as in "stay (min)"`);
    }
    const candidate = sign && this.#candidate(sign, cells, number, error);
    if (candidate === undefined) {
      while (this.#tail.length > 0) this.#keepAsData(this.#tail.shift()!);
      if (error !== undefined) throw new TableError(error);
      if (this.#count > 0 && number > this.#previousNumber + 1) {
        this.#gaps++;
        this.#afterGap = { at: this.#count, number };
      }
      this.#lastHasHole = cells[0] === "" && Boolean(this.#previous[0]);
      this.#previous = cells;
      this.#isAfterMarkup = false;
    } else if (this.#tail.push(candidate) > LONGEST_FOOTER) this.#keepAsData(this.#tail.shift()!);
    this.#previousNumber = number;
    this.#rows[this.#count++] = row;
  }

  finish(notify: Notify): RowValues[] {
    const rows = this.#rows;
    this.#checkSubtotals(notify);
    this.#checkStatistics(notify);
    if (this.guesses) this.#checkUnlabelled(notify);
    if (this.#tail.length > 0) this.#cutFooter(notify);
    if (this.#leftOut.length > 0) {
      const more = this.#leftOutCount - this.#leftOut.length;
      const some = this.#leftOut.join(", ") + (more > 0 ? ` and ${more} more` : "");
      notify(
        `left out ${some}, as a total, a note or markup; if it is data, reword it, or say with \`footer\``,
      );
    }
    rows.length = this.#count;
    return rows;
  }

  #leaveOut(row: { number: number; label: string }): void {
    if (this.#leftOutCount++ < 5) this.#leftOut.push(describe(row));
  }

  #isNumeric(index: number): boolean {
    return this.#numeric.some((column) => column.index === index);
  }

  #candidate(
    sign: FooterSign,
    cells: string[],
    number: number,
    error?: string,
  ): FooterCandidate | undefined {
    const { header, columns } = this.#layout;
    const { kind, label, index } = sign;
    const isName = columns.some((column) => column.index === index && !isNumeric(column));
    const isAlone = cells.findLastIndex(Boolean) === index;
    let standsOut: boolean;
    if (isWords(sign)) {
      // The comma in "Source: census, 2021" does not make the year a value.
      const isFigure = (cell: string) =>
        isValue(cell) && !(kind === "note" && /^(19|20)\d\d$/.test(cell));
      const hasValue = cells.some(isFigure) ||
        columns.some(({ type, index }) =>
          type === "boolean" && /^(true|false|yes|no|y|n)$/i.test(cells[index] ?? "")
        );
      const isText = isAlone || error !== undefined ||
        (kind === "note" && this.#numeric.length > 0);
      if (hasValue || !isText) return void (kind === "note" && this.#categories.add(kind));
      const isSetOff = this.#gaps === 0 && number > this.#previousNumber + 1;
      // In one column of text, any words can be data.
      standsOut = (header.length > 1 || !isName) &&
        (kind === "note" || isSetOff || cells.length < this.#previous.length);
    } else {
      const isAmongNumbers = !isName && /^\d[^\p{L}]*$/u.test(this.#previous[index] ?? "");
      standsOut = this.#isNumeric(index) || (isAmongNumbers && !kind.endsWith(" of")) ||
        (kind === "total" && isAlone && error !== undefined);
    }
    const [at, isAfterMarkup] = [this.#count, this.#isAfterMarkup];
    return { kind, label, index, at, number, error, isName, standsOut, isAfterMarkup };
  }

  /** Takes a candidate as data. */
  #keepAsData(candidate: FooterCandidate): void {
    if (candidate.error !== undefined) throw withCure(candidate);
    if (candidate.kind.startsWith("total") && this.#inner.length < MOST_SUBTOTALS) {
      this.#inner.push(candidate);
    }
    if (isStatistic(candidate) && this.#isNew(candidate)) {
      if (this.#statistics.push(candidate) > LONGEST_SUMMARY) this.#statistics.shift();
    }
    if (candidate.kind !== "prose") this.#categories.add(categoryOf(candidate));
  }

  #newSums(): Sums {
    return new Sums(this.#numeric.map(({ name }) => name));
  }

  #sumsBefore(end: number): Sums {
    const sums = this.#newSums();
    for (let at = 0; at < end; at++) sums.add(this.#rows[at]);
    return sums;
  }

  /** A total among the data may be chance, so it is never left out. */
  #checkSubtotals(notify: Notify): void {
    if (this.#inner.length === 0) return;
    const [all, addsUp] = [this.#newSums(), new Map<FooterCandidate, number>()];
    const end = this.#tail[0]?.at ?? this.#count;
    for (let at = 0, next = 0, group = this.#newSums(); at < end; at++) {
      if (this.#inner[next]?.at === at) {
        if (group.areIn(this.#rows[at], "sum")) addsUp.set(this.#inner[next], group.rows);
        [next, group] = [next + 1, this.#newSums()];
      } else for (const sums of [all, group]) sums.add(this.#rows[at]);
    }
    const rowsIn = (candidate: FooterCandidate) =>
      addsUp.get(candidate) ?? (all.areIn(this.#rows[candidate.at], "sum") ? all.rows : 0);
    const plain = new Set(
      this.#inner.filter((candidate) => rowsIn(candidate) === 0).map(categoryOf),
    );
    const total = this.#inner.find((candidate) =>
      rowsIn(candidate) > 1 && !plain.has(categoryOf(candidate))
    );
    if (total === undefined) return;
    if (!total.isName && !this.#mayBeChance(total, rowsIn(total))) {
      throw new TableError(mayBeTotal(total));
    }
    notify(mayBeTotal(total));
  }

  #mayBeChance(total: FooterCandidate, rows: number): boolean {
    return rows < MANY_ROWS && mayNameAThing(total, this.#layout.header);
  }

  /** A summary may end in a row whose label is not known, such as "P95". */
  #checkStatistics(notify: Notify): void {
    const last = this.#statistics.filter(({ at }) => at > 2 && at >= this.#count - LONGEST_SUMMARY);
    if (last.length === 0) return;
    const sums = this.#sumsBefore(last[0].at);
    const found = last.filter((candidate) => this.#addsUp(candidate, sums));
    if (found.length > 1 || found.some(({ label }) => statisticOf(label) === "mean")) {
      notify(`${describe(found[0])} is read as data; ${SUMMARY_CURE}`);
    }
  }

  /** A summary with no known label is told by its figures, and a gap or an empty first cell. */
  #checkUnlabelled(notify: Notify): void {
    const isSummary = (row: { at: number; number: number }, least: number, mayBeMean: boolean) => {
      if (row.at < least || row.at < this.#count - LONGEST_SUMMARY) return false;
      const [sums, values] = [this.#sumsBefore(row.at), this.#rows[row.at]];
      const isSum = sums.areIn(values, "sum") && sums.areBelow(values);
      if (!isSum && !(mayBeMean && row.at > 2 && sums.areIn(values, "mean"))) return false;
      const [what, kind] = isSum ? ["sum", "total"] : ["mean", "summary"];
      notify(`row ${row.number} is the ${what} of the rows above; if it is a ${kind}, remove it`);
      return true;
    };
    if (this.#afterGap && isSummary(this.#afterGap, 2, this.#gaps === 1)) return;
    if (this.#tail.length > 0) return;
    const last = { at: this.#count - 1, number: this.#previousNumber };
    if (this.#lastHasHole) isSummary(last, 3, true);
    else if (!isValue(this.#previous[0] ?? "")) isSummary(last, MANY_ROWS, false);
  }

  /** The footer begins at the first candidate that cannot be data. Those above it are data. */
  #cutFooter(notify: Notify): void {
    const sums = this.#sumsBefore(this.#tail[0].at);
    while (this.#tail.length > 0 && !this.#isFooter(sums)) {
      const candidate = this.#tail.shift()!;
      if (candidate.error !== undefined) throw withCure(candidate);
      if (candidate.at > 0) this.#question(candidate, sums, notify);
      this.#categories.add(categoryOf(candidate));
      sums.add(this.#rows[candidate.at]);
    }
    for (const candidate of this.#tail) this.#leaveOut(candidate);
    this.#count -= this.#tail.length;
  }

  /** Whether the whole tail is a footer, given the sums of the rows above it. */
  #isFooter(sums: Sums): boolean {
    const [first] = this.#tail;
    if (first.at === 0 && first.error === undefined) return false;
    const isPerson = first.kind === "statistic of" && /^M(ax|in) \p{Lu}/u.test(first.label);
    if (isPerson && !this.#addsUp(first, sums)) return false;
    // Low, High and Average are good names for scenarios.
    const isProven = (candidate: FooterCandidate) =>
      this.#isNew(candidate) && this.#addsUp(candidate, sums) &&
      (candidate.kind === "total"
        ? sums.rows > 1 && !(candidate.isName && ALSO_NAMES.test(candidate.label))
        : isStatistic(candidate) && !candidate.isName && sums.rows > 2 &&
          (statisticOf(candidate.label) === "mean" || this.#hasSecond(candidate, sums)));
    if (first.kind !== "prose" && this.#isNew(first) && this.#tail.some(isProven)) return true;
    if (!isWords(first)) return this.#isNew(first) && first.standsOut;
    // A note proves nothing about the figures below it.
    if (this.#tail.some((candidate) => !isWords(candidate) && !candidate.standsOut)) return false;
    if (first.kind === "note") return this.#isNew(first) && first.standsOut;
    return first.isAfterMarkup ||
      (first.standsOut && first.label.includes(": ") && first.error !== undefined);
  }

  /** Speaks up about a last row that is not shown to be a footer, but looks like one. */
  #question(candidate: FooterCandidate, sums: Sums, notify: Notify): void {
    const { kind, label, isName, standsOut } = candidate;
    const kept = `${describe(candidate)} is read as data`;
    if (kind === "prose" ? !standsOut : !this.#isNew(candidate)) return;
    if (isWords(candidate)) return notify(`${kept}; if it is a note, ${COMMENT_CURE}`);
    const addsUp = this.#addsUp(candidate, sums);
    if (kind === "total of") {
      if (!addsUp || sums.rows < 2) return;
      if ((!isName || /total|sum/i.test(label)) && !this.#mayBeChance(candidate, sums.rows)) {
        throw new TableError(mayBeTotal(candidate));
      }
    } else if (kind === "total" && !isName && sums.rows >= MANY_ROWS) {
      if (sums.areBelow(this.#rows[candidate.at])) {
        throw new TableError(`${describe(candidate)} may be a total, so ${TOTAL_CURE}`);
      }
    }
    // "Max", "Min" and "N" can also be the names of people or wards.
    const isCommonName = /^(max|min|n)\b/i.test(label) && !/^\S+ [a-z(]/.test(label) &&
      !this.#numeric.some(({ name }) => label.toLowerCase().includes(` ${name.toLowerCase()}`));
    const isSummary = addsUp
      ? !isCommonName || this.#hasSecond(candidate, sums)
      : !isName && (/^median\b/i.test(label) ||
        (kind === "statistic" && /count|sd|dev|std|variance|percentile/i.test(label)));
    if (kind === "total" || isSummary) notify(`${kept}; ${SUMMARY_CURE}`);
  }

  /** Whether the tail has another statistic that is true of the rows above. */
  #hasSecond({ label }: FooterCandidate, sums: Sums): boolean {
    return this.#tail.some((other) =>
      isStatistic(other) && statisticOf(other.label) !== statisticOf(label) &&
      this.#addsUp(other, sums)
    );
  }

  #isNew(candidate: FooterCandidate): boolean {
    return !this.#categories.has(categoryOf(candidate));
  }

  #addsUp(candidate: FooterCandidate, sums: Sums): boolean {
    const statistic = isStatistic(candidate) ? statisticOf(candidate.label) : "sum";
    return statistic !== undefined && sums.areIn(this.#rows[candidate.at], statistic);
  }
}

function isStatistic({ kind }: FooterSign): boolean {
  return kind === "statistic" || kind === "statistic of";
}

function isWords({ kind }: FooterSign): boolean {
  return kind === "note" || kind === "prose";
}

function categoryOf(sign: FooterSign): string {
  return isWords(sign) ? sign.kind : sign.label.toLowerCase();
}

function describe({ number, label }: { number: number; label: string }): string {
  return `row ${number} (${show(label.slice(0, 60))})`;
}

function mayBeTotal(candidate: FooterCandidate): string {
  return `${describe(candidate)} is the sum of other rows, so ${TOTAL_CURE}`;
}

function withCure(candidate: FooterCandidate): Error {
  const what = isWords(candidate) ? "a note" : "a total";
  return new TableError(`${candidate.error}; if the row is ${what}, ${COMMENT_CURE}`);
}
