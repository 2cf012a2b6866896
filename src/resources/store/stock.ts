import type { ClaimOptions } from "../claim.ts";
import { claimCall, defineKind, type Kind } from "../kind.ts";
import type { Keeper, Site } from "../site.ts";
import { isAhead, newQueue, type Queue, serve, Ticket } from "../ticket.ts";
import { Batch } from "./batch.ts";
import { type Filter, tryFilteredGets } from "./filtered.ts";
import type { Entry, Shelf } from "./shelf.ts";

// The `taken` of a put or a get is the entry of its item.

const PUT: Kind<Stock> = defineKind<Stock>({
  call: claimCall("put"),
  role: "put",
  queue: ({ puts }) => puts,
  fits: (stock) => stock.hasRoom(1),
  take: ({ shelf }, put) => void (put.taken = shelf.add(put.asked)),
  canGiveBack: (_, put) => (put.taken as Entry).shelved,
  giveBack(stock, put) {
    stock.shelf.remove(put.taken as Entry);
    stock.site.engine.unsettle(stock);
  },
  delivering: (stock) => stock.tryGets(false),
  describe: ({ site }) => `room in ${site.quoted}`,
});

const GET: Kind<Stock> = defineKind<Stock>({
  call: claimCall("get", "filter"),
  role: "get",
  queue: ({ gets }) => gets,
  fits: ({ shelf }) => shelf.entries.size > 0,
  take: ({ shelf }, get) => (get.taken = shelf.takeFirst()).item,
  canGiveBack: (stock, get) => stock.hasRoomFor([get.taken as Entry]),
  giveBack(stock, get) {
    stock.shelf.shelve(get.taken as Entry);
    stock.site.engine.unsettle(stock);
  },
  // While it does not fit, the store is empty, so no get behind it fits either.
  left() {},
  delivering: (stock) => stock.tryPuts(),
  describe: ({ site }) => `an item from ${site.quoted}`,
});

/** It takes the first item to pass its filter, and stands in no other get's way. */
const FILTERED_GET: Kind<Stock> = defineKind<Stock>({
  ...GET,
  queue: ({ filteredGets }) => filteredGets,
  describe: ({ site }) => `a matching item from ${site.quoted}`,
});

/** The inside of a store: its items, and the puts and gets that wait. */
export class Stock implements Keeper {
  readonly puts: Queue = newQueue();
  readonly gets: Queue = newQueue();
  readonly filteredGets: Queue = newQueue();
  /** The batches whose `maxWait` is running. Null until a batch has been asked for. */
  timedBatches: Set<Batch> | null = null;

  constructor(readonly site: Site, public capacity: number, readonly shelf: Shelf) {
    site.keep(this);
  }

  get queueLength(): number {
    return this.puts.size + this.gets.size + this.filteredGets.size;
  }

  get putsWaiting(): number {
    return this.puts.size;
  }

  hasRoom(count: number): boolean {
    return this.shelf.entries.size + count <= this.capacity;
  }

  /** Items can go back into a store that a cut has overfilled, if it was as full with them. */
  hasRoomFor(taken: Entry[]): boolean {
    return this.shelf.entries.size + taken.length <= Math.max(this.capacity, taken[0].takenAmong);
  }

  put(item: unknown, options: ClaimOptions | undefined): Ticket<void> {
    const put = new Ticket<void>(PUT, this.site, item).configure(options);
    if (this.puts.size === 0 && this.hasRoom(1)) return put.grantWith(PUT.take(this, put));
    this.puts.add(put);
    this.tryPuts();
    return this.site.joined(put);
  }

  get(options: ClaimOptions | undefined): Ticket {
    const get = new Ticket(GET, this.site, null).configure(options);
    if (this.queueLength > 0 || this.shelf.entries.size === 0) return this.queueGet(get);
    return get.grantWith(GET.take(this, get));
  }

  getFiltered(passes: Filter["passes"], options: ClaimOptions): Ticket {
    const filter: Filter = { passes, seen: null };
    const get = new Ticket(FILTERED_GET, this.site, filter).configure(options);
    this.filteredGets.add(get);
    tryFilteredGets(this, false, get);
    return this.site.joined(get);
  }

  queueGet(get: Ticket): Ticket {
    this.gets.add(get);
    this.tryGets(false);
    return this.site.joined(get);
  }

  /** The try that follows a put's arrival, or a get's delivery. */
  tryPuts(): void {
    if (this.timedBatches !== null) this.#forgetWaits();
    if (this.puts.size > 0) serve(this.puts, false);
  }

  /** The try that follows a get's arrival, or a put's delivery. */
  tryGets(all: boolean): void {
    if (this.shelf.unseen !== null) tryFilteredGets(this, all);
    else if (this.gets.size > 0) serve(this.gets, all);
    if (this.timedBatches === null || this.shelf.entries.size === 0) return;
    const batch = this.gets.first?.asked;
    if (batch instanceof Batch) batch.startTimer();
  }

  retry(): void {
    this.tryGets(true);
    if (this.timedBatches !== null) this.#forgetWaits();
    serve(this.puts, true);
  }

  waiting(): Ticket[] {
    const gets = [...this.gets.toArray(), ...this.filteredGets.toArray()];
    return [...this.puts.toArray(), ...gets.sort((a, b) => isAhead(a, b) ? -1 : 1)];
  }

  /** A batch's wait begins anew once others have taken every item for good. */
  #forgetWaits(): void {
    if (this.shelf.entries.size > 0) return;
    for (const batch of this.timedBatches!) batch.stopTimer();
  }
}
