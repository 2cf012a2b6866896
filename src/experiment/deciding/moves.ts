import { Random } from "../../random/random.ts";
import type { GridPoint } from "../model/grid.ts";
import { addSkipped, type Skipped } from "../model/where.ts";
import type { Problem } from "./problem.ts";

/** The most moves of one kind from one point. If there are more, a random sample is taken. */
const MOST_MOVES = 60;
/** How many points are drawn in the hope that `where` allows one. */
const MOST_DRAWS = 2_000_000;

/** Ways to get about a grid without listing it. */
export class Moves {
  /** At this level, every step is to the next value. At each level below, steps are twice as long. */
  readonly finest: number;
  /** The points that it came up with and `where` turned down, each as often as it came up. */
  readonly skipped: Skipped[] = [];
  readonly #problem: Problem;
  readonly #random: Random;
  /** For each axis, its indices by rising value, and the place of each index among those. */
  readonly #axes: { order: number[]; places: number[]; isNumeric: boolean }[];

  constructor(problem: Problem) {
    this.#problem = problem;
    this.#random = new Random(problem.plan.seed).stream("search");
    this.#axes = problem.grid.axes.map(({ values }) => {
      const isNumeric = typeof values[0] === "number";
      const [order, places] = [[...values.keys()], [...values.keys()]];
      if (isNumeric) order.sort((a, b) => +values[a] - +values[b]);
      order.forEach((index, place) => places[index] = place);
      return { order, places, isNumeric };
    });
    const longest = Math.max(...this.#axes.map(({ order }) => order.length));
    this.finest = Math.max(31 - Math.clz32(longest), 2);
  }

  /** Up to `count` different points, at random. */
  async scatter(count: number): Promise<GridPoint[]> {
    const found = new Map<string, GridPoint>();
    for (let [drawn, size] = [0, 2 * count]; found.size < count && drawn < MOST_DRAWS;) {
      const points = Array.from(
        { length: size },
        () => this.#axes.map(({ order }) => this.#below(order.length)),
      );
      for (const point of await this.#allowed(points)) found.set(point.join(), point);
      drawn += size;
      size = Math.min(4 * size, 100_000);
      if (drawn > 20 * this.#problem.grid.size) break;
    }
    return [...found.values()].slice(0, count);
  }

  /** A step along one axis. Values that have no order are all a step apart. */
  alongOne(point: GridPoint, level: number): Promise<GridPoint[]> {
    const points = this.#axes.flatMap(({ order, isNumeric }, axis) =>
      isNumeric
        ? [-1, 1].map((way) => this.#moved(point, axis, way, level))
        : this.#some(order).map((index) => point.with(axis, index))
    );
    return this.#allowed(points);
  }

  /** A step along each of two, which follows a valley, a requirement's edge, or a fixed sum. */
  async alongTwo(point: GridPoint, level: number): Promise<GridPoint[]> {
    const steps = this.#axes.flatMap((_, axis) => [[axis, -1], [axis, 1]]);
    const points = steps.flatMap(([axis, way]) =>
      steps.filter(([other]) => other > axis).map(([other, otherWay]) =>
        this.#moved(this.#moved(point, axis, way, level), other, otherWay, level)
      )
    );
    return this.#some(await this.#allowed(points));
  }

  /** The first 2, 4, 8 and so on of some steps from `point`, taken together. */
  together(point: GridPoint, steps: GridPoint[]): Promise<GridPoint[]> {
    const points: GridPoint[] = [];
    for (let count = 2; count < 2 * steps.length; count *= 2) {
      const taken = steps.slice(0, count);
      points.push(
        point.map((index, axis) => taken.find((step) => step[axis] !== index)?.[axis] ?? index),
      );
    }
    return this.#allowed(points);
  }

  #moved(point: GridPoint, axis: number, way: number, level: number): GridPoint {
    const { order, places } = this.#axes[axis];
    const place = places[point[axis]] + way * Math.max(order.length >> level, 1);
    return point.with(axis, order[Math.min(Math.max(place, 0), order.length - 1)]);
  }

  async #allowed(points: GridPoint[]): Promise<GridPoint[]> {
    const { grid, base, whereFilter } = this.#problem;
    const { allowed, skipped } = await grid.allowed(base, whereFilter, points.length, points);
    addSkipped(this.skipped, skipped);
    return allowed;
  }

  #some<T>(items: T[]): T[] {
    if (items.length <= MOST_MOVES) return items;
    const picked = new Set<T>();
    while (picked.size < MOST_MOVES) picked.add(items[this.#below(items.length)]);
    return [...picked];
  }

  #below(count: number): number {
    return Math.floor(this.#random.prng() * count);
  }
}
