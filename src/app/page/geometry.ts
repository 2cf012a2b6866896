// The boxes and lines of a picture, and how its parts are put together.
import { pixels } from "../../report/chart.ts";

export interface Position {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its centre. */
export type Box = Position & Size;
export type Sizes = Map<string, Size>;
export type Edge = [from: string, to: string];

export interface Layout extends Size {
  boxes: Map<string, Box>;
  /** The points of each flow, close enough to be joined by straight lines. */
  lines: { flow: Edge; points: Position[] }[];
}

export const MARGIN = 14;
export const GAP = 10;

/** Moves them so that they begin at the margin. */
export function framed(boxes: Layout["boxes"], lines: Layout["lines"] = []): Layout {
  const layout = { width: 0, height: 0, boxes, lines };
  if (boxes.size === 0) return layout;
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of pointsOf(layout)) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y - height / 2), Math.max(bottom, y + height / 2)];
  }
  shift(layout, MARGIN - left, MARGIN - top);
  return { ...layout, width: right - left + 2 * MARGIN, height: bottom - top + 2 * MARGIN };
}

export function shift(layout: Layout, right: number, down: number): void {
  for (const point of pointsOf(layout)) [point.x, point.y] = [point.x + right, point.y + down];
}

export function pointsOf({ boxes, lines }: Pick<Layout, "boxes" | "lines">) {
  return [...boxes.values(), ...lines.flatMap(({ points }) => points)] as (
    Position & Partial<Size>
  )[];
}

/** One under another, each in the middle. */
export function stacked(parts: Layout[]): Layout {
  let top = 0;
  for (const part of parts) {
    shift(part, -part.width / 2, top);
    top += part.height;
  }
  return framed(new Map(parts.flatMap(({ boxes }) => [...boxes])), parts.flatMap((it) => it.lines));
}

/** In rows, of as many as fit the room. */
export function grid(sizes: Sizes, room: number): Layout {
  const all = [...sizes];
  const pitch = Math.max(...all.map(([, { width }]) => width)) + GAP;
  const columns = Math.max(Math.floor((room - 2 * MARGIN + GAP) / pitch), 1);
  const boxes = new Map<string, Box>();
  for (let top = 0; all.length > 0;) {
    const row = all.splice(0, columns);
    row.forEach(([id, size], at) =>
      boxes.set(id, { x: at * pitch, y: top + size.height / 2, ...size })
    );
    top += Math.max(...row.map(([, { height }]) => height)) + GAP;
  }
  return framed(boxes);
}

export function between(from: Position, to: Position, share: number): Position {
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

export function disc({ x, y }: Position, radius: number): string {
  const r = pixels(radius);
  return `M${pixels(x - r)} ${pixels(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

export function rectangle({ x, y }: Position, width: number, height = width): string {
  const [across, down, left, top] = [width, height, x - width / 2, y - height / 2].map(pixels);
  return `M${left} ${top}h${across}v${down}h${-across}z`;
}
