import type { Process } from "../../kernel/process.ts";
import type { Facility } from "../../resources/facility.ts";
import type { Terminal } from "./protocol.ts";
import type { Activity } from "./stations.ts";
import type { ClaimVisit } from "./visits.ts";

/**
 * Where a piece of work is. A process shares it with the processes and callbacks that it starts
 * there, and the work leaves the model only if all of them end and none has taken it further.
 */
export class Track {
  /** How many of them have yet to end. */
  open = 1;
  wentOn = false;
  /** Whether its leaving could be only a guess. */
  isInDoubt = false;
  hasShownExit = false;

  constructor(readonly at: readonly string[], readonly exit: Terminal | null = "leave") {}

  get stations(): string[] {
    return this.at.filter((id) => id !== "arrive");
  }
}

/** A process, or one run of a callback. */
export class Token {
  /** The stores that what it carries came from. */
  sources: readonly string[] = [];
  /** The belt whose first item it has been shown, and has yet to take off. */
  peeked: string | undefined;
  /** Its claims that wait or hold, and those that have yet to be drawn. */
  readonly visits: Set<ClaimVisit> = new Set();
  readonly asked: ClaimVisit[] = [];
  hasClaimed = false;
  /** Since its last step: whether it has put something, or started a process. */
  hasPut = false;
  hasSpawned = false;
  spawnedAt = Infinity;
  /** Whether its time away from stations may be mere waiting for work, or for the next fault. */
  isOnCall = false;
  /** Where the work was of whoever last woke it by an event, and so may have handed it over. */
  fedFrom: readonly string[] | undefined;
  /** Whether it starts arrivals, though it was started late itself. */
  isDriver = false;
  /** Whether it runs beside the work, as a timer does, and is not the work itself. */
  isAside = false;
  /** Whether a process that it waits for has given it its place already. */
  hasJoined = false;
  /** Where it asked in vain for an item, and when. */
  missed: { id: string; time: number } | undefined;
  parent: Token | undefined;
  /** The facilities whose state it has changed since it last waited. */
  readonly touched: Facility[] = [];
  /** Where it works on what it carries: a state of its own, or else a box. */
  post: string | undefined;
  /** How many more of its waits count as work on what it carries. */
  workLeft = 0;
  /** Whether it waited for an item. After a try, or a draw on a level, it may only be sleeping. */
  hasItem = false;
  /** Where it last put something. */
  putTo: string | undefined;
  activity: Activity | null = null;
  activeSince = 0;

  /** A resident starts with the model, and so is part of it. */
  constructor(
    readonly id: number,
    readonly kind: string,
    readonly isResident: boolean,
    public track: Track,
    readonly process?: Process,
  ) {}

  /** Whether it serves one piece of work after another, and is none itself. */
  get isWorker(): boolean {
    return this.isResident || this.sources.length > 0 || this.process === undefined;
  }

  /** Where the work begins that it puts or starts now. */
  get origin(): Track {
    const isSource = this.isResident && this.track.at.length === 0 && this.sources.length === 0;
    return isSource && !this.fedFrom && !this.isOnCall ? new Track(["arrive"]) : this.track;
  }

  /** It has come to these places. */
  goTo(at: readonly string[], exit: Terminal | null = "leave"): void {
    this.track.wentOn = true;
    this.track = new Track(at, exit);
    this.hasPut = this.hasSpawned = false;
  }

  /** A callback that goes on with its work. */
  fork(track: Track = this.origin, sources: readonly string[] = this.sources): Token {
    return Object.assign(new Token(this.id, this.kind, false, track), { sources });
  }
}
