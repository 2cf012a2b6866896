// From the observer's records to who goes where. A process goes from each resource that it asks for
// to the next. An item goes from where it was got, through what its process uses, to where it is put.
import type { ClaimRecord, TraceRecord } from "../../kernel/observer.ts";
import type { Process } from "../../kernel/process.ts";
import type { Facility } from "../../resources/facility.ts";
import { type ClaimView, isClaim } from "../../resources/monitor.ts";
import { isStorage } from "../../stats/watch.ts";
import type { Atlas } from "./atlas.ts";
import { Floor, stemOf } from "./floor.ts";
import type { Dot, Frame, Terminal } from "./protocol.ts";
import type { Activity, FacilityStation } from "./stations.ts";

/** More in one frame could not be told apart. */
const MOST_MOVES = 300;

/** A process, or a claim that no process made. */
class Token {
  /** Where its next step leads from. */
  at: string[];
  /** Where its latest step led from. Claims made with no wait between them are one step. */
  from: string[] = [];
  hasWaited = true;
  hasClaimed = false;
  /** Where it got what it carries. */
  sources: string[] = [];
  /** Where it goes if it ends now. */
  exit: Terminal | null = "leave";
  /** The stations at which each of its claims waits or holds. */
  readonly claims = new Map<ClaimView, string[]>();
  activity: Activity | null = null;
  activeSince = 0;
  /** Those among whom it is counted. */
  peers: Set<Process> | null = null;

  /** One that starts with the model is part of it, and has not arrived. */
  constructor(readonly id: number, readonly kind: string, readonly isResident: boolean) {
    this.at = isResident ? [] : ["arrive"];
  }
}

export class Flows {
  readonly floor: Floor;
  /** How many records there have been, and how many steps of a token. */
  records = 0;
  steps = 0;
  #moves: Frame["moves"] = [];
  #count = 0;
  readonly #tokens = new WeakMap<object, Token>();

  /** Without `showsResidents`, processes that only drive the model, such as arrivals, are left out. */
  constructor(readonly atlas: Atlas, readonly showsResidents = false) {
    this.floor = new Floor(atlas, (station) => this.#followTries(station));
  }

  readonly observer = (record: TraceRecord): void => {
    this.records++;
    if ("claim" in record) return this.#noteClaim(record);
    const { process, time, type } = record;
    const token = this.#tokenOf(process, time);
    this.#endActivity(token, process, time);
    if (type === "end") this.#leave(token);
    if (type !== "wait") return;
    token.hasWaited = true;
    if (token.claims.size > 0 || isClaim(record.event)) return;
    this.#beginActivity(token, process, time);
  };

  readonly dotOf = (process: Process | undefined): Dot =>
    this.#dotOf(process && this.#tokens.get(process));

  takeMoves(): Frame["moves"] {
    return this.#moves.splice(0);
  }

  #dotOf(token: Token | undefined): Dot {
    return token ? [token.id, this.atlas.kindOf(token.kind)] : [0, -1];
  }

  #tokenOf(owner: object, time: number): Token {
    let token = this.#tokens.get(owner);
    if (token !== undefined) return token;
    const kind = "isAlive" in owner ? stemOf((owner as Process).name) : "";
    this.#tokens.set(owner, token = new Token(++this.#count, kind, time === 0));
    return token;
  }

  #move(token: Token, from: string[], to: string): void {
    for (const start of from) {
      if (!this.atlas.connect(start, to)) continue;
      this.steps++;
      if (this.#moves.length < MOST_MOVES) this.#moves.push([start, to, this.#dotOf(token)]);
    }
  }

  #noteClaim({ type, time, process, resource, claim: event }: ClaimRecord): void {
    const claim = event as ClaimView;
    const { role } = claim;
    const station = this.floor.stationOf(resource as Facility);
    if (role === "outage" || role === "clock") return;
    const id = station?.id ?? "";
    const token = this.#tokenOf(process ?? claim, time);
    if (process) this.#endActivity(token, process, time);
    const places = token.claims.get(claim) ?? [];
    const isArrival = (type === "queue" || type === "grant") && !places.includes(id);
    if (isArrival) {
      token.claims.set(claim, [...places, id]);
      token.hasClaimed = true;
      if (role !== "get" && station) this.#step(token, id);
    }
    if (type === "queue" || (type === "grant" && role === "request")) return;
    if (type === "release" && claim.holds(resource)) return;

    const rest = token.claims.get(claim)?.filter((place) => place !== id) ?? [];
    if (rest.length > 0) token.claims.set(claim, rest);
    else token.claims.delete(claim);
    if (type === "evict") token.exit = "evicted";
    else if (type === "withdraw") this.#withdraw(token, claim, id);
    else if (type === "grant" && station) this.#exchange(token, role, id);
    if (process === undefined && rest.length === 0) this.#leave(token);
  }

  #step(token: Token, id: string): void {
    if (token.hasWaited) [token.from, token.at, token.hasWaited] = [token.at, [], false];
    this.#move(token, token.from, id);
    token.at.push(id);
    token.exit = "leave";
  }

  #withdraw(token: Token, claim: ClaimView, id: string): void {
    if (!claim.isGivingUp) return void (token.at = token.at.filter((place) => place !== id));
    this.#move(token, [id], "give up");
    token.exit = null;
  }

  #exchange(token: Token, role: string, id: string): void {
    if (role === "put") [token.at, token.sources] = [[], []];
    if (role !== "get") return;
    const held = [...token.claims].flatMap(([claim, places]) => claim.isWaiting ? [] : places)
      .filter((place) => token.at.includes(place));
    if (held.length > 0) return held.forEach((place) => this.#move(token, [id], place));
    // One who comes back for more has used up the last.
    if (token.sources.includes(id)) this.#leave(token);
    token.sources.push(id);
    token.at = [...token.at.filter((place) => place !== "arrive"), id];
    [token.exit, token.hasWaited] = ["leave", true];
  }

  #leave(token: Token): void {
    if (token.exit) this.#move(token, token.at.filter((place) => place !== "arrive"), token.exit);
    [token.at, token.sources] = [[], []];
  }

  /** `tryPut` and `tryGet` make no claim, so the observer is not told of them. */
  #followTries(station: FacilityStation): void {
    if (!isStorage(station.facility)) return;
    const { _monitor: monitor, _monitor: { engine: { env } } } = station.facility;
    let before = station.amount;
    monitor.listen((what) => {
      const change = station.amount - before;
      before = station.amount;
      if (what !== "state" || change === 0 || !env.activeProcess) return;
      const token = this.#tokenOf(env.activeProcess, env.now);
      token.hasClaimed = true;
      if (change > 0) this.#step(token, station.id);
      this.#exchange(token, change > 0 ? "put" : "get", station.id);
    });
  }

  #beginActivity(token: Token, process: Process, time: number): void {
    const { kind, at, sources } = token;
    const isWork = sources.length > 0 && at.some((place) => sources.includes(place));
    const [id, name] = isWork
      ? [`work ${kind} ${sources}`, kind || "in hand"]
      : token.hasClaimed
      ? [`between ${kind}`, kind ? `${kind}, elsewhere` : "elsewhere"]
      : [`doing ${kind}`, kind || "processes"];
    if (token.isResident && !isWork && !this.showsResidents && (!token.hasClaimed || !at.length)) {
      // One that shares its name with later arrivals is no driver: it arrived at time 0.
      if (kind) token.peers = this.floor.membersOf(id).add(process);
      if (kind && this.atlas.has(id)) this.floor.activity(id, name);
      return;
    }
    const activity = this.floor.activity(id, name);
    token.peers = activity.members.add(process);
    [token.activity, token.activeSince] = [activity, time];
    if (this.atlas.has(activity.id)) this.#stepInto(token, activity);
  }

  /** A wait that takes no time is no place. */
  #endActivity(token: Token, process: Process, time: number): void {
    const { activity } = token;
    token.peers?.delete(process);
    token.peers = null;
    if (activity === null) return;
    token.activity = null;
    if (time > token.activeSince && this.floor.add(activity)) this.#stepInto(token, activity);
  }

  /** Those between stations are only counted: the flow goes straight on to the next station. */
  #stepInto(token: Token, { id }: Activity): void {
    if (id.startsWith("between") || token.at.includes(id)) return;
    this.#step(token, id);
    token.hasWaited = true;
  }
}
