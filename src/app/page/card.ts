// One place of the picture: its units, what it holds and its queue.
import { COLOURS, pixels, shorten } from "../../report/chart.ts";
import { type Content, markup } from "../../report/markup.ts";
import { type Dot, MOST_UNITS, type Place, type Reading, type Shape } from "../worker/protocol.ts";
import { setAttribute, setText } from "./dom.ts";
import { type Box, CARD, type Position } from "./layout.ts";
import { describe } from "./wording.ts";

const [LEFT, INNER] = [11, CARD.width - 22];
const [BODY, BODY_HEIGHT, STATE_LINE, QUEUE_LINE] = [27, 31, 72, 91];
/** The share of the way to its target that a dot covers in a frame. */
const EASE = 0.3;
/** The last is for the kinds that have no colour of their own. */
export const KIND_COLOURS: string[] = [...[0, 1, 3, 2, 4, 5].map((at) => COLOURS[at]), "#7b8794"];

export function cardMarkup({ name, shape }: Place, { x, y, width, height }: Box): Content {
  const at = markup`transform="translate(${pixels(x - width / 2)} ${pixels(y - height / 2)})"`;
  if (shape === "terminal") {
    return markup`<g class="terminal" ${at}><rect width="${width}" height="${height}" rx="14"/><text x="${
      width / 2
    }" y="18.5">${name}</text></g>`;
  }
  return markup`<g class="place ${shape}" role="group" ${at}><title>${name}</title>
<rect class="frame" width="${width}" height="${height}" rx="9"/>
<text class="name" x="${LEFT}" y="19">${shorten(name, 20)}</text>
${["free", "closed", "down", "filled"].map((kind) => markup`<path class="${kind}"/>`)}
<text class="state" x="${LEFT}" y="${STATE_LINE}"/><text class="note" x="${
    LEFT + INNER
  }" y="${STATE_LINE}"/>
<path class="rule" d="M0 79.5h${width}"/><text class="queue" x="${LEFT + INNER}" y="${
    QUEUE_LINE + 4
  }"/>
${KIND_COLOURS.map((colour) => markup`<path class="dots" fill="${colour}"/>`)}
<path class="coming"/></g>`;
}

export function disc({ x, y }: Position, radius: number): string {
  const r = pixels(radius);
  return `M${pixels(x - r)} ${pixels(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

function square({ x, y }: Position, side: number): string {
  const [length, left, top] = [side, x - side / 2, y - side / 2].map(pixels);
  return `M${left} ${top}h${length}v${length}h${-length}z`;
}

function cross({ x, y }: Position, side: number): string {
  const [length, left, top] = [side, x - side / 2, y - side / 2].map(pixels);
  return `M${left} ${top}l${length} ${length}m0 ${-length}l${-length} ${length}`;
}

function bar(from: number, to: number): string {
  const [start, end] = [from, to].map((share) => INNER * Math.min(Math.max(share || 0, 0), 1));
  return end > start
    ? `M${pixels(LEFT + start)} ${BODY + 7}h${pixels(end - start)}v17H${pixels(LEFT + start)}z`
    : "";
}

interface Sprite extends Position {
  dot: Dot;
  radius: number;
  target: Position;
}

export class Card {
  #sprites = new Map<string, Sprite>();
  #reading = "";
  #isSettled = true;
  readonly #parts = new Map<string, Element>();
  readonly #dots: Element[];

  constructor(readonly element: Element, readonly name: string, readonly shape: Shape) {
    for (const part of element.children) this.#parts.set(part.classList[0], part);
    this.#dots = [...element.querySelectorAll(".dots")];
  }

  /** A place that the run has yet to make has no reading. */
  show(reading: Reading | undefined): void {
    if (this.#reading === (this.#reading = JSON.stringify(reading ?? null))) return;
    const words = reading ? describe(this.shape, reading) : ["not used yet", "", ""];
    ["state", "note", "queue"].forEach((part, at) => setText(this.#parts.get(part)!, words[at]));
    setAttribute(this.element, "aria-label", `${this.name}: ${words.filter(Boolean).join(", ")}`);
    this.element.classList.toggle("unseen", !reading);
    this.element.classList.toggle("broken", Boolean(reading?.down));
    this.element.classList.toggle("shut", reading?.capacity === 0);

    const paths = { free: "", closed: "", down: "", filled: "" };
    const before = this.#sprites;
    this.#sprites = new Map();
    const moveDot = (dot: Dot, target: Position, radius: number) => {
      let key = String(dot[0]);
      while (this.#sprites.has(key)) key += "+";
      const { x, y } = before.get(key) ?? target;
      this.#sprites.set(key, { dot, x, y, radius, target });
    };
    if (reading) this.#drawBody(reading, paths, moveDot);
    // A queue's label takes the right end of its line, and its dots take the rest.
    const room = Math.max(Math.floor((INNER - 7 * words[2].length) / 11.5), 0);
    reading?.queue.slice(0, room)
      .forEach((dot, index) => moveDot(dot, { x: LEFT + 5 + 11.5 * index, y: QUEUE_LINE }, 4.6));
    for (const [part, path] of Object.entries(paths)) {
      setAttribute(this.#parts.get(part)!, "d", path);
    }
    this.#isSettled = false;
  }

  #drawBody(
    { amount, capacity, most, free, down, holders }: Reading,
    paths: Record<"free" | "closed" | "down" | "filled", string>,
    moveDot: (dot: Dot, target: Position, radius: number) => void,
  ): void {
    const { shape } = this;
    if (shape === "gate") return;
    const slots = Math.max(most, amount, holders.length);
    const isCounted = shape !== "container" && shape !== "level" && slots <= MOST_UNITS;
    if (!isCounted) {
      const open = capacity < Infinity && shape !== "processor"
        ? Math.max(capacity, amount)
        : slots;
      const working = down < Infinity ? open - down : 0;
      paths.filled = bar(0, amount / slots);
      paths.free = bar(0, slots > 0 ? working / slots : 1);
      paths.down = bar(working / slots, open / slots);
      paths.closed = bar(slots > 0 ? open / slots : 1, 1);
      return;
    }
    const [columns, rows] = [[7, 1], [10, 2], [15, 3], [20, 4]].find(([c, r]) => slots <= c * r)!;
    const pitch = INNER / columns;
    const top = BODY + (BODY_HEIGHT - pitch * Math.min(rows, Math.ceil(slots / columns))) / 2;
    let [freeLeft, downLeft] = shape === "resource" ? [free, down] : [capacity - amount, 0];
    for (let index = 0; index < slots; index++) {
      const [column, row] = [index % columns, Math.floor(index / columns)];
      const at = { x: LEFT + pitch * (column + 0.5), y: top + pitch * (row + 0.5) };
      const [holder, cell] = [holders[index], square(at, 0.84 * pitch)];
      if (holder) moveDot(holder, at, pitch * (shape === "resource" ? 0.32 : 0.38));
      if (shape === "activity" || shape === "processor") continue;
      if (shape === "store" && index < amount) paths.filled += cell;
      // Empty cells would pass for a limit.
      else if (shape === "store" && capacity === Infinity) break;
      else if (holder || freeLeft-- > 0) paths.free += cell;
      else if (downLeft-- > 0) paths.down += cell + cross(at, 0.45 * pitch);
      else paths.closed += cell;
    }
  }

  /** A process that is still `travelling` here is drawn pale. */
  paint(travelling: ReadonlySet<number>, isStill: boolean): void {
    if (this.#isSettled) return;
    this.#isSettled = true;
    const paths = KIND_COLOURS.map(() => "");
    let coming = "";
    for (const sprite of this.#sprites.values()) {
      const { target, dot: [id, kind], radius } = sprite;
      const [dx, dy] = [target.x - sprite.x, target.y - sprite.y];
      const share = isStill || Math.abs(dx) + Math.abs(dy) < 1 ? 1 : EASE;
      sprite.x += share * dx;
      sprite.y += share * dy;
      if (share < 1 || travelling.has(id)) this.#isSettled = false;
      if (travelling.has(id)) coming += disc(sprite, radius);
      paths[kind < 0 ? paths.length - 1 : kind] += disc(sprite, radius);
    }
    paths.forEach((path, index) => setAttribute(this.#dots[index], "d", path));
    setAttribute(this.#parts.get("coming")!, "d", coming);
  }
}
