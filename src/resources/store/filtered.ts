import { type ClaimEvent, isAhead, serve } from "../claim_event.ts";
import type { StoredItem } from "./item_queue.ts";
import type { StoreCore } from "./store_core.ts";

/** What a filtered get asks for. */
export interface Filter {
  passes: (item: unknown) => boolean;
  /** The last batch of new entries that it has seen. Null until it has seen the whole store. */
  seen: readonly StoredItem[] | null;
}

export type FilteredGet = ClaimEvent<StoreCore, Filter, StoredItem>;

/**
 * Tries the unfiltered gets (the first, or `all`) and every filtered get, in one queue order.
 * A filter sees the whole store once, as the `newcomer`, and from then on only what is added.
 */
export function tryFilteredGets(store: StoreCore, all: boolean, newcomer?: FilteredGet): void {
  const { items, gets: plain, filteredGets: filtered } = store;
  let unseen = items.unseen ?? [];
  if (unseen.length > 1) {
    unseen = [...new Set(unseen)].filter((entry) => entry.isStored)
      .sort((a, b) => items.before(a, b) ? -1 : 1);
  }
  items.unseen = [];

  let mayGrantPlain = true;
  const tryPlainAheadOf = (get: FilteredGet | null) => {
    for (let head = plain.first; mayGrantPlain && head !== null; head = plain.first) {
      if ((get !== null && isAhead(get, head)) || !head.fits()) return;
      serve(plain, false);
      mayGrantPlain = all;
    }
  };
  const offer = (get: FilteredGet) => {
    tryPlainAheadOf(get);
    if (get.isWaiting) takeFirstMatch(store, get, unseen);
  };

  // A grant can withdraw any other get, so go on from the last one known to be still waiting.
  let passed: FilteredGet | null = null;
  for (let left = 0; left < unseen.length;) {
    if (!unseen[left].isStored) {
      left++;
      continue;
    }
    if (passed?.isWaiting === false) passed = null;
    if (passed !== null) filtered.inOrder();
    const get = (passed === null ? filtered.first : passed.behind) as FilteredGet | null;
    if (get === null) break;
    offer(get);
    if (get.isWaiting) passed = get;
  }
  if (newcomer !== undefined) offer(newcomer);
  tryPlainAheadOf(null);
  if (filtered.size === 0) items.unseen = null;
}

/** Looks among the entries that the get has not seen, which are sorted. */
function takeFirstMatch(
  { items, filteredGets }: StoreCore,
  get: FilteredGet,
  unseen: StoredItem[],
): void {
  const filter = get.ask;
  const { passes, seen } = filter;
  if (seen === unseen) return;
  filter.seen = unseen;
  let match: StoredItem | null | undefined;
  try {
    match = seen === null ? items.find(passes) : unseen.find((e) => e.isStored && passes(e.item));
  } catch (error) {
    return get.failWith(error);
  }
  if (!match) return;
  filteredGets.remove(get);
  get.taken = items.remove(match);
  get.grantWith(match.item);
}
