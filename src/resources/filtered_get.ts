import { type ClaimOptions, isAhead } from "./claim.ts";
import type { Transfer } from "./exchange.ts";
import type { OrderedQueue } from "./ordered_queue.ts";
import type { Entry } from "./shelf.ts";
import type { Store } from "./store.ts";
import { Get } from "./store_claims.ts";

/** A get that takes the first item to pass its filter. It stands in no other get's way. */
export class FilteredGet<T> extends Get<T> {
  readonly #filter: (item: T) => boolean;
  /** The last batch of new entries that it has seen. Null until it has seen the whole store. */
  #seen: readonly Entry<T>[] | null = null;

  constructor(store: Store<T>, filter: (item: T) => boolean, options: ClaimOptions) {
    super(store, options);
    this.#filter = filter;
  }

  override _queue(): OrderedQueue<Transfer<unknown>> {
    return this._facility._filteredGets;
  }

  /** Takes the first match among the entries that it has not seen, which are sorted. */
  lookAt(unseen: readonly Entry<T>[]): void {
    if (this.#seen === unseen) return;
    const { _shelf: shelf } = this._facility;
    const filter = this.#filter;
    const isNew = this.#seen === null;
    this.#seen = unseen;
    let match: Entry<T> | null | undefined;
    try {
      match = isNew ? shelf.find(filter) : unseen.find((e) => e.shelved && filter(e.item));
    } catch (error) {
      return this._failWith(error);
    }
    if (!match) return;
    this._queue().remove(this);
    this._entry = shelf.remove(match);
    this._succeed(match.item);
  }

  override _describe(): string {
    return `a matching item from ${this._facility._quoted()}`;
  }
}

/**
 * Tries the unfiltered gets (the first, or `all`) and every filtered get, in one queue order.
 * A filter sees the whole store once, as the `newcomer`, and from then on only what is added.
 */
export function tryFilteredGets<T>(store: Store<T>, all: boolean, newcomer?: FilteredGet<T>): void {
  const { _shelf: shelf, _gets: plain, _filteredGets: filtered } = store;
  const unseen = [...new Set(shelf.unseen)].filter((entry) => entry.shelved)
    .sort((a, b) => shelf.before(a, b) ? -1 : 1);
  shelf.unseen = [];

  let mayGrantPlain = true;
  const tryPlainAheadOf = (get: FilteredGet<T> | null) => {
    for (let head = plain.first; mayGrantPlain && head !== null; head = plain.first) {
      if ((get !== null && isAhead(get, head)) || !head._fits()) return;
      store._try(plain, false);
      mayGrantPlain = all;
    }
  };
  const offer = (get: FilteredGet<T>) => {
    tryPlainAheadOf(get);
    if (get._state === "idle") get.lookAt(unseen);
  };

  // A grant can withdraw any other get, so go on from the last one known to be still waiting.
  let passed: FilteredGet<T> | null = null;
  for (let left = 0; left < unseen.length;) {
    if (!unseen[left].shelved) {
      left++;
      continue;
    }
    if (passed?._state !== "idle") passed = null;
    const get = (passed === null ? filtered.first : filtered.after(passed)) as
      | FilteredGet<T>
      | null;
    if (get === null) break;
    offer(get);
    if (get._state === "idle") passed = get;
  }
  if (newcomer !== undefined) offer(newcomer);
  tryPlainAheadOf(null);
  if (filtered.size === 0) shelf.unseen = null;
}
