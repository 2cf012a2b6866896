import { Facility } from "../../resources/facility.ts";
import type { Atlas } from "./atlas.ts";
import type { Courses } from "./courses.ts";
import { JointQueue, nameOfNeeds } from "./joint_queue.ts";
import { type Reading, stemOf } from "./protocol.ts";
import {
  Activity,
  type DotOf,
  FacilityStation,
  levelStation,
  shapeOf,
  type Station,
} from "./stations.ts";

/** A model may make a facility for each customer, and name each process differently. */
const [MOST_MADE_LATE, MOST_ACTIVITIES, MOST_QUEUES] = [8, 24, 12];
const [MOST_IDLE, MOST_LEVELS] = [64, 64];

/** The stations of one run. Their ids are the same in a trial run and in the real one. */
export class Floor {
  readonly stations: Map<string, Station> = new Map();
  /** How many facilities and levels there was no room for. */
  hidden = 0;
  /** `false` is for one that is left out on purpose, and `null` for one with no room. */
  readonly #known = new WeakMap<Facility, FacilityStation | null | false>();
  readonly #made: Facility[] = [];
  readonly #passedOver = new WeakSet<Facility>();
  readonly #madeLate = new Map<string, number>();
  readonly #activities = new Map<string, Activity>();
  readonly #queues = new Map<string, JointQueue>();
  readonly #levels = new Set<string>();
  /** The stations that may have changed in this instant. Only a facility tells of its changes. */
  readonly #changed = new Set<Station>();
  #idle = 0;

  constructor(
    readonly atlas: Atlas,
    readonly courses: Courses,
    readonly onNew: (station: FacilityStation) => void,
  ) {}

  add(station: Station): boolean {
    if (!this.atlas.add(station)) return false;
    this.stations.set(station.id, station);
    this.#changed.add(station);
    return true;
  }

  addLevel(name: string, level: { value: number }): void {
    if (this.#levels.has(name) || this.atlas.hides(name)) return;
    const hasRoom = this.#levels.add(name).size <= MOST_LEVELS;
    if (!hasRoom || !this.add(levelStation(name, level))) this.hidden++;
  }

  dismiss(id: string): void {
    this.atlas.dismiss(id);
    this.#changed.delete(this.stations.get(id)!);
    this.stations.delete(id);
  }

  /** It is not yet ready to be read. */
  noteMade(facility: Facility): void {
    if (facility._monitor.madeAt === 0) this.#made.push(facility);
  }

  /** What is made at time 0 is shown while idle too. Of very many, only those seen in use. */
  showMade(): void {
    if (this.#made.length === 0) return;
    const made = this.#made.splice(0);
    for (const facility of made) this.#hideParts(facility);
    const drawn = made.filter((each) => !this.#known.has(each) && shapeOf(each) !== "gate");
    this.#idle += drawn.length;
    for (const facility of drawn) {
      const { name } = facility;
      const isWanted = this.atlas.has(`at ${name}`) || this.atlas.hides(name) ||
        Object.hasOwn(this.atlas.picture.at ?? {}, name);
      if (this.#idle <= MOST_IDLE || isWanted) this.stationOf(facility);
      else this.hidden += Number(Boolean(this.#passedOver.add(facility)));
    }
  }

  stationOf(facility: Facility): FacilityStation | null {
    const known = this.#known.get(facility);
    if (known !== undefined) return known || null;
    this.#hideParts(facility);
    const isHidden = this.atlas.hides(facility.name);
    const station = isHidden || this.#isOneOfMany(facility) ? null : this.#newStation(facility);
    this.#known.set(facility, isHidden ? false : station);
    this.hidden += Number(station === null && !isHidden) -
      Number(this.#passedOver.delete(facility));
    if (station) this.onNew(station);
    return station;
  }

  /** Flows pass over one that the model hides, and break off at one with no room, which has "". */
  idOf(facility: Facility): string | undefined {
    return this.stationOf(facility)?.id ?? (this.#known.get(facility) === null ? "" : undefined);
  }

  /** The state that stands for a process which has just set these. */
  stateAmong(facilities: Facility[], name: string): string | undefined {
    const states = facilities.map((each) => this.#known.get(each) || undefined)
      .filter((station) => station?.shape === "state" && station.facility._monitor.madeAt === 0);
    return (states.find((state) => state!.name === name) ?? states.at(-1))?.id;
  }

  /** `undefined` if no more than one of them is drawn. */
  queueFor(needs: Facility[][]): JointQueue | undefined {
    const names = needs
      .map((choices) => choices.filter((each) => this.idOf(each) !== undefined))
      .map((choices) => choices.map((each) => (this.stationOf(each) ?? each).name))
      .filter(({ length }) => length > 0);
    if (names.flat().length < 2) return undefined;
    let id = `for ${JSON.stringify(names.map((choices) => choices.toSorted()).sort())}`;
    const isOther = !this.#queues.has(id) && this.#queues.size >= MOST_QUEUES;
    if (isOther) id = "for others";
    if (!this.#queues.has(id)) {
      const queue = new JointQueue(
        id,
        `For ${isOther ? "other combinations" : nameOfNeeds(names)}`,
      );
      if (!this.add(queue)) return undefined;
      this.#queues.set(id, queue);
    }
    return this.#queues.get(id);
  }

  /** It is drawn only once it has been added, which waits until somebody spends time there. */
  activity(id: string, name: string): Activity | undefined {
    if (this.atlas.isDismissed(id)) return undefined;
    if (!this.#activities.has(id) && this.#activities.size >= MOST_ACTIVITIES) {
      [id, name] = ["others", "other processes"];
    }
    if (!this.#activities.has(id)) this.#activities.set(id, new Activity(id, name));
    this.atlas.share(id, name);
    return this.#activities.get(id);
  }

  /** Call it between two moments of model time. */
  survey(time: number): void {
    const { atlas, atlas: { most } } = this;
    for (const activity of this.#activities.values()) {
      if (activity.amount > 0 || atlas.has(activity.id)) this.add(activity);
    }
    for (const station of this.#changed) {
      const { id, extent } = station;
      if (extent > (most.get(id) ?? 0)) most.set(id, extent);
      this.courses.note(station, time);
      if (station instanceof FacilityStation) this.#changed.delete(station);
    }
  }

  /** Notes the places that vehicles are at, or between. */
  noteSpots(): void {
    for (const station of this.stations.values()) {
      if (station.shape !== "fleet") continue;
      for (const { from, to } of station.details(0, () => [0, -1]).vehicles ?? []) {
        for (const spot of [from, to]) this.atlas.noteSpot(spot);
      }
    }
  }

  read(time: number, dotOf: DotOf): Reading[] {
    this.survey(time);
    this.noteSpots();
    return [...this.stations.values()].map((station) => {
      const { id, amount, waiting } = station;
      const most = this.atlas.most.get(id) ?? 0;
      const empty = { capacity: Infinity, blocked: 0, free: 0, down: 0, holders: [], queue: [] };
      return { id, amount, waiting, most, ...empty, ...station.details(most, dotOf) };
    });
  }

  #newStation(facility: Facility): FacilityStation | null {
    let { name } = facility;
    for (let count = 2; this.stations.has(`at ${name}`); count++) {
      name = `${facility.name} (${count})`;
    }
    const station = new FacilityStation(`at ${name}`, this.atlas.labelOf(name), facility);
    if (!this.add(station)) return null;
    facility._monitor.listen(() => void this.#changed.add(station));
    return station;
  }

  /** A vehicle's own state is drawn with the vehicle. */
  #hideParts(facility: Facility): void {
    for (const { item, state } of facility.readPositions?.() ?? []) {
      for (const part of state === undefined ? [] : Object.values(Object(item))) {
        if (part instanceof Facility && !this.#known.has(part) && shapeOf(part) === "state") {
          this.#known.set(part, false);
        }
      }
    }
  }

  #isOneOfMany({ name, _monitor: { madeAt } }: Facility): boolean {
    if (madeAt === 0) return false;
    const count = this.#madeLate.get(stemOf(name)) ?? 0;
    if (this.#madeLate.size < 1000) this.#madeLate.set(stemOf(name), count + 1);
    return count >= MOST_MADE_LATE;
  }
}
