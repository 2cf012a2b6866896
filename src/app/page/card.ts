// One place of the picture: its units, what it holds and its queue.
import { COLOURS, pixels } from "../../report/chart.ts";
import { type Content, markup } from "../../report/markup.ts";
import { type Dot, MOST_UNITS, type Place, type Reading, type Shape } from "../worker/protocol.ts";
import { setAttribute, setText } from "./dom.ts";
import { type Box, disc, type Position, rectangle, type Size } from "./geometry.ts";
import { lookOf, VEHICLE_LOOKS } from "./vehicles.ts";
import { describe, linesOf, widthOf } from "./wording.ts";

export const CARD_WIDTH = 176;
const [LEFT, INNER] = [11, CARD_WIDTH - 22];
/** The heights of a name's line, of the body, of the line that says what it holds, and of a queue. */
const [LINE, BODY, STATE, QUEUE] = [15, 31, 22, 24];
/** Where the body begins, under a name of one line, and how many letters fit a line. */
const [TOP, LETTERS] = [27, 19];
const PILL = { width: 72, height: 28 };
const CROWD = 30;
/** The last is for the kinds that have no colour of their own. */
export const KIND_COLOURS: string[] = [...[0, 1, 3, 2, 4, 5].map((at) => COLOURS[at]), "#7b8794"];
/** Of a state's values. None is red or green, as the page cannot know which is good. */
const HUES = [210, 280, 45, 180, 320, 245];
const PATHS = ["free", "closed", "down", "filled", "vessel"];

function partsOf(shape: Shape): { body: number; state: number; queue: number } {
  if (shape === "gate" || shape === "queue") return { body: 0, state: 0, queue: QUEUE };
  if (shape === "level" || shape === "state") return { body: 0, state: STATE + 8, queue: 0 };
  return { body: BODY, state: STATE, queue: shape === "activity" ? 0 : QUEUE };
}

export function sizeOf({ name, shape }: Place): Size {
  if (shape === "terminal") return PILL;
  const { body, state, queue } = partsOf(shape);
  const extra = LINE * (linesOf(name, LETTERS).length - 1);
  return { width: CARD_WIDTH, height: TOP + extra + body + state + queue };
}

export function sizeOfSpot(name: string): Size {
  return { ...PILL, width: Math.max(PILL.width, 7.5 * widthOf(name) + 16) };
}

function cornerOf({ x, y, width, height }: Box): Content {
  return markup`transform="translate(${pixels(x - width / 2)} ${pixels(y - height / 2)})"`;
}

export function pillMarkup(name: string, kind: "terminal" | "spot", box: Box): Content {
  const rect = markup`<rect width="${box.width}" height="${PILL.height}" rx="${
    kind === "spot" ? 4 : 14
  }"/>`;
  const text = markup`<text x="${box.width / 2}" y="18.5">${name}</text>`;
  return markup`<g class="${kind}" ${cornerOf(box)}>${rect}${text}</g>`;
}

export function cardMarkup(place: Place, box: Box): Content {
  const { name, shape } = place;
  if (shape === "terminal") return pillMarkup(name, shape, box);
  const [{ width, height }, { body, state, queue }] = [sizeOf(place), partsOf(shape)];
  const lines = linesOf(name, LETTERS);
  const [right, rule] = [LEFT + INNER, body + state];
  const names = lines.map((line, at) =>
    markup`<text class="name" x="${LEFT}" y="${19 + LINE * at}">${line}</text>`
  );
  const paths = [
    PATHS.map((kind) => markup`<path class="${kind}"/>`),
    shape === "fleet" &&
    Object.keys(VEHICLE_LOOKS).map((it) => markup`<path class="${it} vehicle"/>`),
  ];
  const [stateY, queueY] = body > 0 ? [body + 14, rule + 16] : [17, queue > 0 ? 16 : 17];
  return markup`<g class="place ${shape}" role="group" ${cornerOf(box)}><title>${name}</title>
<rect class="frame" width="${width}" height="${height}" rx="9"/>${names}
<g transform="translate(0 ${TOP + LINE * (lines.length - 1)})">${paths}
<text class="status" x="${LEFT}" y="${stateY}"/><text class="note" x="${right}" y="${stateY}"/>
${queue > 0 && markup`<path class="rule" d="M0 ${rule}h${width}"/>`}
<text class="waiting" x="${right}" y="${queueY}"/>
${KIND_COLOURS.map((colour) => markup`<path class="dots" fill="${colour}"/>`)}</g></g>`;
}

function cross({ x, y }: Position, side: number): string {
  const [length, left, top] = [side, x - side / 2, y - side / 2].map(pixels);
  return `M${left} ${top}l${length} ${length}m0 ${-length}l${-length} ${length}`;
}

const clamped = (share: number) => Math.min(Math.max(share || 0, 0), 1);

function bar(from: number, to: number, y = BODY / 2, height = 17): string {
  const [start, end] = [from, to].map((share) => INNER * clamped(share));
  return end > start ? rectangle({ x: LEFT + (start + end) / 2, y }, end - start, height) : "";
}

/** The middles of so many cells of the body, and how far apart they are. */
function cellsOf(count: number): { cells: Position[]; pitch: number } {
  const [columns, rows] = [[7, 1], [10, 2], [15, 3], [20, 4]].find(([c, r]) => count <= c * r)!;
  const pitch = INNER / columns;
  const top = (BODY - pitch * Math.min(rows, Math.ceil(count / columns))) / 2;
  const cells = Array.from({ length: count }, (_, index) => ({
    x: LEFT + pitch * (index % columns + 0.5),
    y: top + pitch * (Math.floor(index / columns) + 0.5),
  }));
  return { cells, pitch };
}

type Drawing = Record<string, string>;
type PutDot = (dot: Dot, target: Position, radius: number) => void;

function bodyOf(shape: Shape, reading: Reading, putDot: PutDot): Drawing {
  const { amount, capacity, most, down, holders, along, vehicles } = reading;
  if (shape === "state") return { filled: bar(-1, 2, 12, 22) };
  if (partsOf(shape).body === 0) return {};
  if (shape === "belt") return beltOf(along ?? [], capacity);
  if (shape === "fleet" && vehicles && vehicles.length <= MOST_UNITS) {
    const [paths, { cells, pitch }] = [{} as Drawing, cellsOf(vehicles.length)];
    vehicles.map(lookOf).forEach((look, at) =>
      paths[look] = (paths[look] ?? "") + rectangle(cells[at], 0.8 * pitch, 0.56 * pitch)
    );
    return paths;
  }
  // With no limit, a gauge would say "half full" of something that cannot fill.
  const isBounded = capacity < Infinity && shape !== "processor";
  if (shape === "container") {
    if (!isBounded) return {};
    const depth = (BODY - 3) * clamped(amount / capacity);
    const vessel = `M${LEFT} 0v${BODY - 2}h${INNER}V0`;
    return { vessel, filled: bar(0, 1, BODY - 2 - depth / 2, depth) };
  }
  if (shape === "load") {
    const pitch = Math.min(11.5, (INNER - 10) / holders.length);
    holders.forEach((dot, at) => putDot(dot!, { x: LEFT + 5 + pitch * at, y: 7 }, 4.6));
    if (!isBounded) return {};
    const [used, working] = [amount / capacity, 1 - down / capacity];
    const band = (from: number, to: number) => bar(from, to, 22, 12);
    return { free: band(0, working), down: band(working, 1), filled: band(0, used) };
  }
  const slots = Math.max(isBounded || most <= MOST_UNITS ? most : 0, amount, holders.length);
  if (slots <= MOST_UNITS) return unitsOf(shape, reading, slots, putDot);
  if (!isBounded) {
    const { cells, pitch } = cellsOf(MOST_UNITS);
    const more = cells.slice(-3).map((at) => disc(at, 1.3));
    return {
      filled: [...cells.slice(0, -3).map((at) => rectangle(at, 0.84 * pitch)), ...more].join(""),
    };
  }
  const open = Math.max(capacity, amount) / slots;
  const working = down < Infinity ? open - down / slots : 0;
  const [filled, free] = [bar(0, amount / slots), bar(0, working)];
  return { filled, free, down: bar(working, open), closed: bar(open, 1) };
}

function beltOf(along: number[], capacity: number): Drawing {
  const side = Math.max(Math.min(0.8 * INNER / (capacity < Infinity ? capacity : 12), 13), 1);
  const items = along.map((share) =>
    rectangle({ x: LEFT + side / 2 + share * (INNER - side), y: 12 }, side, 13)
  );
  const rollers = Array.from(
    { length: 12 },
    (_, at) => disc({ x: LEFT + 3 + at * (INNER - 6) / 11, y: 24 }, 2.6),
  );
  return { filled: items.join(""), vessel: `M${LEFT} 20h${INNER}`, free: rollers.join("") };
}

function unitsOf(shape: Shape, reading: Reading, slots: number, putDot: PutDot): Drawing {
  const { amount, capacity, free, down, holders } = reading;
  const [paths, { cells, pitch }] = [
    { free: "", closed: "", down: "", filled: "" },
    cellsOf(slots),
  ];
  let [freeLeft, downLeft] = shape === "resource" ? [free, down] : [capacity - amount, 0];
  const hasSeats = shape === "resource" || shape === "store";
  cells.forEach((at, index) => {
    const [holder, cell] = [holders[index], rectangle(at, 0.84 * pitch)];
    if (holder) putDot(holder, at, pitch * (shape === "resource" ? 0.32 : 0.38));
    if (index < amount && holders.length === 0) paths.filled += cell;
    // Empty cells would pass for a limit.
    else if (!hasSeats || (capacity === Infinity && !holder)) return;
    else if (holder || freeLeft-- > 0) paths.free += cell;
    else if (downLeft-- > 0) paths.down += cell + cross(at, 0.45 * pitch);
    else paths.closed += cell;
  });
  return paths;
}

export class Card {
  #count = 0;
  #reading = "";
  readonly #parts = new Map<string, SVGElement>();
  readonly #dots: Element[];

  /** `values` are those that states have had, which all cards colour alike. */
  constructor(
    readonly element: Element,
    readonly name: string,
    readonly shape: Shape,
    readonly values: string[],
  ) {
    for (const part of element.querySelectorAll<SVGElement>("path, text")) {
      this.#parts.set(part.classList[0], part);
    }
    this.#dots = [...element.querySelectorAll(".dots")];
  }

  /** It has so many dots that it is slow to paint. */
  get isCrowded(): boolean {
    return this.#count > CROWD;
  }

  /** For a belt in a row that runs from right to left. */
  mirror(): void {
    this.#parts.get("filled")!.setAttribute("transform", `matrix(-1 0 0 1 ${CARD_WIDTH} 0)`);
  }

  /** A place that the run has yet to make has no reading. */
  show(reading: Reading | undefined): void {
    if (this.#reading === (this.#reading = JSON.stringify(reading ?? null))) return;
    const { shape, element } = this;
    const words = reading ? describe(shape, reading) : ["not used yet", "", ""];
    setAttribute(element, "aria-label", `${this.name}: ${words.filter(Boolean).join(", ")}`);
    if (shape === "state") words[0] = linesOf(words[0], LETTERS - words[2].length, 1)[0];
    ["status", "note", "waiting"].forEach((part, at) => setText(this.#parts.get(part)!, words[at]));
    element.classList.toggle("unseen", !reading);
    element.classList.toggle("broken", Boolean(reading?.down));
    element.classList.toggle("shut", reading?.capacity === 0);
    if (shape === "state") this.#tint(reading?.value);

    // A dot is where its process is. One that glided there would leave a held unit looking free.
    const dots = KIND_COLOURS.map(() => "");
    this.#count = 0;
    const putDot: PutDot = ([, kind], at, radius) => {
      dots[kind < 0 ? dots.length - 1 : kind] += disc(at, radius);
      this.#count++;
    };
    const paths = reading ? bodyOf(shape, reading, putDot) : {};
    for (const part of [...PATHS, ...shape === "fleet" ? Object.keys(VEHICLE_LOOKS) : []]) {
      setAttribute(this.#parts.get(part)!, "d", paths[part] ?? "");
    }
    // A queue's label takes the right end of its line, and its dots take the rest.
    const { body, state, queue } = partsOf(shape);
    const room = queue && Math.max(Math.floor((INNER - 7 * words[2].length) / 11.5), 0);
    reading?.queue.slice(0, room).forEach((dot, index) =>
      putDot(dot, { x: LEFT + 5 + 11.5 * index, y: body + state + QUEUE / 2 }, 4.6)
    );
    dots.forEach((path, index) => setAttribute(this.#dots[index], "d", path));
  }

  #tint(value: Reading["value"]): void {
    const { values } = this;
    const isNew = typeof value === "string" && !values.includes(value);
    if (isNew && values.length < HUES.length) values.push(value);
    const hue = HUES[values.indexOf(value as string)];
    this.#parts.get("filled")!.style.fill = hue ? `hsl(${hue} 70% 55% / 0.3)` : "none";
  }
}
