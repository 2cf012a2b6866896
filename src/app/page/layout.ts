// Where the places go, and the lines between them. dagre orders them, and a long line is folded.
import type { Diagram, Place } from "../worker/protocol.ts";

/** What is used of @dagrejs/dagre. The build passes it in, so that nothing here imports it. */
export interface Dagre {
  Graph: new () => {
    setGraph(options: object): unknown;
    setNode(id: string, size: object): unknown;
    setEdge(from: string, to: string, options: object): unknown;
    node(id: string): Position;
    edge(from: string, to: string): { points: Position[] };
  };
  layout(graph: unknown): void;
}

export interface Position {
  x: number;
  y: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Position {
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  boxes: Map<string, Box>;
  /** The points of each flow, close enough to be joined by straight lines. */
  routes: Position[][];
}

export const CARD = { width: 176, height: 104 };
const TERMINAL = { width: 72, height: 28 };
const [ALONG, ACROSS, MARGIN, TURN] = [44, 20, 14, 44];
/** A picture is shrunk this far before it is folded. A narrower screen has it run downwards. */
const [LEAST_SCALE, LEAST_WIDTH] = [0.8, 600];

const sizeOf = ({ shape }: Place) => shape === "terminal" ? TERMINAL : CARD;

export function layOut(dagre: Dagre, { places, flows }: Diagram, room: number): Layout {
  const isLinked = ({ id }: Place) => flows.some((flow) => flow.includes(id));
  const layout = arrange(dagre, places.filter(isLinked), flows, room);
  // Places that no flow reaches go in rows below.
  const loose = places.filter((place) => !isLinked(place));
  const [pitch, top] = [CARD.width + ACROSS / 2, flows.length > 0 ? layout.height : MARGIN];
  const fitting = Math.floor((Math.max(room / 0.85, layout.width) - MARGIN) / pitch);
  const columns = Math.min(Math.max(fitting, 1), loose.length);
  const width = Math.max(layout.width, columns * pitch + MARGIN);
  const shift = (width - layout.width) / 2;
  for (const point of [...layout.boxes.values(), ...layout.routes.flat()]) point.x += shift;
  loose.forEach(({ id }, index) => {
    const x = width / 2 + (index % columns - (columns - 1) / 2) * pitch;
    const y = top + Math.floor(index / columns) * (CARD.height + MARGIN) + CARD.height / 2;
    layout.boxes.set(id, { x, y, ...CARD });
    layout.height = y + CARD.height / 2 + MARGIN;
  });
  return { ...layout, width };
}

/** A point that a line passes, heading forwards or, in a row that runs back, backwards. */
type Waypoint = Position & { heading: number };

function arrange(dagre: Dagre, places: Place[], flows: Diagram["flows"], room: number): Layout {
  if (places.length === 0) return { width: 0, height: 0, boxes: new Map(), routes: [] };
  // All that follows is written as if the flow ran along x. On a phone, x and y are swapped last.
  const isDown = room < LEAST_WIDTH;
  const sized = (place: Place) => {
    const { width, height } = sizeOf(place);
    return isDown ? { width: height, height: width } : { width, height };
  };
  const graph = new dagre.Graph();
  graph.setGraph({ rankdir: "LR", ranksep: ALONG, nodesep: isDown ? 10 : ACROSS, edgesep: 12 });
  for (const place of places) graph.setNode(place.id, sized(place));
  for (const [from, to] of flows) graph.setEdge(from, to, {});
  dagre.layout(graph);

  const boxes = new Map<string, Box>(places.map((place) => {
    const { x, y } = graph.node(place.id);
    return [place.id, { x: Math.round(x), y, ...sized(place) }];
  }));
  const ranks = [...new Set([...boxes.values()].map(({ x }) => x))].sort((a, b) => a - b);
  const halfOf = (x: number) =>
    Math.max(...[...boxes.values()].map((box) => box.x === x ? box.width / 2 : 0));
  const passes = flows.map(([from, to]) =>
    graph.edge(from, to).points.slice(1, -1).map(({ x, y }) => ({ x: Math.round(x), y }))
      .filter(({ x }) => ranks.includes(x))
  );
  const place = folding(
    ranks,
    halfOf,
    [...boxes.values(), ...passes.flat()],
    isDown ? Infinity : room,
  );

  const routes = flows.map(([from, to], index) => {
    const [start, end] = [boxes.get(from)!, boxes.get(to)!];
    const way = Math.sign(end.x - start.x);
    // A flow that runs back keeps clear of the one that runs forward.
    const aside = (box: Box) => way < 0 ? box.height / 4 : 0;
    const gate = (point: Position, offset: number, across = 0): Waypoint => {
      const { x, y, heading } = place(point);
      return { x: x + way * heading * offset, y: y + across, heading: way * heading };
    };
    return curveThrough([
      gate(start, start.width / 2, aside(start)),
      ...passes[index].flatMap((pass) => [gate(pass, -halfOf(pass.x)), gate(pass, halfOf(pass.x))]),
      gate(end, -end.width / 2, aside(end)),
    ]);
  });
  for (const [id, box] of boxes) boxes.set(id, { ...box, ...place(box) });
  if (isDown) {
    for (const each of [...boxes.values(), ...routes.flat()]) [each.x, each.y] = [each.y, each.x];
    for (const box of boxes.values()) [box.width, box.height] = [box.height, box.width];
  }
  return framed(boxes, routes);
}

/** Breaks the ranks into rows that fit the room, each of which runs back under the one before. */
function folding(
  ranks: number[],
  halfOf: (rank: number) => number,
  all: (Position & Partial<Box>)[],
  room: number,
): (point: Position) => Waypoint {
  const lengthOf = (first: number, last: number) => last + halfOf(last) - first + halfOf(first);
  const fits = lengthOf(ranks[0], ranks.at(-1)!) + 2 * MARGIN <= room / LEAST_SCALE;
  const most = fits ? Infinity : room / LEAST_SCALE - 2 * (MARGIN + TURN);
  const rows: number[][] = [];
  for (const rank of ranks) {
    if (rows.length > 0 && lengthOf(rows.at(-1)![0], rank) <= most) rows.at(-1)!.push(rank);
    else rows.push([rank]);
  }
  const placings = new Map<number, Waypoint>();
  let [edge, top] = [0, 0];
  rows.forEach((row, index) => {
    const inRow = all.filter(({ x }) => row.includes(x));
    const low = Math.min(...inRow.map(({ y, height = 0 }) => y - height / 2));
    const high = Math.max(...inRow.map(({ y, height = 0 }) => y + height / 2));
    const heading = index % 2 === 0 ? 1 : -1;
    for (const rank of row) {
      const x = edge + heading * (rank - row[0] + halfOf(row[0]));
      placings.set(rank, { x, y: top - low, heading });
    }
    edge += heading * lengthOf(row[0], row.at(-1)!);
    top += high - low + ACROSS;
  });
  return ({ x: rank, y }) => ({ ...placings.get(rank)!, y: placings.get(rank)!.y + y });
}

function curveThrough(gates: Waypoint[]): Position[] {
  const STEPS = 14;
  return [
    gates[0],
    ...gates.slice(1).flatMap((to, index) => {
      const from = gates[index];
      const isTurn = from.heading !== to.heading;
      const outer = from.heading * (Math.max(from.heading * from.x, from.heading * to.x) + TURN);
      const bend = isTurn ? outer : (from.x + to.x) / 2;
      return Array.from({ length: STEPS }, (_, step) => {
        const t = (step + 1) / STEPS;
        const [a, b, c, d] = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
        return { x: a * from.x + (b + c) * bend + d * to.x, y: (a + b) * from.y + (c + d) * to.y };
      });
    }),
  ];
}

function framed(boxes: Map<string, Box>, routes: Position[][]): Layout {
  const all: (Position & Partial<Box>)[] = [...boxes.values(), ...routes.flat()];
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of all) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y - height / 2), Math.max(bottom, y + height / 2)];
  }
  for (const point of all) [point.x, point.y] = [point.x - left + MARGIN, point.y - top + MARGIN];
  return { width: right - left + 2 * MARGIN, height: bottom - top + 2 * MARGIN, boxes, routes };
}
