import { triggerWithPriority } from "../../kernel/lifecycle.ts";
import type { Timeout } from "../../kernel/timeout.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import { OrderedQueue } from "../ordered_queue.ts";
import { ClaimEvent, serve } from "../claim_event.ts";
import { Core } from "../core.ts";
import { Monitor } from "../monitor.ts";
import type { UnitPool } from "./unit_pool.ts";

/** Work has reached a mark if it is short by no more than these shares of the mark and the clock. */
const [ROUNDING, CLOCK_ROUNDING] = [1e-12, 1e-14];

/** It asks for a reading of the meter. */
type UsageMark = ClaimEvent<UsageMeter, number, never, void>;

const MARK = defineKind<UsageMark>({
  method: claimMethod("worked"),
  role: "clock",
  queue: ({ queue }) => queue,
  fits: ({ reading, monitor }, mark) =>
    mark.ask * (1 - ROUNDING) <=
      reading + Math.abs(monitor.engine.now) * CLOCK_ROUNDING,
  take: () => undefined,
  left: (meter) => meter.update(),
  describe: ({ monitor }) => `more work on ${monitor.quoted}`,
});

/** Counts a resource's unit-time in use, from the first call of `worked()`. */
export class UsageMeter extends Core {
  readonly queue = new OrderedQueue<UsageMark>((a, b) =>
    a.ask === b.ask ? a.arrival < b.arrival : a.ask < b.ask
  );
  reading = 0;
  #since: number;
  #rate: number;
  #timer: Timeout | null = null;

  constructor(readonly pool: UnitPool) {
    // A monitor of its own, as its marks wait for time, and are no queue of the resource.
    super(new Monitor(pool.monitor.engine, pool.monitor.facility));
    this.#since = this.monitor.madeAt;
    this.#rate = pool.holders.total;
    pool.monitor.listen(() => pool.holders.total !== this.#rate && this.#afterChange());
  }

  get queueLength(): number {
    return this.queue.size;
  }

  markAfter(duration: number): UsageMark {
    this.#advance();
    const mark: UsageMark = new ClaimEvent(MARK, this.monitor, this.reading + duration);
    this.queue.add(mark);
    this.update();
    return mark;
  }

  /** Sets the timer for the first mark. It grants nothing, as the resource may be in mid-change. */
  update(): void {
    this.#advance();
    const { engine } = this.monitor;
    const first = this.queue.first;
    this.#timer?._cancel();
    this.#timer = null;
    if (first === null) return;
    const rest = first.fits() ? 0 : (first.ask - this.reading) / this.#rate;
    if (rest === Infinity) return;
    this.#timer = engine.callAt(engine.now + rest, 0, () => {
      this.#timer = null;
      this.#advance();
      // The clock's own rounding must not leave it a hair short.
      this.reading = Math.max(this.reading, first.ask);
      this.retryNow();
    });
  }

  retry(): void {
    serve(this.queue, true);
    this.update();
  }

  waiting(): UsageMark[] {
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
    const now = this.monitor.engine.readClock();
    this.reading += this.#rate * (now - this.#since);
    this.#since = now;
    this.#rate = this.pool.holders.total;
  }
}
