/** A fraction such as 0.1 is off by half a unit in its last place; one worked out, by a few. */
const FRACTION_ERROR = 2 * Number.EPSILON;

/**
 * A container's level, with what is known of its rounding. The level is the plain sum of what came
 * and went, except that one within rounding of empty or full is exactly that.
 */
export class Gauge {
  private constructor(
    readonly level: number,
    /** What the additions lost, exactly: the true sum is `level + lost`. */
    readonly lost: number,
    /** How far the fractions given may be from those meant. Whole numbers add nothing to it. */
    readonly doubt: number,
  ) {}

  static at(level: number): Gauge {
    return new Gauge(level, 0, doubtOf(level));
  }

  /** The gauge after a change, or null if that would go below 0 or above `capacity`. */
  after(change: number, capacity: number): Gauge | null {
    if (change === 0) return this;
    const level = this.level + change;
    // Knuth's two-sum gives the error of one addition.
    const added = level - this.level;
    const lost = this.lost + ((this.level - (level - added)) + (change - added));
    const doubt = this.doubt + doubtOf(change);

    const bound = change > 0 ? capacity : 0;
    const [room, trueRoom] = change > 0
      ? [bound - level, bound - level - lost]
      : [level, level + lost];
    if (Math.min(Math.abs(room), Math.abs(trueRoom)) <= doubt + doubtOf(bound)) {
      return Gauge.at(bound);
    }
    if (room > 0 || bound === Infinity) return new Gauge(level, lost, doubt);
    return trueRoom > 0 ? new Gauge(level + lost, 0, doubt) : null;
  }
}

function doubtOf(amount: number): number {
  return Math.floor(amount) === amount ? 0 : FRACTION_ERROR * Math.abs(amount);
}
