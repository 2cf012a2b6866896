// Where a process is while it takes time, holds nothing and queues for nothing.
import type { Event } from "../../kernel/event.ts";
import { Process } from "../../kernel/process.ts";
import { Timeout } from "../../kernel/timeout.ts";
import { isClaim } from "../../resources/monitor.ts";
import type { Floor } from "./floor.ts";
import type { Traffic } from "./traffic.ts";
import type { Activity } from "./stations.ts";
import { type Token, Track } from "./token.ts";

/** Those between stations are only counted: their flow goes straight on to the next station. */
const ELSEWHERE = "elsewhere";

export class Activities {
  /** Without `showsResidents`, processes that only drive the model, such as arrivals, are left out. */
  constructor(readonly floor: Floor, readonly traffic: Traffic, readonly showsResidents: boolean) {}

  /** Its process has begun to wait for these events. */
  begin(token: Token, events: Event[], time: number): void {
    const touched = token.touched.splice(0);
    const isAway = (event: Event) => isClaim(event) || event instanceof Process;
    const isOver = (event: Event) => event instanceof Timeout && event.time === time;
    if (token.visits.size > 0 || events.some(isAway) || events.some(isOver)) return;
    if (token.isResident && token.post === undefined) {
      token.post = this.floor.stateAmong(touched, token.process!.name);
    }
    if (token.isResident && token.hasSpawned && token.sources.length === 0) {
      this.traffic.drop(token);
    }
    const activity = this.#activityOf(token);
    if (activity === undefined) return;
    activity.members.add(token.process!);
    [token.activity, token.activeSince] = [activity, time];
    if (this.floor.atlas.has(activity.id)) this.#enter(token, activity);
  }

  /** A wait that takes no time is no place. */
  end(token: Token, time: number): void {
    const { activity } = token;
    if (activity === null) return;
    token.activity = null;
    activity.members.delete(token.process!);
    if (time > token.activeSince && this.floor.add(activity)) this.#enter(token, activity);
  }

  /** It has shown itself to be part of the works, so the box for its first wait was none. */
  dismiss(token: Token, at: string[]): void {
    const id = `doing ${token.kind}`;
    if (!token.track.at.includes(id)) return;
    this.floor.dismiss(id);
    token.track = new Track(at);
  }

  #activityOf(token: Token): Activity | undefined {
    const { kind, sources, track, isResident } = token;
    if (this.floor.atlas.hides(kind)) return undefined;
    if (sources.length > 0) return this.#workOf(token);
    if (isResident ? !this.showsResidents : token.isAside || token.isOnCall) return undefined;
    if (token.hasClaimed) {
      const isBetween = !token.hasPut && track.stations.length > 0;
      return isBetween ? this.floor.activity(ELSEWHERE, "Elsewhere") : undefined;
    }
    // A box with no name would tell nothing of work that has been somewhere already.
    const isNew = track.stations.every((id) => id === `doing ${kind}`);
    return kind || isNew ? this.floor.activity(`doing ${kind}`, kind || "processes") : undefined;
  }

  #workOf(token: Token): Activity | undefined {
    const { kind, sources, track: { at }, isResident } = token;
    const isInHand = at.some((id) => sources.includes(id) || id === token.post);
    if (!isInHand || token.hasPut || token.hasSpawned || token.workLeft-- <= 0) return undefined;
    const id = token.post ??= `work ${kind} ${sources}`;
    if (id.startsWith("work ")) {
      if (!token.hasItem) return undefined;
      const name = kind && isResident ? token.process!.name : kind;
      return this.floor.activity(id, name || "In hand");
    }
    if (!at.includes(id)) this.traffic.step(token, [id]);
  }

  #enter(token: Token, { id }: Activity): void {
    if (id !== ELSEWHERE && !token.track.at.includes(id)) this.traffic.step(token, [id]);
  }
}
