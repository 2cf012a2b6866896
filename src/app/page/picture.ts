import type { PictureOptions } from "../../experiment/model/picture.ts";
import { pixels } from "../../report/chart.ts";
import { type Content, markup } from "../../report/markup.ts";
import { type Diagram, type Frame, isLoss, type Reading } from "../worker/protocol.ts";
import { Card, cardMarkup, KIND_COLOURS, pillMarkup } from "./card.ts";
import { append, byId, fill, prefersStillness, setAttribute } from "./dom.ts";
import { Flights } from "./flights.ts";
import { disc, type Position, rectangle } from "./geometry.ts";
import { type Dagre, layOut, PARKING, type PictureLayout } from "./layout.ts";
import { lookOf, VEHICLE_LOOKS, vehiclePaths } from "./vehicles.ts";
import { numberText } from "./wording.ts";

/** The least time between two layouts, in milliseconds. */
const RELAYOUT = 700;
/** Crowded cards take turns, this many in a frame. */
const MOST_CROWDED = 2;
/** Below this its text could not be read, so it scrolls instead. */
const [LEAST_SCALE, MOST_SCALE] = [0.8, 1.25];

/** The animation. A place shows its present state. Dots between places show moves just made. */
export class Picture {
  chart: Diagram = { places: [], flows: [], kinds: [], spots: [], hidden: 0 };
  readonly #element = byId("floor");
  #cards = new Map<string, Card>();
  #routes = new Map<string, Position[]>();
  #layout: PictureLayout | undefined;
  /** Where vehicles stand, by the name of the place. */
  #spots = new Map<string, Position>();
  #layer: Element | null = null;
  #dots: Element[] = [];
  #vehicleLayers: Element[] = [];
  readonly #values: string[] = [];
  readonly #flights = new Flights();
  #readings = new Map<string, Reading>();
  /** Counts the frames of the screen. */
  #turn = 0;
  #drawn = "";
  #drawnAt = -Infinity;
  #room = 0;
  #isDue = false;
  readonly #seen = new Set<string>();

  constructor(readonly dagre: Dagre, readonly at: PictureOptions["at"] = {}) {
    new ResizeObserver(([{ contentRect: { width } }]) => {
      if (width === 0 || Math.abs(width - this.#room) < 20) return;
      [this.#room, this.#isDue] = [width, true];
    }).observe(this.#element);
  }

  clear(): void {
    this.#flights.clear();
    this.#drawnAt = -Infinity;
    this.#seen.clear();
  }

  show({ chart, readings, moves }: Frame): void {
    if (chart) [this.chart, this.#isDue] = [chart, true];
    this.#readings = new Map(readings.map((reading) => [reading.id, reading]));
    for (const { id, down, capacity, most, vehicles = [] } of readings) {
      const isShort = capacity < most && this.#cards.get(id)?.shape === "resource";
      const states = [down > 0 && "down", isShort && "closed", ...vehicles.map(lookOf)];
      for (const state of states) {
        if (state && !this.#seen.has(state)) this.#isDue = Boolean(this.#seen.add(state));
      }
    }
    if (prefersStillness()) return;
    const start = performance.now();
    for (const [from, to, dot] of moves) {
      const line = `${from}\n${to}`;
      const route = this.#routes.get(line) ?? this.#straight(from, to);
      if (route) this.#flights.add(line, route, dot, start);
    }
  }

  /** Call it for each frame of the screen. */
  paint(): void {
    const now = performance.now();
    if (this.#isDue && this.#room > 0 && now - this.#drawnAt > RELAYOUT) this.#draw();
    const flying = this.#flights.at(now);
    // Each has a path of its own, as all that lies within a path's bounds is painted again.
    while (this.#dots.length < flying.length) {
      this.#dots.push(append(this.#layer!, markup`<path/>`));
    }
    this.#dots.forEach((path, index) => {
      const [dot, at] = flying[index] ?? [];
      setAttribute(path, "d", at ? disc(at, 5) : "");
      if (dot) setAttribute(path, "fill", KIND_COLOURS.at(dot[1])!);
    });
    const turns = Math.ceil(
      [...this.#cards.values()].filter((it) => it.isCrowded).length / MOST_CROWDED,
    );
    let crowded = this.#turn++;
    for (const [id, card] of this.#cards) {
      if (card.isCrowded && crowded++ % turns !== 0) continue;
      card.show(this.#readings.get(id));
    }
    this.#showVehicles();
  }

  /** For a flow with no line of its own. */
  #straight(from: string, to: string): Position[] | undefined {
    const ends = [from, to].flatMap((id) => this.#layout?.boxes.get(id) ?? []);
    return ends.length === 2 ? ends : undefined;
  }

  #showVehicles(): void {
    if (this.#spots.size === 0) return;
    const paths = vehiclePaths(
      [...this.#readings.values()].flatMap((each) => each.vehicles ?? []),
      this.#spots,
    );
    Object.values(paths).forEach((path, at) => setAttribute(this.#vehicleLayers[at], "d", path));
  }

  #draw(): void {
    const { places, flows } = this.chart;
    this.#isDue = false;
    if (this.#drawn !== (this.#drawn = JSON.stringify([places, flows, this.#room]))) this.#layOut();
    this.#drawKey();
  }

  #layOut(): void {
    const layout = this.#layout = layOut(this.dagre, this.chart, this.#room, this.at);
    const { boxes, lines, spots } = layout;
    const places = this.chart.places.filter(({ id }) => boxes.has(id));
    const element = this.#element;
    fill(element, boxes.size === 0 ? NOTHING : floorMarkup(layout, places));
    element.scrollLeft = (element.scrollWidth - element.clientWidth) / 2;
    const elements = element.querySelectorAll(".place, .terminal");
    this.#cards = new Map(
      places.flatMap(({ id, name, shape }, index) =>
        shape === "terminal" ? [] : [[id, new Card(elements[index], name, shape, this.#values)]]
      ),
    );
    for (const [id, card] of this.#cards) {
      const exit = lines.find(({ flow: [from] }) => from === id)?.points[0];
      const { x, width } = boxes.get(id)!;
      if (card.shape === "belt" && exit && exit.x < x - 0.45 * width) card.mirror();
    }
    this.#routes = new Map(lines.map(({ flow, points }) => [flow.join("\n"), points]));
    this.#spots = new Map([...spots].map(([name, id]) => {
      const { x, y, height } = boxes.get(id)!;
      return [name, { x, y: y + (height - PARKING) / 2 }];
    }));
    [this.#layer, this.#dots] = [element.querySelector(".travellers"), []];
    this.#vehicleLayers = [...element.querySelectorAll(".travellers .vehicle")];
    this.#flights.clear();
    this.#drawnAt = performance.now();
  }

  #drawKey(): void {
    const { kinds, hidden, places, spots } = this.chart;
    const nameOf = (kind: string) => kind || (kinds.length > 1 ? "unnamed process" : "process");
    const has = (...shapes: string[]) => places.some(({ shape }) => shapes.includes(shape));
    const middle = { x: 9, y: 7 };
    const entry = (path: Content, text: string) =>
      markup`<li><svg viewBox="0 0 18 14" aria-hidden="true">${path}</svg>${text}</li>`;
    const cell = (look: string, text: string, d = rectangle(middle, 12)) =>
      entry(markup`<path class="${look}" d="${d}"/>`, text);
    const said = (count: number, one: string, many: string) =>
      count > 0 && markup`<li>${numberText(count)} ${count === 1 ? one : many}</li>`;
    const offPlan = this.#spots.size > 0
      ? spots.filter((name) => !this.#spots.has(name)).length
      : 0;
    fill(byId("key"), [
      kinds.map((kind, index) =>
        entry(markup`<path fill="${KIND_COLOURS[index]}" d="${disc(middle, 5.5)}"/>`, nameOf(kind))
      ),
      has("resource") && cell("free", "free"),
      has("store", "belt") && cell("filled", "item"),
      this.#seen.has("closed") && cell("closed", "closed"),
      this.#seen.has("down") && has("resource") &&
      cell("down", "out of service", `${rectangle(middle, 12)}M6 4l6 6m0-6l-6 6`),
      Object.entries(VEHICLE_LOOKS).map(([look, text]) =>
        this.#seen.has(look) && cell(`${look} vehicle`, text, rectangle(middle, 15, 10))
      ),
      said(hidden, "more station or level is not drawn", "more stations or levels are not drawn"),
      said(offPlan, "place of vehicles is off the plan", "places of vehicles are off the plan"),
      said(this.#layout!.unlined, "route has no line", "or more routes are too many for lines"),
    ]);
  }
}

/** What moves has a layer of its own, so that the rest is not painted again for it. */
function floorMarkup(layout: PictureLayout, places: Diagram["places"]): Content {
  const { width, height, boxes, lines, frames, spots } = layout;
  const still = [
    frames.map((id) => boxes.get(id)!).map((box) =>
      markup`<path class="group" d="${rectangle(box, box.width, box.height)}"/>`
    ),
    lines.map(({ flow, points }) => {
      const d = points.map(({ x, y }) => `${pixels(x)} ${pixels(y)}`).join("L");
      return markup`<path class="flow${isLoss(flow[1]) && " lost"}" d="M${d}"/>`;
    }),
    [...spots].map(([name, id]) =>
      !places.some((place) => place.id === id) && pillMarkup(name, "spot", boxes.get(id)!)
    ),
    places.map((place) => cardMarkup(place, boxes.get(place.id)!)),
  ];
  const moving = Object.keys(VEHICLE_LOOKS).map((look) => markup`<path class="${look} vehicle"/>`);
  const [least, most] = [LEAST_SCALE, MOST_SCALE].map((scale) => Math.round(scale * width));
  const view = markup`viewBox="0 0 ${pixels(width)} ${pixels(height)}"`;
  return markup`<div style="min-width:${least}px;max-width:${most}px">
<svg ${view}>${DEFINITIONS}${still}</svg>
<svg class="travellers" aria-hidden="true" ${view}>${moving}</svg></div>`;
}

const NOTHING =
  markup`<p class="hint">Nothing in this model queues or takes time, so there is nothing to draw. Its figures are below.</p>`;

const DEFINITIONS =
  markup`<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="5.5" markerHeight="5.5" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
<pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0v4" stroke-width="1.5"/></pattern></defs>`;
