import type { Timeout } from "../../kernel/timeout.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Ticket } from "../ticket.ts";
import type { Entry } from "./shelf.ts";
import type { Stock } from "./stock.ts";

/** What a get of several items asks for. */
export class Batch {
  /** Runs from when the batch is at the head of the queue with an item there for it. */
  #timer: Timeout | null = null;

  constructor(readonly stock: Stock, readonly size: number, readonly maxWait: number) {
    stock.timedBatches ??= new Set();
  }

  /** How many items it takes to grant it now. */
  get least(): number {
    return this.#timer?.state === "processed" ? 1 : this.size;
  }

  startTimer(): void {
    if (this.#timer !== null || this.maxWait === Infinity) return;
    const { site, timedBatches } = this.stock;
    timedBatches!.add(this);
    // Last in its instant, so that an item that arrives on the deadline is in the batch.
    const deadline = site.engine.readClock() + this.maxWait;
    this.#timer = site.engine.callAt(deadline, Infinity, () => site.settleNow());
  }

  stopTimer(): void {
    if (this.#timer === null) return;
    this.stock.timedBatches!.delete(this);
    if (this.#timer.state === "scheduled") this.#timer._cancel();
    this.#timer = null;
  }

  /** It has left the queue, so the gets behind it are tried. */
  makeWay(): void {
    this.stopTimer();
    this.stock.site.engine.unsettle(this);
  }

  retry(): void {
    this.stock.tryGets(true);
  }
}

const batchOf = (claim: Ticket) => claim.asked as Batch;
const entriesOf = (claim: Ticket) => claim.taken as Entry[];

export const BATCH_GET: Kind<Stock> = defineKind<Stock>({
  call: claimCall("getBatch", "size", "maxWait"),
  role: "get",
  queue: ({ gets }) => gets,
  fits: ({ shelf }, claim) => shelf.entries.size >= batchOf(claim).least,
  take({ shelf }, claim) {
    const entries: Entry[] = claim.taken = [];
    const count = Math.min(batchOf(claim).size, shelf.entries.size);
    while (entries.length < count) entries.push(shelf.takeFirst());
    batchOf(claim).makeWay();
    return entries.map(({ item }) => item);
  },
  canGiveBack: (stock, claim) => stock.hasRoomFor(entriesOf(claim)),
  giveBack(stock, claim) {
    for (const entry of entriesOf(claim).toReversed()) stock.shelf.shelve(entry);
    stock.site.engine.unsettle(stock);
  },
  left: (_, claim) => batchOf(claim).makeWay(),
  // Puts get the room only now, so that the grant can be undone until it is delivered.
  delivering(stock) {
    stock.site.engine.unsettle(stock);
    stock.tryPuts();
  },
  describe: ({ site }, claim) => `a batch of ${batchOf(claim).size} from ${site.quoted}`,
  whyNever({ capacity }, claim) {
    const { size, maxWait } = batchOf(claim);
    if (size <= capacity || maxWait < Infinity) return undefined;
    return `it can never be met, as the capacity is ${capacity}`;
  },
});
