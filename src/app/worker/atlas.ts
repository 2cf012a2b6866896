import type { Diagram, Place, Terminal } from "./protocol.ts";

const TERMINALS: Record<Terminal, string> = {
  arrive: "Arrive",
  leave: "Leave",
  "give up": "Give up",
  evicted: "Evicted",
};
/** Beyond these, a picture is past reading, and its layout would take seconds. */
const [MOST_PLACES, MOST_FLOWS] = [64, 160];
/** There are colours for this many. */
const MOST_KINDS = 6;

/** The places, flows and kinds of process seen so far. A trial run hands its atlas to the real one. */
export class Atlas {
  /** The largest extent of each place. */
  readonly most: Map<string, number> = new Map();
  /** Goes up whenever the chart changes. */
  edition = 0;
  readonly #places = new Map<string, Place>();
  readonly #flows = new Map<string, Set<string>>();
  readonly #kinds: string[] = [];
  #flowCount = 0;
  #hasOtherKinds = false;

  has(id: string): boolean {
    return this.#places.has(id);
  }

  /** False if there is no room for it. */
  add({ id, name, shape }: Place): boolean {
    if (this.has(id)) return true;
    if (this.#places.size >= MOST_PLACES && shape !== "terminal") return false;
    this.#places.set(id, { id, name, shape });
    this.edition++;
    return true;
  }

  leads(from: string, to: string): boolean {
    return this.#flows.get(from)?.has(to) ?? false;
  }

  /** False if the flow is not drawn. */
  connect(from: string, to: string): boolean {
    if (this.leads(from, to)) return true;
    const isKnown = (id: string) => this.has(id) || Object.hasOwn(TERMINALS, id);
    if (from === to || !isKnown(from) || !isKnown(to) || this.#flowCount >= MOST_FLOWS) {
      return false;
    }
    for (const id of [from, to]) {
      this.add({ id, name: TERMINALS[id as Terminal], shape: "terminal" });
    }
    this.#flows.set(from, (this.#flows.get(from) ?? new Set<string>()).add(to));
    this.#flowCount++;
    this.edition++;
    return true;
  }

  /** -1 for a kind that has no colour of its own. */
  kindOf(name: string): number {
    const index = this.#kinds.indexOf(name);
    if (index >= 0 || this.#hasOtherKinds) return index;
    this.edition++;
    this.#hasOtherKinds = this.#kinds.length >= MOST_KINDS;
    return this.#hasOtherKinds ? -1 : this.#kinds.push(name) - 1;
  }

  chart(hidden: number): Diagram {
    return {
      places: [...this.#places.values()],
      flows: [...this.#flows].flatMap(([from, all]) =>
        [...all].map((to): [string, string] => [from, to])
      ),
      kinds: [...this.#kinds, ...this.#hasOtherKinds ? ["others"] : []],
      hidden,
    };
  }
}
