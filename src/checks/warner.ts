import { libraryUrl } from "./library.ts";
import { placesIn } from "./stack.ts";

/** A mistake that a run survives, but that may make its figures wrong. */
export interface Mistake {
  kind: "option" | "stream" | "promise";
  /** With the cure, it tells one mistake from another, so it holds no time or count. */
  what: string;
  cure: string;
}

/** A model can make endless different mistakes, as with a name for each customer. */
const MOST_MISTAKES = 50;

/** Tells of each mistake once. */
export class Warner {
  #told: Set<string> | null = null;

  constructor(public listener: (mistake: Mistake) => void = printWith()) {}

  warn(kind: Mistake["kind"], what: string, cure: string): void {
    const told = this.#told ??= new Set();
    if (told.size > MOST_MISTAKES || told.has(what + cure)) return;
    if (told.add(what + cure).size > MOST_MISTAKES) {
      [what, cure] = [`there are more mistakes than these ${MOST_MISTAKES}`, "mend them first"];
    }
    this.listener({ kind, what, cure });
  }
}

/** A listener that prints each mistake with the line of the model that made it. */
export function printWith(
  print: (message: string) => void = (message) => console.warn(message),
): (mistake: Mistake) => void {
  return ({ what, cure }) => print(`Tickless: ${what} at ${sourceLine(new Error())}; ${cure}`);
}

/** The first place in the stack that is outside this library. */
export function sourceLine(site: Error): string {
  const library = libraryUrl();
  const places = placesIn(site);
  return places.find((place) => !(library && place.startsWith(library))) ?? places.at(-1) ??
    "an unknown line";
}
