// The dots on the lines between places. Each shows a move that was just made.
import type { Dot } from "../worker/protocol.ts";
import { between, type Position } from "./geometry.ts";

/** How long a dot takes over a line, in milliseconds. */
export const JOURNEY = 250;

/**
 * Dots that followed each other on a line would pass for a queue. So a line has one at most, and
 * none while moves come faster than a dot can fly.
 */
export class Flights {
  readonly #flights = new Map<string, { route: Position[]; dot: Dot; start: number }>();
  readonly #usedAt = new Map<string, number>();

  clear(): void {
    this.#flights.clear();
  }

  add(line: string, route: Position[], dot: Dot, now: number): void {
    const isClear = now - (this.#usedAt.get(line) ?? -Infinity) >= JOURNEY;
    this.#usedAt.set(line, now);
    // One that has moved on is no longer on its way to the last place.
    for (const [key, { dot: [id], start }] of this.#flights) {
      if (id === dot[0] && start < now) this.#flights.delete(key);
    }
    if (isClear) this.#flights.set(line, { route, dot, start: now });
  }

  at(now: number): [Dot, Position][] {
    for (const [line, { start }] of this.#flights) {
      if (now - start >= JOURNEY) this.#flights.delete(line);
    }
    return [...this.#flights.values()].map(({ route, dot, start }) => {
      const along = (route.length - 1) * (now - start) / JOURNEY;
      return [dot, between(route[Math.floor(along)], route[Math.ceil(along)], along % 1)];
    });
  }
}
