import type { Crew } from "../../checks/endless_plan.ts";
import { OrderedQueue } from "../ordered_queue.ts";
import { FIRST_KIND_FLAG, isAhead, type Queue, type Ticket } from "../ticket.ts";
import { Crews } from "./crews.ts";
import { type Held, type UnitRange, Units } from "./units.ts";

const OVERTIME = FIRST_KIND_FLAG << 2;

/** Who holds a resource's units. A request's `taken` is the units that it holds now, or null. */
export class Holders {
  /** How many units of the present crew are held. */
  count = 0;
  /** How many are held by crews whose shift has ended, and who finish their jobs. */
  overtime = 0;
  /** Whether a request has been released by another than its maker, who is then no sure holder. */
  areHandedOn = false;
  readonly units: Units = new Units();
  readonly #onOvertime = new Set<Ticket>();
  /** Only a preemptive resource pays to rank them. */
  readonly #ranked: Queue | null;
  /** Invariant: `request.slot` is its index. */
  #unranked: (Ticket | null)[] = [];
  #size = 0;
  /** By unit: the joint claims that hold one, and have no part yet to be listed. */
  #wholes: (Ticket | null)[] = [];
  /** Only under a rota with overtime. A holder is listed while any of its crews is on duty. */
  #crews: Crews | null = null;

  constructor(ranked: boolean) {
    this.#ranked = ranked ? new OrderedQueue<Ticket>((a, b) => isAhead(b, a)) : null;
  }

  /** The first to be evicted: the worst priority, and the latest to ask among equals. */
  get worst(): Ticket | null {
    return this.#ranked!.first;
  }

  get total(): number {
    return this.count + this.overtime;
  }

  /** Whom an outage evicts, from a resource of any kind. */
  firstToGo(withOvertime: boolean): Ticket {
    const [onOvertime] = this.#onOvertime;
    if (withOvertime && onOvertime !== undefined) return onOvertime;
    return this.#ranked?.first ?? this.#allUnranked().reduce((a, b) => isAhead(a, b) ? b : a);
  }

  /** Puts every holder on overtime. */
  handOver(): void {
    for (const request of this.crew()) this.#putOnOvertime(request);
    this.#moveToOvertime(this.count);
  }

  /** Puts on overtime only the units of crews that are not among these. */
  changeCrews(onDuty: readonly Crew[]): void {
    const isFirst = this.#crews === null;
    const crews = this.#crews ??= new Crews();
    crews.change(onDuty, (request, units) => {
      this.#moveToOvertime(units);
      if (crews.onDuty(request) === 0) this.#putOnOvertime(request);
    });
    if (isFirst) { for (const request of this.crew()) crews.seat(request); }
  }

  disbandCrews(): void {
    if (this.#crews === null) return;
    for (const request of this.crew()) this.#leaveCrews(request, request.amount);
    this.#crews = null;
  }

  /** How many units a listed holder would free for others. */
  onDuty(request: Ticket): number {
    return this.#crews?.onDuty(request) ?? request.amount;
  }

  seat(request: Ticket): void {
    this.count += request.amount;
    request.taken = this.units.take(request.amount);
    this.list(request);
    if (this.#crews !== null) this.#crews.seat(request);
  }

  unseat(request: Ticket): void {
    if (this.#crews !== null) this.#leaveCrews(request, request.amount);
    if ((request._flags & OVERTIME) === 0) {
      this.count -= request.amount;
      this.unlist(request);
    } else {
      this.overtime -= request.amount;
      this.#onOvertime.delete(request);
    }
    this.units.giveBack(request.taken as Held);
    request.taken = null;
  }

  /** Whether it can do without the part of a joint claim, until someone asks who holds. */
  get admitsWhole(): boolean {
    return this.#ranked === null && this.#crews === null && this.units.hasLow;
  }

  /** Returns the unit. */
  seatWhole(claim: Ticket): number {
    const unit = this.units.take(1) as number;
    this.count++;
    if ((claim.arrival & 127) === 0) this.#wholes = this.#wholes.slice();
    while (this.#wholes.length <= unit) this.#wholes.push(null);
    this.#wholes[unit] = claim;
    return unit;
  }

  unseatWhole(unit: number): void {
    this.count--;
    this.#wholes[unit] = null;
    this.units.giveBack(unit);
  }

  replaceWhole(unit: number, part: Ticket): void {
    this.#wholes[unit] = null;
    part.taken = unit;
    this.list(part);
  }

  /** Takes back some of a request's units, the highest first. */
  shrink(request: Ticket, amount: number): void {
    if (this.#crews !== null) this.#leaveCrews(request, amount);
    if ((request._flags & OVERTIME) === 0) this.count -= amount;
    else this.overtime -= amount;
    request.amount -= amount;
    this.units.giveBackSome(request.taken as UnitRange[], amount);
  }

  rerank(request: Ticket, rank: number): void {
    const isListed = request.taken !== null && (request._flags & OVERTIME) === 0;
    if (isListed) this.unlist(request);
    request.rank = rank;
    if (isListed) this.list(request);
  }

  list(request: Ticket): void {
    if (this.#ranked !== null) return this.#ranked.add(request);
    // Storing a new request costs the garbage collector less in a young array.
    if ((request.arrival & 127) === 0 && this.#size < 64) {
      this.#unranked = this.#unranked.slice(0, 64);
    }
    this.#unranked[request.slot = this.#size++] = request;
  }

  unlist(request: Ticket): void {
    if (this.#ranked !== null) return this.#ranked.remove(request);
    const last = this.#unranked[--this.#size]!;
    if (last !== request) this.#unranked[last.slot = request.slot] = last;
    this.#unranked[this.#size] = null;
  }

  toArray(): Ticket[] {
    return [...this.#onOvertime, ...this.crew()];
  }

  /** Best first if they are ranked, and else in the order of their grants. */
  crew(): Ticket[] {
    return this.#ranked?.toArray().reverse() ?? this.#allUnranked().sort(byGrant);
  }

  #allUnranked(): Ticket[] {
    // Asking for a whole's parts lists them.
    for (const whole of this.#wholes) whole?.requests;
    return this.#unranked.slice(0, this.#size) as Ticket[];
  }

  #putOnOvertime(request: Ticket): void {
    this.unlist(request);
    request._flags |= OVERTIME;
    this.#onOvertime.add(request);
  }

  #moveToOvertime(units: number): void {
    this.overtime += units;
    this.count -= units;
  }

  /** Of a holder that is partly on overtime, those units go first, and are counted back to go. */
  #leaveCrews(request: Ticket, amount: number): void {
    if ((request._flags & OVERTIME) !== 0) return;
    this.#moveToOvertime(-Math.min(amount, request.amount - this.onDuty(request)));
    this.#crews!.keep(request, request.amount - amount);
  }
}

/** The joint claim that a request is part of, or else the request. */
export function wholeOf(request: Ticket): Ticket {
  return request.asked as Ticket | null ?? request;
}

/** Only two parts of one claim have the same arrival. */
export function byGrant(a: Ticket, b: Ticket): number {
  return wholeOf(a).grantStep - wholeOf(b).grantStep || a.arrival - b.arrival || a.unit! - b.unit!;
}
