import { isAhead, serve, type Ticket } from "../ticket.ts";
import type { Entry } from "./shelf.ts";
import type { Stock } from "./stock.ts";

/** What a filtered get asks for. */
export interface Filter {
  passes: (item: unknown) => boolean;
  /** The last batch of new entries that it has seen. Null until it has seen the whole store. */
  seen: readonly Entry[] | null;
}

/**
 * Tries the unfiltered gets (the first, or `all`) and every filtered get, in one queue order.
 * A filter sees the whole store once, as the `newcomer`, and from then on only what is added.
 */
export function tryFilteredGets(stock: Stock, all: boolean, newcomer?: Ticket): void {
  const { shelf, gets: plain, filteredGets: filtered } = stock;
  let unseen = shelf.unseen ?? [];
  if (unseen.length > 1) {
    unseen = [...new Set(unseen)].filter((entry) => entry.shelved)
      .sort((a, b) => shelf.before(a, b) ? -1 : 1);
  }
  shelf.unseen = [];

  let mayGrantPlain = true;
  const tryPlainAheadOf = (get: Ticket | null) => {
    for (let head = plain.first; mayGrantPlain && head !== null; head = plain.first) {
      if ((get !== null && isAhead(get, head)) || !head.fits()) return;
      serve(plain, false);
      mayGrantPlain = all;
    }
  };
  const offer = (get: Ticket) => {
    tryPlainAheadOf(get);
    if (get.isWaiting) takeFirstMatch(stock, get, unseen);
  };

  // A grant can withdraw any other get, so go on from the last one known to be still waiting.
  let passed: Ticket | null = null;
  for (let left = 0; left < unseen.length;) {
    if (!unseen[left].shelved) {
      left++;
      continue;
    }
    if (passed?.isWaiting === false) passed = null;
    if (passed !== null) filtered.inOrder();
    const get = (passed === null ? filtered.first : passed.behind) as Ticket | null;
    if (get === null) break;
    offer(get);
    if (get.isWaiting) passed = get;
  }
  if (newcomer !== undefined) offer(newcomer);
  tryPlainAheadOf(null);
  if (filtered.size === 0) shelf.unseen = null;
}

/** Looks among the entries that the get has not seen, which are sorted. */
function takeFirstMatch({ shelf, filteredGets }: Stock, get: Ticket, unseen: Entry[]): void {
  const filter = get.asked as Filter;
  const { passes, seen } = filter;
  if (seen === unseen) return;
  filter.seen = unseen;
  let match: Entry | null | undefined;
  try {
    match = seen === null ? shelf.find(passes) : unseen.find((e) => e.shelved && passes(e.item));
  } catch (error) {
    return get.failWith(error);
  }
  if (!match) return;
  filteredGets.remove(get);
  get.taken = shelf.remove(match);
  get.grantWith(match.item);
}
