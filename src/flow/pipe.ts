import { Gauge } from "./gauge.ts";
import type { Throttled } from "./throttle.ts";
import type { Vessel } from "./vessel.ts";

/** What a flow runs through, from when it starts until it is closed. */
export class Pipe implements Throttled {
  readonly gauge: Gauge;
  isClosed = false;
  readonly #owner: Vessel;

  constructor(
    readonly from: Vessel | undefined,
    readonly to: Vessel | undefined,
    public rate: number,
    readonly amount: number,
  ) {
    this.#owner = (from ?? to)!;
    this.gauge = new Gauge(0, this.#owner.env.now);
  }

  get moved(): number {
    return Math.min(Math.max(this.gauge.at(this.#owner.env.now), 0), this.amount);
  }

  open(): void {
    this.#owner.pipes.add(this);
    this.from?.outflows.add(this);
    this.to?.inflows.add(this);
  }

  setRate(rate: number): void {
    const before = this.rate;
    this.rate = rate;
    this.#owner.updateOrUndo(() => this.#owner.update(() => this.rate = before));
  }

  stop(): void {
    if (!this.isClosed) this.#owner.update(() => this.#close(this.moved));
  }

  /** Closes it if no more than `slack` is left to move, and then returns that slack. */
  finish(slack: number): number {
    if (this.isClosed || this.amount - this.moved > slack) return 0;
    this.#close(this.amount);
    return slack;
  }

  #close(moved: number): void {
    this.isClosed = true;
    this.gauge.stop(moved, this.#owner.env.now);
    this.#owner.pipes.delete(this);
    this.from?.outflows.delete(this);
    this.to?.inflows.delete(this);
  }
}
