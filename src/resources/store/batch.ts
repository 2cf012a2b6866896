import type { Timeout } from "../../kernel/timeout.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import type { ClaimEvent } from "../claim_event.ts";
import type { StoredItem } from "./item_queue.ts";
import type { StoreCore } from "./store_core.ts";

/** What a get of several items asks for. */
export class BatchGet {
  /** Runs from when the batch is at the head of the queue with an item there for it. */
  #timer: Timeout | null = null;

  constructor(readonly store: StoreCore, readonly size: number, readonly maxWait: number) {
    store.timedBatches ??= new Set();
  }

  /** How many items it takes to grant it now. */
  get least(): number {
    return this.#timer?.state === "processed" ? 1 : this.size;
  }

  startTimer(): void {
    if (this.#timer !== null || this.maxWait === Infinity) return;
    const { monitor: { engine }, timedBatches } = this.store;
    timedBatches!.add(this);
    // Last in its instant, so that an item that arrives on the deadline is in the batch.
    const deadline = engine.readClock() + this.maxWait;
    this.#timer = engine.callAt(deadline, Infinity, () => this.store.retryNow());
  }

  stopTimer(): void {
    if (this.#timer === null) return;
    this.store.timedBatches!.delete(this);
    if (this.#timer.state === "scheduled") this.#timer._cancel();
    this.#timer = null;
  }

  /** It has left the queue, so the gets behind it are tried. */
  makeWay(): void {
    this.stopTimer();
    this.store.monitor.engine.retryLater(this);
  }

  retry(): void {
    this.store.tryGets(true);
  }
}

export const BATCH_GET = defineKind<ClaimEvent<StoreCore, BatchGet, StoredItem[]>>({
  method: claimMethod("getBatch", "size", "maxWait"),
  role: "get",
  queue: ({ gets }) => gets,
  fits: ({ items }, claim) => items.entries.size >= claim.ask.least,
  take({ items }, claim) {
    const entries: StoredItem[] = claim.taken = [];
    const count = Math.min(claim.ask.size, items.entries.size);
    while (entries.length < count) entries.push(items.takeFirst());
    claim.ask.makeWay();
    return entries.map(({ item }) => item);
  },
  canGiveBack: (store, claim) => store.hasRoomFor(claim.taken!),
  giveBack(store, claim) {
    for (const entry of claim.taken!.toReversed()) store.items.insert(entry);
    store.retryLater();
  },
  left: (_, claim) => claim.ask.makeWay(),
  // Puts get the room only now, so that the grant can be undone until it is delivered.
  delivering(store) {
    store.retryLater();
    store.tryPuts();
  },
  describe: ({ monitor }, claim) => `a batch of ${claim.ask.size} from ${monitor.quoted}`,
  whyNever({ capacity }, claim) {
    const { size, maxWait } = claim.ask;
    if (size <= capacity || maxWait < Infinity) return undefined;
    return `it can never be met, as the capacity is ${capacity}`;
  },
});
