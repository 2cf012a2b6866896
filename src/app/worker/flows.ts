// Follows each piece of work through a run: from a process to those that it starts, through
// callbacks, and back to a process that waits for it. Where the records cannot tell, it draws less.
import type { Engine } from "../../kernel/engine.ts";
import type { Event } from "../../kernel/event.ts";
import type { TraceRecord } from "../../kernel/observer.ts";
import { Process } from "../../kernel/process.ts";
import { Timeout } from "../../kernel/timeout.ts";
import type { Facility } from "../../resources/facility.ts";
import { isClaim } from "../../resources/monitor.ts";
import { isStorage } from "../../stats/watch.ts";
import { Activities } from "./activities.ts";
import type { Atlas } from "./atlas.ts";
import { type CauseListener, followCauses, hasCallback, leavesOf } from "./causes.ts";
import type { Courses } from "./courses.ts";
import { Floor } from "./floor.ts";
import { Traffic } from "./traffic.ts";
import { type Dot, stemOf } from "./protocol.ts";
import type { FacilityStation } from "./stations.ts";
import { Token, Track } from "./token.ts";
import { Visits } from "./visits.ts";

/** Who scheduled an event, and where their work was then. */
interface Cause {
  by: Token;
  track: Track;
  sources: readonly string[];
  /** Whether the track is kept open for its callbacks. */
  isCounted?: boolean;
}

/** A process's own state is looked for among the first so many that it changes between two waits. */
const MOST_TOUCHED = 8;

export class Flows implements CauseListener {
  readonly floor: Floor;
  readonly traffic: Traffic;
  /** How many records there have been, and when the latest event was. */
  records = 0;
  latest = 0;
  readonly #visits: Visits;
  readonly #activities: Activities;
  readonly #tokens = new WeakMap<Process, Token>();
  readonly #causes = new WeakMap<Event, Cause>();
  #engine!: Engine;
  #count = 0;
  // Of the step under way.
  #event: Event | null = null;
  #hasCallback = false;
  #callback: Token | undefined;
  #beforeTry: Track | undefined;
  readonly #scheduled: Event[] = [];
  readonly #ended: Token[] = [];

  constructor(readonly atlas: Atlas, courses: Courses, showsResidents = false) {
    this.floor = new Floor(atlas, courses, (station) => this.#followTries(station));
    this.traffic = new Traffic(atlas);
    this.#visits = new Visits(this.floor, this.traffic);
    this.#activities = new Activities(this.floor, this.traffic, showsResidents);
  }

  /** Call it before the model is set up, and `endStep()` before anything is read. */
  follow(engine: Engine): void {
    this.#engine = engine;
    this.#callback = new Token(0, "", true, new Track([]));
    followCauses(engine, this);
    engine.onFacility = (made) => {
      const facility = made as Facility;
      this.floor.noteMade(facility);
      facility._monitor.listen((change, claim) => {
        if (change === "deliver") this.#visits.deliver(claim!, facility);
        if (change !== "state" || engine.current.active === null) return;
        const { touched } = this.#actor;
        if (touched.length < MOST_TOUCHED) touched.push(facility);
      });
    };
  }

  readonly observer = (record: TraceRecord): void => {
    this.records++;
    if ("claim" in record) {
      return this.#visits.note(record, () => this.#claimant(record.claim, record.process));
    }
    const token = this.#tokens.get(record.process)!;
    this.#activities.end(token, record.time);
    if (record.type === "start") this.#start(token);
    else if (record.type === "wait") this.#wait(token, record.event, record.time);
    else if (record.type === "end") this.#ended.push(token);
    else if (record.type === "interrupt" && record.interrupt.by) {
      const sender = this.#tokens.get(record.interrupt.by)!;
      if (!sender.hasClaimed) this.#activities.dismiss(sender, []);
    }
  };

  readonly dotOf = (process: Process | undefined): Dot =>
    this.traffic.dotOf(process && this.#tokens.get(process));

  spawned(process: Process): void {
    const [parent, kind, { now }] = [this.#actor, stemOf(process.name), this.#engine];
    this.#visits.settle(parent);
    // One that only sleeps and starts others, or the next of its own kind, is how work arrives.
    if (!parent.hasClaimed && (parent.spawnedAt < now || kind === parent.kind)) {
      this.#activities.dismiss(parent, ["arrive"]);
      parent.isDriver = parent.spawnedAt < now || kind !== "";
    }
    const { origin } = parent;
    // One that shares its name with later arrivals is no resident: it arrived at time 0.
    if (now > 0 && kind) this.atlas.arriving.add(kind);
    const isResident = now === 0 && origin.stations.length === 0 && !this.atlas.arriving.has(kind);
    const hasCome = !isResident && (now > 0 || parent.process !== undefined);
    const track = hasCome ? origin : new Track([]);
    if (hasCome) origin.open++;
    const token = new Token(++this.#count, kind, isResident, track, process);
    this.#tokens.set(process, Object.assign(token, { parent }));
    [parent.hasSpawned, parent.spawnedAt] = [true, now];
  }

  scheduled(event: Event): void {
    if (isClaim(event) || event._combination || this.#causes.has(event)) return;
    const by = event instanceof Process ? this.#tokens.get(event)! : this.#actor;
    this.#causes.set(event, { by, track: by.origin, sources: by.sources });
    this.#scheduled.push(event);
    // A callback that takes an item and sets two timers has the item in the first.
    if (by !== this.#callback || !this.#beforeTry || !(event instanceof Timeout)) return;
    this.#ended.push(by.fork());
    [by.track, by.sources, this.#beforeTry] = [this.#beforeTry, [], undefined];
  }

  beginStep(event: Event | null): void {
    this.#event = event;
    if (event !== null) this.latest = this.#engine.now;
    this.#hasCallback = event !== null && hasCallback(event);
  }

  endStep(): void {
    const { now } = this.#engine;
    this.floor.showMade();
    this.#visits.endStep();
    for (const event of this.#scheduled.splice(0)) {
      const cause = this.#causes.get(event)!;
      if ((cause.isCounted = hasCallback(event))) cause.track.open++;
    }
    for (const token of this.#ended.splice(0)) this.#end(token, now);
    if (this.#hasCallback) this.traffic.close(this.#actor);
    [this.#event, this.#hasCallback] = [null, false];
    this.#callback = this.#beforeTry = undefined;
    if (this.#engine.peek(true) > now) this.floor.survey(now);
  }

  /** Whose code is running. */
  get #actor(): Token {
    const { active } = this.#engine.current;
    if (active === null) return this.#callback ??= this.#callbackOf(this.#event);
    const token = this.#tokens.get(active)!;
    this.#activities.end(token, this.#engine.now);
    const cause = this.#event?._context && this.#causes.get(this.#event);
    const isSignal = cause && !(this.#event instanceof Timeout || this.#event instanceof Process);
    if (isSignal && cause.by !== token && cause.track.stations.length > 0) {
      this.traffic.wake(token, cause.track);
    }
    return token;
  }

  #callbackOf(event: Event | null): Token {
    const leaves = event === null ? [] : leavesOf(event);
    const claimant = leaves.map((leaf) => this.#visits.tokenOf(leaf)).find(Boolean);
    const cause = leaves.map((leaf) => this.#causes.get(leaf)).find(Boolean);
    const token = claimant?.fork() ?? cause?.by.fork(cause.track, cause.sources);
    if (token === undefined) return new Token(++this.#count, "", false, new Track([]));
    // A claim that no process made has nobody else to end its track.
    const takesOver = claimant ? claimant.process === undefined : cause!.isCounted;
    if (this.#hasCallback && !takesOver) token.track.open++;
    return token;
  }

  /** What a callback goes on to do, such as to plan the next arrival, does not follow its claims. */
  #claimant(claim: Event, process: Process | undefined): Token {
    const actor = process && process !== this.#engine.current.active
      ? this.#tokens.get(process)!
      : this.#actor;
    const role = isClaim(claim) && claim.role;
    if (role === "outage" && actor.sources.length === 0) {
      actor.isOnCall = true;
      this.#activities.dismiss(actor, []);
    }
    if (role === "get" && actor.isOnCall) this.#activities.dismiss(actor, []);
    if (process || role === "put") return actor;
    const { kind, origin, sources, hasPut } = actor;
    const track = this.#engine.now > 0 || origin.stations.length > 0 ? origin : new Track([]);
    return Object.assign(new Token(++this.#count, kind, false, track), {
      sources,
      hasPut: hasPut && origin.stations.length > 0,
    });
  }

  #start(token: Token): void {
    const { parent } = token;
    if (!parent?.process?.isAlive || parent.isWorker || parent.isDriver) return;
    token.isAside = parent.isAside || parent.visits.size > 0 || !awaits(parent, token);
  }

  #wait(token: Token, event: Event, time: number): void {
    const events = leavesOf(event);
    this.floor.showMade();
    this.#visits.settle(this.#actor, event);
    this.#visits.pass(event);
    token.hasJoined = false;
    for (const each of events) {
      const child = each instanceof Process ? this.#tokens.get(each) : undefined;
      if (child?.parent !== token) continue;
      token.spawnedAt = Infinity;
      if (!child.process!.isAlive) this.#join(token, child);
    }
    this.#activities.begin(token, events, time);
  }

  #end(token: Token, time: number): void {
    const { parent, missed } = token;
    if (parent && awaits(parent, token)) return this.#join(parent, token);
    if (missed?.time === time && !token.isWorker) this.traffic.giveUp(token, missed.id);
    // Its parent may yet ask for it.
    const mayJoin = parent?.process?.isAlive && !parent.isWorker && !parent.isDriver;
    this.traffic.close(token, Boolean(mayJoin) && token.track !== parent!.track);
    // A chain of processes, each started by the last, must not stay in memory.
    if (parent && !parent.process?.isAlive) token.parent = undefined;
  }

  /** The work comes back to the process that has waited for it. */
  #join(parent: Token, child: Token): void {
    const { track, sources, hasPut, hasClaimed } = child;
    child.parent = undefined;
    parent.hasSpawned = false;
    if (track === parent.track || track.stations.length === 0) {
      parent.hasPut ||= hasPut;
      return void track.open--;
    }
    const before = parent.hasJoined ? parent.track.at : [];
    parent.goTo([...new Set([...before, ...track.at])], track.wentOn ? null : track.exit);
    parent.sources = [...new Set([...parent.sources, ...sources])];
    parent.hasClaimed ||= hasClaimed;
    [parent.hasJoined, parent.hasPut] = [true, hasPut];
  }

  /** `tryPut` and `tryGet` make no claim, so the observer is not told of them. */
  #followTries(station: FacilityStation): void {
    const { facility, facility: { _monitor: monitor } } = station;
    if (!isStorage(facility) || monitor.core.takes("activity")) return;
    let before = station.amount;
    monitor.listen((what) => {
      const change = station.amount - before;
      before = station.amount;
      const isAct = this.#engine.current.active !== null || this.#hasCallback;
      if (what !== "state" || change === 0 || !isAct) return;
      if (monitor.readState().rate !== undefined) return;
      const token = this.#actor;
      if (change < 0 && token === this.#callback) this.#beforeTry ??= token.track;
      this.#visits.exchange(token, facility, change > 0, this.#engine.now);
    });
  }
}

function awaits({ process }: Token, child: Token): boolean {
  return process?.target !== undefined && leavesOf(process.target).includes(child.process!);
}
