export type RowValues = Record<string, unknown>;

export type Statistic = "sum" | "mean" | "min" | "max" | "count" | "sd";

const EMPTY = { sum: 0, squares: 0, count: 0, min: Infinity, max: -Infinity, isWhole: true };

/** The statistics of each numeric column, to tell whether another row restates them. */
export class Sums {
  /** How many rows were added. */
  rows = 0;
  readonly #columns: ({ name: string } & typeof EMPTY)[];

  constructor(columns: { name: string }[], rows: RowValues[]) {
    this.#columns = columns.map(({ name }) => ({ name, ...EMPTY }));
    for (const row of rows) this.add(row);
  }

  add(row: RowValues): void {
    this.rows++;
    for (const column of this.#columns) {
      const value = row[column.name];
      if (typeof value !== "number") continue;
      column.sum += value;
      column.squares += value * value;
      column.min = Math.min(column.min, value);
      column.max = Math.max(column.max, value);
      column.count++;
      column.isWhole &&= Number.isInteger(value);
    }
  }

  /** Whether a figure of `row` is larger than any in its column. */
  areBelow(row: RowValues): boolean {
    return this.#columns.some(({ name, max }) => (row[name] as number) > max);
  }

  /** Whether one figure of `row` is that `statistic` of its column, and any other a sum or mean. */
  areIn(row: RowValues, statistic: Statistic): boolean {
    let isFound = false;
    for (const { name, sum, squares, count, min, max, isWhole } of this.#columns) {
      const value = row[name];
      if (typeof value !== "number") continue;
      const lastDigit = 10 ** -(String(+value.toPrecision(12)).split(".")[1]?.length ?? 0);
      // Figures that were rounded for show need not add up exactly.
      const slack = isWhole ? 0 : Math.min(lastDigit * Math.sqrt(count), Math.abs(sum) / 100);
      const roundsTo = (exact: number) => Math.abs(value - exact) <= lastDigit / 1.99;
      const spread = squares - sum * sum / count;
      const matches = {
        sum: Math.abs(value - sum) <= slack,
        mean: roundsTo(sum / count),
        min: value === min,
        max: value === max,
        count: value === count,
        sd: roundsTo(Math.sqrt(spread / (count - 1))) || roundsTo(Math.sqrt(spread / count)),
      };
      if (!matches[statistic] && !matches.sum && !matches.mean) return false;
      isFound ||= matches[statistic] && (value !== 0 || statistic === "min");
    }
    return isFound;
  }
}
