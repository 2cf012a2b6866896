// The rules by which work goes from place to place. A process goes from each station that it asks
// for to the next. An item goes from where it was got, through what its process uses, to where it is put.
import type { Atlas } from "./atlas.ts";
import type { Dot, Frame } from "./protocol.ts";
import { type Token, Track } from "./token.ts";

/** More in one frame could not be told apart. */
const MOST_MOVES = 300;

export class Traffic {
  count = 0;
  #recent: Frame["moves"] = [];

  constructor(readonly atlas: Atlas) {}

  take(): Frame["moves"] {
    return this.#recent.splice(0);
  }

  dotOf(token: Token | undefined): Dot {
    if (token === undefined || this.atlas.hides(token.kind)) return [0, -1];
    return [token.id, this.atlas.kindOf(token.kind)];
  }

  draw(token: Token, from: readonly string[], to: string, isGuess = false): boolean {
    if (this.atlas.hides(token.kind)) return false;
    const drawn = from.filter((start) => this.atlas.connect(start, to, isGuess));
    this.count += drawn.length;
    for (const start of drawn) {
      if (this.#recent.length < MOST_MOVES) this.#recent.push([start, to, this.dotOf(token)]);
    }
    return drawn.length > 0;
  }

  /** It goes to all of these at once. */
  step(token: Token, to: readonly string[]): void {
    if (to.length === 0) return;
    // A worker who has passed its work on comes with nothing. One that puts as soon as it has got
    // may have returned a card, and kept the work.
    const isFresh = token.track.at.some((id) => token.sources.includes(id));
    const isDone = token.isWorker &&
      (token.hasPut && !isFresh || token.hasSpawned && token.sources.length === 0);
    if (isDone) this.drop(token);
    for (const id of to) this.draw(token, token.track.at, id);
    token.goTo(to);
  }

  put(token: Token, id: string, time: number): void {
    const { origin, track, post } = token;
    const isMaker = track.at.length === 0 && post !== undefined;
    // What is put at time 0 was there from the start.
    this.draw(token, isMaker ? [post] : time > 0 ? origin.at : track.stations, id);
    track.wentOn = token.hasPut = true;
    token.putTo = id;
  }

  /** One who comes back for more has done with the last, unless it gathers several. */
  ask(token: Token, id: string): void {
    if (token.peeked === id) return;
    if (!token.sources.includes(id) && !(token.isWorker && token.hasPut)) return;
    this.drop(token);
    token.sources = [];
  }

  /** `held` are the stations that it has a unit of. */
  get(token: Token, id: string, held: readonly string[]): void {
    if (token.peeked === id) return void (token.peeked = undefined);
    const { track: { stations }, post } = token;
    const here = stations.filter((place) => held.includes(place) || place === post);
    const users = here.length > 0 ? here : held.slice(-1);
    for (const user of users) this.draw(token, [id], user);
    if (!token.sources.includes(id)) token.sources = [...token.sources, id];
    // One who takes back what it has just put has been there with it, as a rider of a belt has.
    const others = token.hasPut && token.putTo === id ? [] : stations;
    token.goTo(users.length > 0 ? users : [...new Set([...others, id])]);
    token.workLeft = Infinity;
  }

  /** An event that another triggered has woken it. `from` is where that one's work was. */
  wake(token: Token, from: Track): void {
    token.fedFrom = from.stations;
    if (token.isWorker || !token.hasPut || token.visits.size > 0) return;
    // It has sent a message, and this is the reply.
    from.wentOn = true;
    token.goTo(from.stations);
  }

  giveUp(token: Token, id: string): void {
    this.draw(token, [id], "give up");
    token.goTo([id], null);
  }

  /** It lets go of its work, and what became of that is not known. */
  drop(token: Token): void {
    this.close(token, true);
    token.track = new Track([]);
    token.hasPut = token.hasSpawned = false;
  }

  /** It has done with its track. While others may yet take that further, the exit is a guess. */
  close(token: Token, isGuess = false): void {
    const { track, track: { exit } } = token;
    track.open--;
    track.isInDoubt ||= isGuess;
    if (track.wentOn || exit === null || track.hasShownExit) return;
    track.hasShownExit = this.draw(token, track.stations, exit, track.isInDoubt || track.open > 0);
  }
}
