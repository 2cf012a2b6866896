export type Values = Record<string, unknown>;

/** The sum and mean of each numeric column, to tell whether another row restates them. */
export class Sums {
  /** How many rows were added. */
  rows = 0;
  readonly #columns: { name: string; sum: number; count: number; isWhole: boolean }[];

  constructor(names: string[]) {
    this.#columns = names.map((name) => ({ name, sum: 0, count: 0, isWhole: true }));
  }

  add(row: Values): void {
    this.rows++;
    for (const column of this.#columns) {
      const value = row[column.name];
      if (typeof value !== "number") continue;
      column.sum += value;
      column.count++;
      column.isWhole &&= Number.isInteger(value);
    }
  }

  /** Whether one figure of `row` is that `statistic` of its column, and each is a sum or mean. */
  areIn(row: Values, statistic: "sum" | "mean"): boolean {
    let isFound = false;
    for (const { name, sum, count, isWhole } of this.#columns) {
      const value = row[name];
      if (typeof value !== "number") continue;
      const lastDigit = 10 ** -(String(+value.toPrecision(12)).split(".")[1]?.length ?? 0);
      // Figures that were rounded for show need not add up exactly.
      const slack = isWhole ? 0 : Math.min(lastDigit * Math.sqrt(count), Math.abs(sum) / 100);
      const matches = {
        sum: Math.abs(value - sum) <= slack,
        mean: Math.abs(value - sum / count) <= lastDigit / 1.99,
      };
      if (!matches.sum && !matches.mean) return false;
      isFound ||= matches[statistic] && value !== 0;
    }
    return isFound;
  }
}
