import { triggerWithPriority } from "../../kernel/life.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { claimCall, defineKind } from "../kind.ts";
import { OrderedQueue } from "../ordered_queue.ts";
import { type Keeper, Site } from "../site.ts";
import { type Queue, serve, Ticket } from "../ticket.ts";
import type { Pool } from "./pool.ts";

/** Work has reached a mark if it is short by no more than these shares of the mark and the clock. */
const [ROUNDING, CLOCK_ROUNDING] = [1e-12, 1e-14];

/** Its `asked` is the reading that it waits for. */
const MARK = defineKind<Odometer>({
  call: claimCall("worked"),
  role: "clock",
  queue: ({ queue }) => queue,
  fits: ({ reading, site }, mark) =>
    (mark.asked as number) * (1 - ROUNDING) <= reading + Math.abs(site.engine.now) * CLOCK_ROUNDING,
  take: () => undefined,
  left: (odometer) => odometer.update(),
  describe: ({ site }) => `more work on ${site.quoted}`,
});

/** Counts a resource's unit-time in use, from the first call of `worked()`. */
export class Odometer implements Keeper {
  readonly queue: Queue = new OrderedQueue<Ticket>((a, b) =>
    a.asked === b.asked ? a.arrival < b.arrival : a.asked! < b.asked!
  );
  /** Its marks wait for time to pass, so neither a watch nor `env.blocked()` hears of them. */
  readonly site: Site;
  reading = 0;
  #since: number;
  #rate: number;
  #timer: Timeout | null = null;

  constructor(readonly pool: Pool) {
    this.site = new Site(pool.site.engine, pool.site.facility);
    this.site.keep(this);
    this.#since = this.site.madeAt;
    this.#rate = pool.holders.total;
    pool.site.addProbe(() => pool.holders.total !== this.#rate && this.#afterChange());
  }

  get queueLength(): number {
    return this.queue.size;
  }

  markAfter(duration: number): Ticket<void> {
    this.#advance();
    const mark = new Ticket<void>(MARK, this.site, this.reading + duration);
    this.queue.add(mark);
    this.update();
    return mark;
  }

  /** Sets the timer for the first mark. It grants nothing, as the resource may be in mid-change. */
  update(): void {
    this.#advance();
    const { engine } = this.site;
    const first = this.queue.first;
    this.#timer?._cancel();
    this.#timer = null;
    if (first === null) return;
    const rest = first.fits() ? 0 : (first.asked as number - this.reading) / this.#rate;
    if (rest === Infinity) return;
    this.#timer = engine.callAt(engine.now + rest, 0, () => {
      this.#timer = null;
      this.#advance();
      // The clock's own rounding must not leave it a hair short.
      this.reading = Math.max(this.reading, first.asked as number);
      this.site.settleNow();
    });
  }

  retry(): void {
    serve(this.queue, true);
    this.update();
  }

  waiting(): Ticket[] {
    return this.queue.toArray();
  }

  /** A mark that a job reaches as it ends comes ahead of the release that would start the next. */
  #afterChange(): void {
    this.#advance();
    for (let mark; (mark = this.queue.first)?.fits();) {
      this.queue.remove(mark);
      triggerWithPriority(mark, undefined, -1);
    }
    this.update();
  }

  #advance(): void {
    const now = this.site.engine.readClock();
    this.reading += this.#rate * (now - this.#since);
    this.#since = now;
    this.#rate = this.pool.holders.total;
  }
}
