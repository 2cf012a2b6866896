import { halved, type SliceSeries } from "../../experiment/shared/slices.ts";
import type { History, Shape } from "./protocol.ts";
import type { Station } from "./stations.ts";

const [SLICES, SAMPLES] = [128, 16];
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** These may hold something before they are first seen. The others were empty until then. */
const KEEPERS: Shape[] = ["store", "container", "level"];

/** Each station's readings over time, as a mean for each slice. Its size never grows. */
export class Samples {
  #width: number;
  /** How many readings have been taken, in slices of the present width. */
  #taken = 0;
  readonly #lines = new Map<string, History["lines"][number]>();

  /** Its slices cover `span` at first, and double in width whenever all are full. */
  constructor(span: number) {
    this.#width = span / SLICES;
  }

  /** When the next reading is due. Even spacing could meet the same phase of a cycle each time. */
  get next(): number {
    return (this.#taken + (0.5 + this.#taken * GOLDEN) % 1) * this.#width / SAMPLES;
  }

  take(stations: Iterable<Station>): void {
    const slice = Math.floor(this.#taken / SAMPLES);
    for (const { id, shape, amount, waiting } of stations) {
      if (!this.#lines.has(id)) this.#lines.set(id, { id, amount: empty(), waiting: empty() });
      const line = this.#lines.get(id)!;
      const missed = KEEPERS.includes(shape) ? amount * (this.#taken % SAMPLES) / SAMPLES : 0;
      line.amount[slice] = (line.amount[slice] ?? missed) + amount / SAMPLES;
      line.waiting[slice] = (line.waiting[slice] ?? 0) + waiting / SAMPLES;
    }
    if (++this.#taken < SLICES * SAMPLES) return;
    this.#taken /= 2;
    this.#width *= 2;
    for (const line of this.#lines.values()) {
      [line.amount, line.waiting] = [halved(line.amount), halved(line.waiting)];
    }
  }

  history(): History {
    const complete = (series: SliceSeries) => series.slice(0, Math.floor(this.#taken / SAMPLES));
    const lines = [...this.#lines.values()].map(({ id, amount, waiting }) => ({
      id,
      amount: complete(amount),
      waiting: complete(waiting),
    }));
    return { width: this.#width, lines };
  }
}

function empty(): SliceSeries {
  return new Array(SLICES).fill(null);
}
