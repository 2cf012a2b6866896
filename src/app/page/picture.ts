import { pixels } from "../../report/chart.ts";
import { markup } from "../../report/markup.ts";
import type { Diagram, Dot, Frame } from "../worker/protocol.ts";
import { Card, cardMarkup, disc, KIND_COLOURS } from "./card.ts";
import { byId, fill, prefersStillness, setAttribute } from "./dom.ts";
import { type Dagre, layOut, type Position } from "./layout.ts";

/** How long a dot takes over a flow, and the least time between two layouts, in milliseconds. */
const [JOURNEY, RELAYOUT] = [450, 700];
const MOST_TRAVELLERS = 150;
/** Below this its text could not be read, so it scrolls instead. */
const [LEAST_SCALE, MOST_SCALE] = [0.62, 1.25];

/** The animation. A place shows its present state. Dots between places show moves just made. */
export class Picture {
  chart: Diagram = { places: [], flows: [], kinds: [], hidden: 0 };
  readonly #element = byId("floor");
  #cards = new Map<string, Card>();
  #routes = new Map<string, Position[]>();
  #layers: Element[] = [];
  #travellers: { route: Position[]; dot: Dot; start: number }[] = [];
  #readings: Frame["readings"] = [];
  #drawn = "";
  #drawnAt = -Infinity;
  #room = 0;
  #isDue = false;
  readonly #seen = new Set<string>();

  constructor(readonly dagre: Dagre) {
    new ResizeObserver(([{ contentRect: { width } }]) => {
      if (width === 0 || Math.abs(width - this.#room) < 20) return;
      [this.#room, this.#isDue] = [width, true];
    }).observe(this.#element);
  }

  clear(): void {
    [this.#travellers, this.#drawnAt] = [[], -Infinity];
    this.#seen.clear();
  }

  show({ chart, readings, moves }: Frame): void {
    if (chart) [this.chart, this.#isDue] = [chart, true];
    this.#readings = readings;
    for (const { id, down, capacity, most } of readings) {
      const isShort = capacity < most && this.#cards.get(id)?.shape === "resource";
      const states = [down > 0 && "down", isShort && "closed"];
      for (const state of states) {
        if (state && !this.#seen.has(state)) this.#isDue = Boolean(this.#seen.add(state));
      }
    }
    this.#showReadings();
    if (prefersStillness()) return;
    const start = performance.now();
    for (const [from, to, dot] of moves) {
      const route = this.#routes.get(`${from}\n${to}`);
      // Those who come in a crowd are thinned evenly, so that no flow is starved of dots.
      const hasRoom = Math.random() > (this.#travellers.length / MOST_TRAVELLERS) ** 4;
      if (route && hasRoom) this.#travellers.push({ route, dot, start });
    }
  }

  /** Call it for each frame of the screen. */
  paint(): void {
    const now = performance.now();
    if (this.#isDue && this.#room > 0 && now - this.#drawnAt > RELAYOUT) this.#draw();
    this.#travellers = this.#travellers.filter(({ start }) => now - start < JOURNEY);
    const paths = KIND_COLOURS.map(() => "");
    for (const { route, dot: [, kind], start } of this.#travellers) {
      const along = (route.length - 1) * (now - start) / JOURNEY;
      const [from, to, share] = [route[Math.floor(along)], route[Math.ceil(along)], along % 1];
      const at = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
      paths[kind < 0 ? paths.length - 1 : kind] += disc(at, 5);
    }
    this.#layers.forEach((layer, index) => setAttribute(layer, "d", paths[index]));
    const [ids, isStill] = [new Set(this.#travellers.map(({ dot }) => dot[0])), prefersStillness()];
    for (const card of this.#cards.values()) card.paint(ids, isStill);
  }

  #showReadings(): void {
    const readings = new Map(this.#readings.map((reading) => [reading.id, reading]));
    for (const [id, card] of this.#cards) card.show(readings.get(id));
  }

  #draw(): void {
    const { places, flows } = this.chart;
    this.#isDue = false;
    this.#drawKey();
    if (this.#drawn === (this.#drawn = JSON.stringify([places, flows, this.#room]))) return;
    const { width, height, boxes, routes } = layOut(this.dagre, this.chart, this.#room);
    const lines = routes.map((route, index) =>
      markup`<path class="flow${/^(give up|evicted)$/.test(flows[index][1]) && " lost"}" d="M${
        route.map(({ x, y }) => `${pixels(x)} ${pixels(y)}`).join("L")
      }"/>`
    );
    const [least, most] = [LEAST_SCALE, MOST_SCALE].map((scale) => Math.round(scale * width));
    const view = markup`viewBox="0 0 ${width} ${height}"`;
    // The travellers have a layer of their own, so that the rest is not painted again for them.
    fill(
      this.#element,
      places.length === 0
        ? markup`<p class="hint">Nothing in this model queues or takes time, so there is nothing to draw. Its figures are below.</p>`
        : markup`<div style="min-width:${least}px;max-width:${most}px"><svg ${view}>${DEFINITIONS}${lines}${
          places.map((place) => cardMarkup(place, boxes.get(place.id)!))
        }</svg><svg class="travellers" aria-hidden="true" ${view}>${
          KIND_COLOURS.map((colour) => markup`<path fill="${colour}"/>`)
        }</svg></div>`,
    );
    const elements = this.#element.querySelectorAll(".place, .terminal");
    this.#cards = new Map(
      places.flatMap(({ id, name, shape }, index) =>
        shape === "terminal" ? [] : [[id, new Card(elements[index], name, shape)]]
      ),
    );
    this.#routes = new Map(flows.map((flow, index) => [flow.join("\n"), routes[index]]));
    this.#layers = [...this.#element.querySelectorAll(".travellers path")];
    [this.#travellers, this.#drawnAt] = [[], performance.now()];
    this.#showReadings();
  }

  #drawKey(): void {
    const { kinds, hidden, places } = this.chart;
    const nameOf = (kind: string) => kind || (kinds.length > 1 ? "unnamed process" : "process");
    fill(byId("key"), [
      kinds.map((kind, index) =>
        markup`<li><i class="dot" style="background:${KIND_COLOURS[index]}"></i>${
          nameOf(kind)
        }</li>`
      ),
      places.some(({ shape }) => shape === "resource") && markup`<li><i></i>free</li>`,
      places.some(({ shape }) => shape === "store") && markup`<li><i class="filled"></i>item</li>`,
      this.#seen.has("closed") && markup`<li><i class="closed"></i>closed</li>`,
      this.#seen.has("down") && markup`<li><i class="down">×</i>out of service</li>`,
      hidden > 0 &&
      markup`<li>${hidden} more ${hidden === 1 ? "station is" : "stations are"} not drawn</li>`,
    ]);
  }
}

const DEFINITIONS =
  markup`<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="5.5" markerHeight="5.5" orient="auto"><path d="M0 0L8 4L0 8z" fill="#8a949e"/></marker>
<pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0v4" stroke="#a9b2bb" stroke-width="1.5"/></pattern></defs>`;
