import type { Crew } from "../../checks/endless_plan.ts";
import { OVERTIME } from "../../kernel/flags.ts";
import { isAhead } from "../claim_event.ts";
import { OrderedQueue } from "../ordered_queue.ts";
import { Crews } from "./crews.ts";
import type { UnitRequest } from "./unit_pool.ts";
import { Units } from "./units.ts";

const worstFirst = (a: UnitRequest, b: UnitRequest) => isAhead(b, a);
const asAdded = () => true;

/** Who holds a resource's units. */
export class Holders {
  /** How many units of the present crew are held. */
  count = 0;
  /** How many are held by crews whose shift has ended, and who finish their jobs. */
  overtime = 0;
  /** Whether a request has been released by another than its maker, who is then no sure holder. */
  areHandedOn = false;
  readonly units: Units = new Units();
  readonly #onOvertime = new Set<UnitRequest>();
  /** Those on duty. Only a preemptive resource pays to rank them. */
  readonly listed: OrderedQueue<UnitRequest>;
  /** Only under a rota with overtime. A holder is listed while any of its crews is on duty. */
  #crews: Crews | null = null;

  constructor(readonly areRanked: boolean) {
    this.listed = new OrderedQueue(areRanked ? worstFirst : asAdded);
  }

  /** The first to be evicted: the worst priority, and the latest to ask among equals. */
  get worst(): UnitRequest | null {
    return this.listed.first;
  }

  get total(): number {
    return this.count + this.overtime;
  }

  /** Whom an outage evicts, from a resource of any kind. */
  firstToGo(withOvertime: boolean): UnitRequest {
    const [onOvertime] = this.#onOvertime;
    if (withOvertime && onOvertime !== undefined) return onOvertime;
    return this.areRanked
      ? this.worst!
      : this.listed.toArray().reduce((a, b) => isAhead(a, b) ? b : a);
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
    if (isFirst) { for (const request of this.crew()) crews.allocate(request); }
  }

  disbandCrews(): void {
    if (this.#crews === null) return;
    for (const request of this.crew()) this.#leaveCrews(request, request.amount);
    this.#crews = null;
  }

  /** How many units a listed holder would free for others. */
  onDuty(request: UnitRequest): number {
    return this.#crews?.onDuty(request) ?? request.amount;
  }

  allocate(request: UnitRequest): void {
    this.count += request.amount;
    request.taken = this.units.take(request.amount);
    this.listed.add(request);
    if (this.#crews !== null) this.#crews.allocate(request);
  }

  deallocate(request: UnitRequest): void {
    if (this.#crews !== null) this.#leaveCrews(request, request.amount);
    if ((request._flags & OVERTIME) === 0) {
      this.count -= request.amount;
      this.listed.remove(request);
    } else {
      this.overtime -= request.amount;
      this.#onOvertime.delete(request);
    }
    this.units.giveBack(request.taken!);
    request.taken = null;
  }

  /** Takes back some of a request's units, the highest first. */
  shrink(request: UnitRequest, amount: number): void {
    if (this.#crews !== null) this.#leaveCrews(request, amount);
    if ((request._flags & OVERTIME) === 0) this.count -= amount;
    else this.overtime -= amount;
    request.amount -= amount;
    this.units.giveBackSome(request.taken!, amount);
  }

  rerank(request: UnitRequest, rank: number): void {
    const isListed = request.taken !== null && (request._flags & OVERTIME) === 0;
    if (isListed) this.listed.remove(request);
    request.rank = rank;
    if (isListed) this.listed.add(request);
  }

  toArray(): UnitRequest[] {
    return [...this.#onOvertime, ...this.crew()];
  }

  /** Best first if they are ranked, and else in the order of their grants. */
  crew(): UnitRequest[] {
    const listed = this.listed.toArray();
    return this.areRanked ? listed.reverse() : listed.sort(byGrant);
  }

  #putOnOvertime(request: UnitRequest): void {
    this.listed.remove(request);
    request._flags |= OVERTIME;
    this.#onOvertime.add(request);
  }

  #moveToOvertime(units: number): void {
    this.overtime += units;
    this.count -= units;
  }

  /** Overtime units are freed first. They move back to `count`, from which the caller takes all. */
  #leaveCrews(request: UnitRequest, amount: number): void {
    if ((request._flags & OVERTIME) !== 0) return;
    this.#moveToOvertime(-Math.min(amount, request.amount - this.onDuty(request)));
    this.#crews!.keep(request, request.amount - amount);
  }
}

/** Only two parts of one claim have the same arrival. */
export function byGrant(a: UnitRequest, b: UnitRequest): number {
  const steps = (a.whole ?? a).grantStep - (b.whole ?? b).grantStep;
  return steps || a.arrival - b.arrival || a.unit! - b.unit!;
}
