import type { ClaimOptions } from "../claim.ts";
import { ClaimEvent, inQueueOrder, newQueue, serve } from "../claim_event.ts";
import { claimMethod, defineKind } from "../claim_kind.ts";
import { Core, type OnStay } from "../core.ts";
import type { Monitor, Role } from "../monitor.ts";
import type { BatchGet } from "./batch.ts";
import { type Filter, type FilteredGet, tryFilteredGets } from "./filtered.ts";
import type { ItemQueue, StoredItem } from "./item_queue.ts";

/** It asks to store an item. */
type Put = ClaimEvent<StoreCore, unknown, StoredItem>;
type Get = ClaimEvent<StoreCore, Filter | null, StoredItem>;

const PUT = defineKind<Put>({
  method: claimMethod("put"),
  role: "put",
  queue: ({ puts }) => puts,
  fits: (store) => store.hasRoom(1),
  take: ({ items }, put) => void (put.taken = items.add(put.ask)),
  canGiveBack: (_, put) => put.taken!.isStored,
  giveBack(store, put) {
    store.items.remove(put.taken!, false);
    store.retryLater();
  },
  delivering: (store) => store.tryGets(false),
  describe: ({ monitor }) => `room in ${monitor.quoted}`,
});

const GET = defineKind<Get>({
  method: claimMethod("get", "filter"),
  role: "get",
  queue: ({ gets }) => gets,
  fits: ({ items }) => items.entries.size > 0,
  take: ({ items }, get) => (get.taken = items.takeFirst()).item,
  canGiveBack: (store, get) => store.hasRoomFor([get.taken!]),
  giveBack(store, get) {
    store.items.insert(get.taken!);
    store.retryLater();
  },
  // While it does not fit, the store is empty, so no get behind it fits either.
  left() {},
  delivering: (store) => store.tryPuts(),
  describe: ({ monitor }) => `an item from ${monitor.quoted}`,
});

/** It takes the first item to pass its filter, and stands in no other get's way. */
const FILTERED_GET = defineKind<FilteredGet>({
  ...GET,
  queue: ({ filteredGets }) => filteredGets,
  describe: ({ monitor }) => `a matching item from ${monitor.quoted}`,
});

/** The inside of a store: its items, and the puts and gets that wait. */
export class StoreCore extends Core {
  readonly puts = newQueue<Put>();
  readonly gets = newQueue<ClaimEvent<StoreCore, BatchGet | null>>();
  readonly filteredGets = newQueue<FilteredGet>();
  /** The batches whose `maxWait` is running. Null until a batch has been asked for. */
  timedBatches: Set<BatchGet> | null = null;

  constructor(monitor: Monitor, public capacity: number, readonly items: ItemQueue) {
    super(monitor);
  }

  get queueLength(): number {
    return this.puts.size + this.gets.size + this.filteredGets.size;
  }

  override get contents(): "items" {
    return "items";
  }

  override takes(role: Role): boolean {
    return role === "put" || role === "get";
  }

  override countWaiting(puts: boolean): number {
    return puts ? this.puts.size : this.gets.size + this.filteredGets.size;
  }

  override inUseAlone(): number {
    return this.items.entries.size;
  }

  override timeItems(onStay: OnStay): void {
    this.items.timeStays(onStay);
  }

  hasRoom(count: number): boolean {
    return this.items.entries.size + count <= this.capacity;
  }

  /** Items can go back into a store that a cut has overfilled, if it was as full with them. */
  hasRoomFor(taken: StoredItem[]): boolean {
    return this.items.entries.size + taken.length <= Math.max(this.capacity, taken[0].takenAmong);
  }

  put(item: unknown, options: ClaimOptions | undefined): Put {
    const put: Put = new ClaimEvent(PUT, this.monitor, item).configure(options);
    if (this.puts.size === 0 && this.hasRoom(1)) return put.grantWith(PUT.take(this, put));
    this.puts.add(put);
    this.tryPuts();
    return this.joined(put);
  }

  get(options: ClaimOptions | undefined): ClaimEvent {
    const get = new ClaimEvent<StoreCore, null, StoredItem>(GET, this.monitor, null).configure(
      options,
    );
    if (this.queueLength > 0 || this.items.entries.size === 0) return this.queueGet(get);
    return get.grantWith(GET.take(this, get));
  }

  getFiltered(passes: Filter["passes"], options: ClaimOptions): ClaimEvent {
    const filter: Filter = { passes, seen: null };
    const get = new ClaimEvent(FILTERED_GET, this.monitor, filter).configure(options);
    this.filteredGets.add(get);
    tryFilteredGets(this, false, get);
    return this.joined(get);
  }

  queueGet(get: ClaimEvent<StoreCore, BatchGet | null>): ClaimEvent {
    this.gets.add(get);
    this.tryGets(false);
    return this.joined(get);
  }

  /** The try that follows a put's arrival, or a get's delivery. */
  tryPuts(): void {
    if (this.timedBatches !== null) this.#forgetWaits();
    if (this.puts.size > 0) serve(this.puts, false);
  }

  /** The try that follows a get's arrival, or a put's delivery. */
  tryGets(all: boolean): void {
    if (this.items.unseen !== null) tryFilteredGets(this, all);
    else if (this.gets.size > 0) serve(this.gets, all);
    if (this.timedBatches === null || this.items.entries.size === 0) return;
    this.gets.first?.ask?.startTimer();
  }

  retry(): void {
    this.tryGets(true);
    if (this.timedBatches !== null) this.#forgetWaits();
    serve(this.puts, true);
  }

  waiting(): ClaimEvent[] {
    const gets = [...this.gets.toArray(), ...this.filteredGets.toArray()];
    return [...this.puts.toArray(), ...inQueueOrder<ClaimEvent>(gets)];
  }

  /** A batch's wait begins anew once others have taken every item for good. */
  #forgetWaits(): void {
    if (this.items.entries.size > 0) return;
    for (const batch of this.timedBatches!) batch.stopTimer();
  }
}
