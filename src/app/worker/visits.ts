// What each claim means for the picture.
import type { Event } from "../../kernel/event.ts";
import type { ClaimRecord } from "../../kernel/observer.ts";
import type { Facility } from "../../resources/facility.ts";
import type { ClaimView } from "../../resources/monitor.ts";
import type { Floor } from "./floor.ts";
import { Party } from "./joint_queue.ts";
import type { Traffic } from "./traffic.ts";
import type { Token } from "./token.ts";

/** One claim, from its first record to its last. */
export class ClaimVisit {
  /** Where it waits or holds. */
  readonly open: Set<Facility> = new Set();
  isDrawn = false;
  hasGivenUp = false;
  /** If it waits in one queue for several facilities. */
  party: Party | undefined;

  constructor(readonly claim: ClaimView, readonly token: Token, readonly facility: Facility) {}
}

export class Visits {
  readonly #visits = new WeakMap<Event, ClaimVisit>();
  /** Those with requests to draw, and the parties whose claims have changed, in this step. */
  readonly #askers = new Set<Token>();
  readonly #parties = new Set<Party>();

  constructor(readonly floor: Floor, readonly traffic: Traffic) {}

  tokenOf(claim: Event): Token | undefined {
    return this.#visits.get(claim)?.token;
  }

  /** `maker` gives the token of a claim that is new. */
  note({ type, time, claim: event, resource }: ClaimRecord, maker: () => Token): void {
    const [claim, facility] = [event as ClaimView, resource as Facility];
    if (claim.role === "clock") return;
    const visit = this.#visits.get(claim) ??
      this.#begin(new ClaimVisit(claim, maker(), facility), time);
    const { token, open, party } = visit;
    const isKept = claim.role === "request" || claim.role === "outage";
    if (type === "queue" || (type === "grant" && isKept)) open.add(facility);
    else if (type !== "release" || !claim.holds(facility)) open.delete(facility);
    token.visits[open.size > 0 ? "add" : "delete"](visit);
    if (party) this.#parties.add(party);
    if (type === "withdraw" && claim.isGivingUp) this.#giveUp(visit, time);
    if (claim.role !== "request" || !visit.isDrawn) return;
    if (type === "evict") token.goTo(token.track.at, "evicted");
    if (type === "release" && token.process === undefined) this.traffic.close(token, true);
  }

  /** A grant counts only once it is delivered, as a race can undo it until then. */
  deliver(claim: ClaimView, facility: Facility): void {
    const visit = this.#visits.get(claim);
    if (visit === undefined || visit.token.process?.isAlive === false) return;
    const { token, party } = visit;
    const { core } = facility._monitor;
    if (party) return this.#serve(token, party, facility);
    if (claim.role === "get") return this.#get(token, facility);
    if (claim.role !== "wait") return;
    if (core.counts("wait")) return this.pass(claim);
    if (!core.takes("get")) return;
    const id = this.floor.idOf(facility);
    if (id === undefined || token.peeked === id) return;
    this.traffic.ask(token, id);
    this.#get(token, facility);
    token.peeked = id;
  }

  /** A barrier is on the way of those who wait there, but not of a worker. */
  pass(claim: Event): void {
    const visit = this.#visits.get(claim);
    if (visit?.claim.role !== "wait" || visit.isDrawn) return;
    const { token, facility } = visit;
    if (token.isWorker || token.isAside || !facility._monitor.core.counts("wait")) return;
    // One who holds a station is still there.
    if (this.#held(token).length > 0) return;
    visit.isDrawn = true;
    this.traffic.step(token, this.#idsOf([visit]));
  }

  /** A `tryPut` or a `tryGet`, which makes no claim. */
  exchange(token: Token, facility: Facility, isPut: boolean, time: number): void {
    token.hasClaimed = true;
    if (isPut) return this.#put(token, facility, time);
    this.#ask(token, facility);
    this.#get(token, facility);
    // A try that fails leaves no record, so a later wait may be for the next try.
    [token.workLeft, token.hasItem] = [1, false];
  }

  /** Draws its new requests, once it is known how it waits for them. */
  settle(token: Token, awaited?: Event): void {
    if (!this.#askers.delete(token)) return;
    const asked = token.asked.splice(0);
    for (const visit of asked) {
      const { needs } = visit.claim.monitor.core;
      if (needs) this.#gather([visit], needs);
    }
    if (awaited) this.#gatherOperands(awaited, asked.filter(({ party }) => !party));
    // Work that a signal has handed to a worker has not left, though its process may have ended.
    if (token.isResident && token.sources.length === 0) {
      for (const id of token.fedFrom ?? []) this.floor.atlas.forbid(id, "leave");
    }
    this.traffic.step(token, this.#idsOf(asked));
    for (const visit of asked) visit.isDrawn = true;
    for (const visit of asked) if (visit.hasGivenUp) this.#showGivingUp(visit);
  }

  endStep(): void {
    for (const token of this.#askers) this.settle(token);
    for (const party of this.#parties) party.update();
    this.#parties.clear();
  }

  #begin(visit: ClaimVisit, time: number): ClaimVisit {
    const { claim, token, facility } = visit;
    this.#visits.set(claim, visit);
    if (claim.role !== "wait") this.floor.stationOf(facility);
    if (claim.role === "wait" && facility._monitor.core.counts("wait")) {
      this.floor.stationOf(facility);
    }
    token.hasClaimed = true;
    if (claim.role === "get") this.#ask(token, facility);
    if (claim.role === "put") this.#put(token, facility, time);
    if (claim.role === "activity") this.#flow(visit, time);
    // What a repair needs is on the way of no work.
    if (claim.role === "request" && ![...token.visits].some(isOutage)) {
      token.asked.push(visit);
      this.#askers.add(token);
    }
    return visit;
  }

  #flow({ claim, token }: ClaimVisit, time: number): void {
    const { from, to } = claim.monitor.core.routeOf(claim) ?? {};
    const [start, end] = [from, to].map((facility) => facility && this.floor.idOf(facility));
    if (start && end) this.traffic.draw(token, [start], end);
    else if (end && !from && time === 0 && token.track.stations.length === 0) {
      this.traffic.draw(token, ["arrive"], end);
    } else if (to && !from) this.#put(token, to, time);
    else if (from && !to) {
      this.#ask(token, from);
      this.#get(token, from);
      token.workLeft = 0;
      if (start && this.#held(token).length === 0) this.traffic.draw(token, [start], "leave", true);
    }
  }

  #put(token: Token, facility: Facility, time: number): void {
    this.settle(token);
    this.traffic.put(token, this.floor.idOf(facility) ?? "", time);
  }

  #ask(token: Token, facility: Facility): void {
    this.settle(token);
    this.traffic.ask(token, this.floor.idOf(facility) ?? "");
  }

  #get(token: Token, facility: Facility): void {
    token.missed = undefined;
    token.hasItem = this.floor.stationOf(facility)?.shape !== "container";
    this.traffic.get(token, this.floor.idOf(facility) ?? "", this.#held(token));
  }

  #held({ visits }: Token): string[] {
    return [...visits].filter(({ claim }) => claim.role === "request" && !claim.isWaiting)
      .flatMap(({ open }) => [...open].flatMap((facility) => this.floor.idOf(facility) ?? []));
  }

  #idsOf(visits: ClaimVisit[]): string[] {
    const ids = visits.flatMap(({ party, facility, open }) =>
      party?.queue.id ?? [facility, ...open].flatMap((each) => this.floor.idOf(each) ?? [])
    );
    return [...new Set(ids)];
  }

  /** Requests that are raced, or awaited together, are one wait as those of a joint claim are. */
  #gatherOperands({ _combination: combination }: Event, asked: ClaimVisit[]): void {
    if (!combination) return;
    const visits = asked.filter(({ claim }) => combination.operands.includes(claim));
    const facilities = [...new Set(visits.map(({ facility }) => facility))];
    const isChoice = combination.canBeMetBy(1);
    this.#gather(visits, isChoice ? [facilities] : facilities.map((each) => [each]), isChoice);
    for (const operand of combination.operands) this.#gatherOperands(operand, asked);
  }

  #gather(visits: ClaimVisit[], needs: Facility[][], isChoice = false): void {
    const queue = this.floor.queueFor(needs);
    if (queue === undefined) return;
    const places = visits.map(({ claim, facility }) => {
      const all = visits.length > 1 ? [facility] : needs.flat();
      return { claim, stations: all.flatMap((each) => this.floor.stationOf(each) ?? []) };
    });
    const party = new Party(queue, places, isChoice);
    for (const visit of visits) visit.party = party;
    this.#parties.add(party);
  }

  #serve(token: Token, { queue }: Party, facility: Facility): void {
    const id = this.floor.idOf(facility);
    if (id === undefined) return;
    this.traffic.draw(token, [queue.id], id);
    token.goTo([...token.track.at.filter((place) => place !== queue.id && place !== id), id]);
  }

  #giveUp(visit: ClaimVisit, time: number): void {
    const { claim: { role }, token, facility } = visit;
    if (role === "get") {
      token.isOnCall = true;
      token.missed = { id: this.floor.idOf(facility) ?? "", time };
    }
    if (visit.hasGivenUp || (role !== "request" && role !== "put")) return;
    visit.hasGivenUp = true;
    if (role === "request" && visit.isDrawn) this.#showGivingUp(visit);
    if (role !== "put") return;
    // A worker may try again, or elsewhere, and still has the item.
    token.hasPut = false;
    if (!token.isWorker) this.#showGivingUp(visit);
  }

  #showGivingUp(visit: ClaimVisit): void {
    const { party, token } = visit;
    if (party?.hasGivenUp) return;
    if (party) party.hasGivenUp = true;
    for (const id of this.#idsOf([visit])) this.traffic.giveUp(token, id);
  }
}

function isOutage({ claim }: ClaimVisit): boolean {
  return claim.role === "outage";
}
