// The part of the picture that `picture.at` lays out.
import { LEAST_WIDTH } from "./flow_chart.ts";
import { between, type Box, type Edge, framed, GAP, type Layout, MARGIN } from "./geometry.ts";
import type { Position, Size, Sizes } from "./geometry.ts";

/** The room between two boxes, in which an arrow can be seen. */
const [ALONG, ACROSS] = [40, 24];
/** A plan is enlarged up to this height to fill the room, and up to this size to part its boxes. */
const [FULL_HEIGHT, LARGEST] = [300, 2400];
const BENDS = [0, 50, -50, 110, -110, 190, -190, 300, -300];

/** A box with no point goes next to those that it is linked to. */
export function floorPlan(
  sizes: Sizes,
  points: Map<string, Position>,
  flows: Edge[],
  room: number,
): Layout {
  const boxes = new Map<string, Box>();
  const put = (id: string, at: Position) =>
    boxes.set(id, nearestFree({ ...at, ...sizes.get(id)! }, [...boxes.values()]));
  const scale = scaleOf([...points].map(([id, point]) => ({ ...point, ...sizes.get(id)! })), room);
  for (const [id, { x, y }] of points) put(id, { x: x * scale.x, y: y * scale.y });

  // On a narrow screen they go above and below, and else to the sides.
  const reach = (a: Size, b: Size, way: number) =>
    room < LEAST_WIDTH
      ? { x: 0, y: way * ((a.height + b.height) / 2 + ALONG) }
      : { x: way * ((a.width + b.width) / 2 + ALONG), y: 0 };
  for (let flow; (flow = flows.find(([from, to]) => boxes.has(from) !== boxes.has(to)));) {
    const id = flow.find((end) => !boxes.has(end))!;
    const wishes = flows.filter((each) => each.includes(id)).flatMap(([from, to]) => {
      const other = boxes.get(from === id ? to : from);
      const step = other && reach(other, sizes.get(id)!, from === id ? -1 : 1);
      return step ? { x: other.x + step.x, y: other.y + step.y } : [];
    });
    put(id, wishes.reduce((mean, wish, index) => between(mean, wish, 1 / (index + 1))));
  }
  const lines = flows.map((flow) => {
    const isTwoWay = flows.some(([from, to]) => from === flow[1] && to === flow[0]);
    return { flow, points: lineOf(flow, boxes, isTwoWay ? 18 : 0) };
  });
  return framed(boxes, lines);
}

/** It is the same both ways, unless the plan would then be too wide or too tall. */
function scaleOf(boxes: Box[], room: number): Position {
  const spanOf = (values: number[]) => Math.max(...values) - Math.min(...values);
  const [width, height] = [spanOf(boxes.map(({ x }) => x)), spanOf(boxes.map(({ y }) => y))];
  // The scale that parts each pair, across or else down.
  const needs = boxes.flatMap((a, index) =>
    boxes.slice(0, index).map((b) => ({
      x: ((a.width + b.width) / 2 + ALONG) / Math.abs(a.x - b.x),
      y: ((a.height + b.height) / 2 + ACROSS) / Math.abs(a.y - b.y),
    }))
  ).filter(({ x, y }) => x * width <= LARGEST || y * height <= LARGEST);
  const most = (scales: number[]) => scales.reduce((a, b) => Math.max(a, b), 0);
  const fitting = (room - 2 * MARGIN - most(boxes.map((box) => box.width))) / width;
  const even = Math.max(
    most(needs.map(({ x, y }) => Math.min(x, y))),
    Math.min(fitting, FULL_HEIGHT / height),
  );
  if (!(even > 0 && even < Infinity)) return { x: 0, y: 0 };
  const x = Math.max(
    Math.min(even, fitting),
    most(needs.filter(({ y }) => !(y * height <= LARGEST)).map(({ x }) => x)),
  );
  const y = Math.max(
    Math.min(even, FULL_HEIGHT / height),
    most(needs.filter((need) => need.x > x).map(({ y }) => y)),
  );
  return { x, y };
}

function overlaps(a: Box, b: Box, across: number, down = across): boolean {
  return Math.abs(a.x - b.x) < (a.width + b.width) / 2 + across - 0.5 &&
    Math.abs(a.y - b.y) < (a.height + b.height) / 2 + down - 0.5;
}

function nearestFree(box: Box, others: Box[]): Box {
  for (let radius = 0;; radius += 2 * GAP) {
    for (const eighth of [2, 6, 0, 4, 1, 3, 5, 7]) {
      const angle = eighth * Math.PI / 4;
      const at = {
        ...box,
        x: box.x + radius * Math.cos(angle),
        y: box.y + radius * Math.sin(angle),
      };
      if (!others.some((other) => overlaps(at, other, ALONG, ACROSS))) return at;
    }
  }
}

/** From edge to edge, bent as little as keeps it out of the other boxes. */
function lineOf(flow: Edge, boxes: Map<string, Box>, leastBend: number): Position[] {
  const [from, to] = flow.map((id) => boxes.get(id)!);
  const others = [...boxes.values()].filter((box) => box !== from && box !== to);
  const isIn = (point: Position, box: Box) => overlaps({ ...point, width: 0, height: 0 }, box, 1);
  const [length, middle] = [Math.hypot(to.x - from.x, to.y - from.y), between(from, to, 0.5)];
  let best = { points: [] as Position[], hits: Infinity };
  for (const bend of BENDS) {
    const aside = (bend || leastBend) / length;
    const pull = { x: middle.x + aside * (from.y - to.y), y: middle.y + aside * (to.x - from.x) };
    const steps = Math.ceil(length / 4);
    const points = Array.from({ length: steps }, (_, step) => step / steps)
      .map((t) => between(between(from, pull, t), between(pull, to, t), t))
      .filter((point) => !isIn(point, from) && !isIn(point, to));
    const hits = others.filter((box) => points.some((point) => isIn(point, box))).length;
    if (hits < best.hits) best = { points, hits };
    if (hits === 0) break;
  }
  return best.points;
}
