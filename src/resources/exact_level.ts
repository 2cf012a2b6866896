/** A fraction such as 0.1 is off by half a unit in its last place; one worked out, by a few. */
const FRACTION_ERROR = 2 * Number.EPSILON;

/**
 * A container's level, with what is known of its rounding. The level is the plain sum of what came
 * and went, except that one within rounding of empty or full is exactly that.
 */
export class ExactLevel {
  private constructor(
    readonly level: number,
    /** What the additions lost, exactly: the true sum is `level + lost`. */
    readonly lost: number,
    /** How far the fractions given may be from those meant. Whole numbers add nothing to it. */
    readonly tolerance: number,
  ) {}

  static at(level: number): ExactLevel {
    return new ExactLevel(level, 0, toleranceOf(level));
  }

  /** The level after a change, or null if that would go below 0 or above `capacity`. */
  after(change: number, capacity: number): ExactLevel | null {
    if (change === 0) return this;
    const level = this.level + change;
    // Knuth's two-sum gives the error of one addition.
    const added = level - this.level;
    const lost = this.lost + ((this.level - (level - added)) + (change - added));
    const tolerance = this.tolerance + toleranceOf(change);

    const bound = change > 0 ? capacity : 0;
    const [room, trueRoom] = change > 0
      ? [bound - level, bound - level - lost]
      : [level, level + lost];
    if (Math.min(Math.abs(room), Math.abs(trueRoom)) <= tolerance + toleranceOf(bound)) {
      return ExactLevel.at(bound);
    }
    if (room > 0 || bound === Infinity) return new ExactLevel(level, lost, tolerance);
    return trueRoom > 0 ? new ExactLevel(level + lost, 0, tolerance) : null;
  }
}

function toleranceOf(amount: number): number {
  return Math.floor(amount) === amount ? 0 : FRACTION_ERROR * Math.abs(amount);
}
