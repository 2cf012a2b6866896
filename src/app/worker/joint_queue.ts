// One queue for those who wait for several facilities at once, or for any of several.
import type { ClaimView } from "../../resources/monitor.ts";
import { MOST_QUEUED, type Reading, stemOf } from "./protocol.ts";
import { type DotOf, type FacilityStation, MOST_COPIED, type Station } from "./stations.ts";

const MOST_NAMED = 3;

/** Such as "doctor and room", "billing or repairs", or "surgeon and any theatre". */
export function nameOfNeeds(needs: string[][]): string {
  const choices = needs.map((names) => {
    const stems = new Set(names.map(stemOf));
    if (names.length > MOST_NAMED && stems.size === 1) return `any ${[...stems][0]}`;
    return names.length > 1 && needs.length > 1 ? `(${listed(names, "or")})` : listed(names, "or");
  });
  return listed(choices, "and");
}

function listed(names: string[], word: string): string {
  if (names.length === 1) return names[0];
  const first = names.slice(0, names.length > MOST_NAMED ? MOST_NAMED - 1 : -1);
  const rest = names.length - first.length;
  return `${first.join(", ")} ${word} ${rest > 1 ? `${rest} more` : names.at(-1)}`;
}

export class JointQueue implements Station {
  readonly shape = "queue";
  readonly amount = 0;
  readonly parties: Set<Party> = new Set();

  constructor(readonly id: string, readonly name: string) {}

  get waiting(): number {
    return this.parties.size;
  }

  get extent(): number {
    return this.waiting;
  }

  details(_most: number, dotOf: DotOf): Partial<Reading> {
    if (this.waiting > MOST_COPIED) return { queue: Array(MOST_QUEUED).fill(dotOf(undefined)) };
    const claims = [...this.parties].map(({ places }) => places[0].claim)
      .sort((a, b) => a.priority - b.priority);
    return { queue: claims.slice(0, MOST_QUEUED).map(({ process }) => dotOf(process)) };
  }
}

/** The claims of one who waits in a joint queue, each with the stations that would count it. */
export class Party {
  hasGivenUp = false;

  constructor(
    readonly queue: JointQueue,
    readonly places: { claim: ClaimView; stations: FacilityStation[] }[],
    readonly isChoice: boolean,
  ) {}

  update(): void {
    const waits = this.places[this.isChoice ? "every" : "some"](({ claim }) => claim.isWaiting);
    this.queue.parties[waits ? "add" : "delete"](this);
    for (const { claim, stations } of this.places) {
      for (const { joint } of stations) joint[waits && claim.isWaiting ? "add" : "delete"](claim);
    }
  }
}
