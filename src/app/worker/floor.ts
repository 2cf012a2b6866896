import type { Process } from "../../kernel/process.ts";
import type { Facility } from "../../resources/facility.ts";
import type { Atlas } from "./atlas.ts";
import type { Reading } from "./protocol.ts";
import { Activity, type DotOf, FacilityStation, shapeOf, type Station } from "./stations.ts";

/** A model may make a facility for each customer, and name each process differently. */
const [MOST_MADE_LATE, MOST_ACTIVITIES] = [8, 24];
const MOST_IDLE = 32;

/** "patient 12" and "patient 13" are of one kind. */
export function stemOf(name: string): string {
  return name.replace(/[\s#_:-]*\d[\d.]*$/, "");
}

/** The stations of one run. Their ids are the same in a trial run and in the real one. */
export class Floor {
  readonly stations: Map<string, Station> = new Map();
  /** How many facilities there was no room for. */
  hidden = 0;
  readonly #known = new WeakMap<Facility, FacilityStation | null>();
  readonly #madeLate = new Map<string, number>();
  readonly #activities = new Map<string, Activity>();
  readonly #members = new Map<string, Set<Process>>();

  constructor(readonly atlas: Atlas, readonly onNew: (station: FacilityStation) => void) {}

  add(station: Station): boolean {
    return this.atlas.add(station) && Boolean(this.stations.set(station.id, station));
  }

  /** Shows these while they are idle too. Of very many, only those that the trial run saw in use. */
  showIdle(facilities: Facility[]): void {
    const drawn = facilities.filter((facility) => shapeOf(facility) !== "gate");
    for (const facility of drawn) {
      if (drawn.length <= MOST_IDLE || this.atlas.has(`at ${facility.name}`)) {
        this.stationOf(facility);
      }
    }
  }

  stationOf(facility: Facility): FacilityStation | null {
    let station = this.#known.get(facility);
    if (station !== undefined) return station;
    let { name } = facility;
    for (let count = 2; this.stations.has(`at ${name}`); count++) {
      name = `${facility.name} (${count})`;
    }
    station = new FacilityStation(`at ${name}`, name, facility);
    if (this.#isOneOfMany(facility) || !this.add(station)) station = null;
    this.#known.set(facility, station);
    if (station === null) this.hidden++;
    else this.onNew(station);
    return station;
  }

  #isOneOfMany({ name, _monitor: { madeAt } }: Facility): boolean {
    if (madeAt === 0) return false;
    const count = this.#madeLate.get(stemOf(name)) ?? 0;
    if (this.#madeLate.size < 1000) this.#madeLate.set(stemOf(name), count + 1);
    return count >= MOST_MADE_LATE;
  }

  /** It is drawn only once it has been added, which waits until somebody spends time there. */
  activity(id: string, name: string): Activity {
    if (!this.#activities.has(id) && this.#activities.size >= MOST_ACTIVITIES) {
      [id, name] = ["others", "other processes"];
    }
    if (!this.#activities.has(id)) {
      this.#activities.set(id, new Activity(id, name, this.membersOf(id)));
    }
    return this.#activities.get(id)!;
  }

  /** Whoever is put here is counted if the activity is ever drawn, but does not get it drawn. */
  membersOf(id: string): Set<Process> {
    if (!this.#members.has(id)) this.#members.set(id, new Set());
    return this.#members.get(id)!;
  }

  /** Call it between two moments of model time. */
  survey(): void {
    const { most } = this.atlas;
    for (const activity of this.#activities.values()) {
      if (activity.amount > 0 || this.atlas.has(activity.id)) this.add(activity);
    }
    for (const { id, extent } of this.stations.values()) {
      if (extent > (most.get(id) ?? 0)) most.set(id, extent);
    }
  }

  read(dotOf: DotOf): Reading[] {
    this.survey();
    return [...this.stations.values()].map((station) => {
      const { id, amount, waiting } = station;
      const most = this.atlas.most.get(id) ?? 0;
      const empty = { capacity: Infinity, blocked: 0, free: 0, down: 0, holders: [], queue: [] };
      return { id, amount, waiting, most, ...empty, ...station.details(most, dotOf) };
    });
  }
}
