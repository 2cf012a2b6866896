// Where the places go, and the lines between them. What would be a tangle is grouped, or has no lines.
import type { PictureOptions } from "../../experiment/model/picture.ts";
import { type Diagram, isCalled, type Place, stemOf } from "../worker/protocol.ts";
import { CARD_WIDTH, sizeOf, sizeOfSpot } from "./card.ts";
import { floorPlan } from "./floor_plan.ts";
import { type Dagre, flowChart, LEAST_SCALE, LEAST_WIDTH } from "./flow_chart.ts";
import { type Edge, framed, GAP, grid, type Layout, MARGIN } from "./geometry.ts";
import { type Position, shift, type Sizes, stacked } from "./geometry.ts";

export type { Dagre };

/** Beside the places, its boxes are frames around groups, and the places of vehicles. */
export interface PictureLayout extends Layout {
  frames: string[];
  /** By name: the box under which vehicles stand. */
  spots: Map<string, string>;
  /** How many flows have no line. */
  unlined: number;
}

/** Beside a place's own, an id that no place has. */
const [GROUP, SPOT] = ["group ", "spot "];
/** The room under a box for the vehicles that stand there. */
export const PARKING = 22;
const [MOST_ABREAST, LEAST_GROUP] = [5, 4];

export function layOut(
  dagre: Dagre,
  { places, flows }: Diagram,
  room: number,
  at: PictureOptions["at"] = {},
): PictureLayout {
  const sizes: Sizes = new Map(places.map((place) => [place.id, sizeOf(place)]));
  const [points, spots] = [new Map<string, Position>(), new Map<string, string>()];
  const hasFleet = places.some(({ shape }) => shape === "fleet");
  for (const [name, [x, y]] of Object.entries(at)) {
    const ids = places.filter((place) => isCalled(place, name)).map(({ id }) => id);
    if (ids.length === 0 && hasFleet) sizes.set(ids[0] = SPOT + name, sizeOfSpot(name));
    for (const id of ids) points.set(id, { x, y });
    if (!hasFleet) continue;
    const { width, height } = sizes.get(ids[0])!;
    sizes.set(ids[0], { width, height: height + PARKING });
    spots.set(name, ids[0]);
  }

  // The plan takes in all that is linked to what it fixes, unless that is a tangle.
  let planned = reachedFrom(points.keys(), flows);
  const isPlanTangled = isTangled(flows.filter(([from]) => planned.has(from)), 4);
  if (isPlanTangled) planned = new Set(points.keys());
  const [onPlan, offPlan] = [true, false].map((is) =>
    flows.filter((flow) => flow.some((id) => planned.has(id)) === is)
  );
  const plan = floorPlan(pick(sizes, planned), points, isPlanTangled ? [] : onPlan, room);
  if (spots.size > 0) {
    const { width, height } = plan;
    plan.boxes.set(`${GROUP}plan`, {
      x: width / 2,
      y: height / 2,
      width: width - MARGIN,
      height: height - MARGIN,
    });
  }
  const linked = new Set(offPlan.flat());
  const chart = charted(dagre, places.filter(({ id }) => linked.has(id)), sizes, offPlan, room);
  const loose = places.filter(({ id, shape }) =>
    shape !== "terminal" && !planned.has(id) && !chart?.boxes.has(id)
  );
  const rest = grid(
    pick(sizes, loose.map(({ id }) => id)),
    Math.max(room / 0.9, chart?.width ?? 0),
  );
  const whole = stacked([...chart ? [chart] : [], plan, rest]);
  const frames = [...whole.boxes.keys()].filter((id) => id.startsWith(GROUP));
  const unlined = (chart ? 0 : offPlan.length) + (isPlanTangled ? onPlan.length : 0);
  return { ...whole, frames, spots, unlined };
}

function pick(sizes: Sizes, ids: Iterable<string>): Sizes {
  return new Map([...ids].map((id) => [id, sizes.get(id)!]));
}

function reachedFrom(starts: Iterable<string>, flows: Edge[]): Set<string> {
  const reached = new Set(starts);
  for (const id of reached) {
    for (const flow of flows) if (flow.includes(id)) flow.forEach((end) => reached.add(end));
  }
  return reached;
}

function isTangled(flows: Edge[], mostForEach = 2.5): boolean {
  return flows.length > 200 ||
    flows.length > Math.max(mostForEach * new Set(flows.flat()).size, 30);
}

/** `undefined` if even its groups are a tangle. */
function charted(dagre: Dagre, places: Place[], sizes: Sizes, flows: Edge[], room: number) {
  const ids = places.map(({ id }) => id);
  const plain = isTangled(flows) ? undefined : flowChart(dagre, pick(sizes, ids), flows, room);
  if (plain && plain.abreast <= MOST_ABREAST) return plain;

  const groups = groupsOf(places, flows);
  const groupOf = new Map([...groups].flatMap(([group, ids]) => ids.map((id) => [id, group])));
  const merged = flows.map((flow) => flow.map((id) => groupOf.get(id) ?? id) as Edge);
  const outer = [...new Map(merged.map((flow) => [flow.join("\n"), flow])).values()]
    .filter(([from, to]) => from !== to);
  if (isTangled(outer)) return plain;
  const grids = new Map([...groups].map(([group, members]) => {
    const wanted = Math.ceil(Math.sqrt(members.length)) * (CARD_WIDTH + GAP) + 2 * MARGIN;
    const most = Math.max(room / LEAST_SCALE - (room < LEAST_WIDTH ? 2 * MARGIN : 280), 0);
    return [group, grid(pick(sizes, members), Math.min(wanted, most))];
  }));
  const nodes = pick(sizes, ids.filter((id) => !groupOf.has(id)));
  for (const [group, { width, height }] of grids) nodes.set(group, { width, height });
  const { boxes, lines } = flowChart(dagre, nodes, outer, room);
  for (const [group, inner] of grids) {
    const { x, y, width, height } = boxes.get(group)!;
    shift(inner, x - width / 2, y - height / 2);
    for (const [id, box] of inner.boxes) boxes.set(id, box);
  }
  return framed(boxes, lines);
}

/** Stations that differ only by a number, or else that have the same flows in and out. */
function groupsOf(places: Place[], flows: Edge[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  const linksOf = ({ id }: Place) =>
    flows.filter((flow) => flow.includes(id))
      .map(([from, to]) => from === id ? `>${to}` : `<${from}`).sort().join("\n");
  let rest = places.filter(({ shape }) => shape !== "terminal");
  for (const keyOf of [({ name, shape }: Place) => `${shape} ${stemOf(name)}`, linksOf]) {
    const alike = new Map<string, Place[]>();
    for (const place of rest) {
      const key = keyOf(place);
      alike.set(key, [...alike.get(key) ?? [], place]);
    }
    rest = [...alike.values()].filter(({ length }) => length < LEAST_GROUP).flat();
    for (const members of alike.values()) {
      if (members.length >= LEAST_GROUP) {
        groups.set(
          GROUP + groups.size,
          members.map((it) => it.id),
        );
      }
    }
  }
  return groups;
}
