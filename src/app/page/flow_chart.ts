// Boxes in the order of their flows. dagre orders them, and a long line is folded.
import { type Box, type Edge, framed, GAP, type Layout, MARGIN, pointsOf } from "./geometry.ts";
import type { Position, Size, Sizes } from "./geometry.ts";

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

const [ALONG, ACROSS, TURN] = [44, 20, 44];
/** A picture is shrunk this far before it is folded. */
export const LEAST_SCALE = 0.85;
/** A narrower screen has it run downwards. */
export const LEAST_WIDTH = 600;

/** A point that a line passes, heading forwards or, in a row that runs back, backwards. */
type Waypoint = Position & { heading: number };

/** `abreast` is the most boxes at one stage. */
export function flowChart(
  dagre: Dagre,
  sizes: Sizes,
  flows: Edge[],
  room: number,
): Layout & { abreast: number } {
  if (sizes.size === 0) return { ...framed(new Map()), abreast: 0 };
  // All that follows is written as if the flow ran along x. On a phone, x and y are swapped last.
  const isDown = room < LEAST_WIDTH;
  const sized = ({ width, height }: Size) =>
    isDown ? { width: height, height: width } : { width, height };
  const graph = new dagre.Graph();
  graph.setGraph({ rankdir: "LR", ranksep: ALONG, nodesep: isDown ? GAP : ACROSS, edgesep: 12 });
  for (const [id, size] of sizes) graph.setNode(id, sized(size));
  for (const [from, to] of flows) graph.setEdge(from, to, {});
  dagre.layout(graph);

  const boxes = new Map<string, Box>([...sizes].map(([id, size]) => {
    const { x, y } = graph.node(id);
    return [id, { x: Math.round(x), y, ...sized(size) }];
  }));
  const ranks = [...new Set([...boxes.values()].map(({ x }) => x))].sort((a, b) => a - b);
  const inRank = (x: number) => [...boxes.values()].filter((box) => box.x === x);
  const halfOf = (x: number) => Math.max(...inRank(x).map(({ width }) => width / 2));
  const abreast = Math.max(...ranks.map((x) => inRank(x).length));
  const passes = flows.map(([from, to]) =>
    graph.edge(from, to).points.slice(1, -1).map(({ x, y }) => ({ x: Math.round(x), y }))
      .filter(({ x }) => ranks.includes(x))
  );
  if (isDown) {
    squeeze(ranks, [...boxes.values(), ...passes.flat()], room / LEAST_SCALE - 2 * MARGIN);
  }
  const place = folding(
    ranks,
    halfOf,
    [...boxes.values(), ...passes.flat()],
    isDown ? Infinity : room,
  );

  const lines = flows.map((flow, index) => {
    const [start, end] = flow.map((id) => boxes.get(id)!);
    const way = Math.sign(end.x - start.x);
    // A flow that runs back keeps clear of the one that runs forward.
    const aside = (box: Box) => way < 0 ? box.height / 4 : 0;
    const gate = (point: Position, offset: number, across = 0): Waypoint => {
      const { x, y, heading } = place(point);
      return { x: x + way * heading * offset, y: y + across, heading: way * heading };
    };
    // A small box's line runs straight past the larger ones beside it.
    const ends = (box: Box) =>
      [...new Set([box.width / 2, halfOf(box.x)])].map((half) =>
        gate(box, box === start ? half : -half, aside(box))
      );
    const points = curveThrough([
      ...ends(start),
      ...passes[index].flatMap((pass) => [gate(pass, -halfOf(pass.x)), gate(pass, halfOf(pass.x))]),
      ...ends(end).reverse(),
    ]);
    return { flow, points };
  });
  for (const [id, box] of boxes) boxes.set(id, { ...box, ...place(box) });
  if (isDown) {
    for (const each of pointsOf({ boxes, lines })) [each.x, each.y] = [each.y, each.x];
    for (const box of boxes.values()) [box.width, box.height] = [box.height, box.width];
  }
  return { ...framed(boxes, lines), abreast };
}

/** Pushes what sticks out of the `breadth` towards the middle, as far as each rank allows. */
function squeeze(ranks: number[], all: (Position & Partial<Size>)[], breadth: number): void {
  const middle = (Math.min(...all.map(({ y }) => y)) + Math.max(...all.map(({ y }) => y))) / 2;
  for (const rank of ranks) {
    const row = all.filter(({ x }) => x === rank).sort((a, b) => a.y - b.y);
    const needed = row.reduce((sum, { height = 0 }) => sum + height + GAP, -GAP);
    for (const way of [1, -1]) {
      let edge = way * middle - Math.max(breadth, needed) / 2;
      for (const each of way > 0 ? row : row.toReversed()) {
        const half = (each.height ?? 0) / 2;
        const at = Math.max(way * each.y, edge + half);
        [each.y, edge] = [way * at, at + half + GAP];
      }
    }
  }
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
