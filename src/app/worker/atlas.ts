import type { Outline } from "../../experiment/model/model.ts";
import type { PictureOptions } from "../../experiment/model/picture.ts";
import { type Diagram, isLoss, type Place, stemOf, type Terminal } from "./protocol.ts";

const TERMINALS: Record<Terminal, string> = {
  arrive: "Arrive",
  leave: "Leave",
  "give up": "Give up",
  evicted: "Evicted",
};
/** Beyond these, a frame would take too long to read and to send. */
const [MOST_PLACES, MOST_FLOWS, MOST_SPOTS] = [160, 4000, 200];
/** There are colours for this many. */
const MOST_KINDS = 6;

/** The places, flows and kinds of process seen so far. A trial run hands its atlas to the real one. */
export class Atlas {
  /** The largest extent of each place. */
  readonly most: Map<string, number> = new Map();
  /** The kinds of process that have been started after time 0. */
  readonly arriving: Set<string> = new Set();
  /** The names in `picture.hide` that something has had. */
  readonly hiddenNames: Set<string> = new Set();
  /** Goes up whenever the chart changes. */
  edition = 0;
  readonly picture: PictureOptions;
  readonly #labels: Map<string, string | undefined>;
  readonly #hide: ReadonlySet<string>;
  readonly #places = new Map<string, Place>();
  readonly #dismissed = new Set<string>();
  readonly #forbidden = new Set<string>();
  /** From, to, and whether it is only a guess. */
  readonly #flows = new Map<string, Map<string, boolean>>();
  readonly #kinds: string[] = [];
  readonly #spots = new Set<string>();
  #flowCount = 0;
  #hasOtherKinds = false;

  constructor({ picture = {}, metrics = {} }: Pick<Outline, "picture" | "metrics">) {
    this.picture = picture;
    this.#hide = new Set(picture.hide);
    this.#labels = new Map(Object.entries(metrics).map(([name, { label }]) => [name, label]));
  }

  /** What the model calls a facility for its readers. */
  labelOf(name: string): string {
    return this.#labels.get(name) ?? name;
  }

  hides(name: string): boolean {
    if (this.#hide.size === 0) return false;
    const match = [name, stemOf(name)].find((each) => this.#hide.has(each));
    return match !== undefined && Boolean(this.hiddenNames.add(match));
  }

  has(id: string): boolean {
    return this.#places.has(id);
  }

  /** False if there is no room for it, or it has been dismissed. */
  add({ id, name, shape }: Place): boolean {
    if (this.has(id)) return true;
    if (this.#places.size >= MOST_PLACES || this.isDismissed(id)) return false;
    this.#places.set(id, { id, name, shape });
    this.edition++;
    return true;
  }

  /** A box that several workers share is called by what their names have in common. */
  share(id: string, name: string): void {
    const place = this.#places.get(id);
    if (place === undefined || place.name === name || place.name === stemOf(name)) return;
    if (stemOf(place.name) !== stemOf(name)) return;
    place.name = stemOf(name);
    this.edition++;
  }

  /** Takes a place out for good, with its flows. */
  dismiss(id: string): void {
    this.#dismissed.add(id);
    this.#places.delete(id);
    this.#flows.delete(id);
    for (const ends of this.#flows.values()) ends.delete(id);
    this.edition++;
  }

  /** Takes a flow out for good. */
  forbid(from: string, to: string): void {
    this.#forbidden.add(`${from}\n${to}`);
    if (this.#flows.get(from)?.delete(to)) this.edition++;
  }

  isDismissed(id: string): boolean {
    return this.#dismissed.has(id);
  }

  /** False if this move is not drawn. A guess is, while nothing is known to go on from there. */
  connect(from: string, to: string, isGuess = false): boolean {
    const wasGuess = this.#flows.get(from)?.get(to);
    if (wasGuess === undefined || (wasGuess && !isGuess)) {
      if (this.#forbidden.has(`${from}\n${to}`)) return false;
      const isKnown = (id: string) => this.has(id) || Object.hasOwn(TERMINALS, id);
      if (from === to || !isKnown(from) || !isKnown(to) || this.#flowCount >= MOST_FLOWS) {
        return false;
      }
      this.#flows.set(from, (this.#flows.get(from) ?? new Map<string, boolean>()).set(to, isGuess));
      this.#flowCount++;
      this.edition++;
    }
    return !isGuess || this.#isDeadEnd(from);
  }

  /** -1 for a kind that has no colour of its own. */
  kindOf(name: string): number {
    const index = this.#kinds.indexOf(name);
    if (index >= 0 || this.#hasOtherKinds) return index;
    this.edition++;
    this.#hasOtherKinds = this.#kinds.length >= MOST_KINDS;
    return this.#hasOtherKinds ? -1 : this.#kinds.push(name) - 1;
  }

  /** A vehicle has been at a place of this name. */
  noteSpot(name: string): void {
    if (this.#spots.has(name) || this.#spots.size >= MOST_SPOTS) return;
    this.#spots.add(name);
    this.edition++;
  }

  chart(hidden: number): Diagram {
    const flows = [...this.#flows].flatMap(([from, ends]) =>
      [...ends].filter(([, isGuess]) => !isGuess || this.#isDeadEnd(from))
        .map(([to]): [string, string] => [from, to])
    );
    const linked = new Set(flows.flat());
    const terminals = Object.entries(TERMINALS).filter(([id]) => linked.has(id))
      .map(([id, name]): Place => ({ id, name, shape: "terminal" }));
    return {
      places: [...[...this.#places.values()].map((place) => ({ ...place })), ...terminals],
      flows,
      kinds: [...this.#kinds, ...this.#hasOtherKinds ? ["others"] : []],
      spots: [...this.#spots],
      hidden,
    };
  }

  #isDeadEnd(id: string): boolean {
    for (const to of this.#flows.get(id)!.keys()) if (to !== "leave" && !isLoss(to)) return false;
    return true;
  }
}
