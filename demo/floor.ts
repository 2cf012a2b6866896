/// <reference lib="dom" />
// Draws the patients where the model's trace says they are.
import type { JointRequest, Process, TraceRecord } from "@tickless/sim";

const SHAPES: Record<string, string> = {
  urgent: "M0-11L11 0L0 11L-11 0z",
  standard: "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0",
  minor: "M-8-8h16v16h-16z",
};
const ROOM_HEIGHT = 71;

interface Patient {
  mark: SVGElement;
  rank: number;
  place: "arrivals" | "triage" | "waiting" | "room";
  room: number;
}

export class Floor {
  readonly #patients = new Map<Process, Patient>();
  readonly #doctors: SVGElement[];

  constructor(rooms: number) {
    this.#doctors = Array.from({ length: rooms }, (_, room) => {
      const y = 22 + ROOM_HEIGHT * room;
      add("rooms", "rect", { class: "station", x: 358, y, width: 120, height: 63, rx: 8 });
      const doctor = add("rooms", "text", { class: "doctor", x: 440, y: y + 39 });
      doctor.textContent = "✚";
      return doctor;
    });
  }

  observe(record: TraceRecord): void {
    const { process } = record;
    const category = process?.name.split(" ")[0] ?? "";
    if (process === undefined || !(category in SHAPES)) return;
    if (record.type === "start") {
      const mark = add("patients", "path", { class: category, d: SHAPES[category] });
      move(mark, -20, 280).getBoundingClientRect();
      const rank = Object.keys(SHAPES).indexOf(category);
      this.#patients.set(process, { mark, rank, place: "arrivals", room: 0 });
    }
    const patient = this.#patients.get(process)!;
    if (record.type === "end") this.#dismiss(process, patient);
    if (!("claim" in record)) return;
    if (record.resource.name === "triage") {
      if (record.type !== "queue") patient.place = record.type === "grant" ? "triage" : "waiting";
    } else if (record.type === "grant") {
      patient.place = "room";
      patient.room = (record.claim as JointRequest).requests[1].unit!;
    }
  }

  draw(): void {
    const at = (place: Patient["place"]) =>
      [...this.#patients.values()].filter((p) => p.place === place);
    // Those who do not fit are drawn on the last seat.
    const seat = (patients: Patient[], left: number, columns: number) =>
      patients.forEach(({ mark }, index) => {
        const place = Math.min(index, 10 * columns - 1);
        move(mark, left - 27 * (place % columns), 40 + 27 * Math.floor(place / columns));
      });
    seat(at("arrivals"), 72, 3);
    seat(at("waiting").sort((a, b) => a.rank - b.rank), 328, 6);
    for (const { mark } of at("triage")) move(mark, 130, 50);
    const treated = at("room");
    for (const { mark, room } of treated) move(mark, 398, 54 + ROOM_HEIGHT * room);
    this.#doctors.forEach((doctor, room) => {
      doctor.style.opacity = treated.some((patient) => patient.room === room) ? "1" : "0";
    });
  }

  #dismiss(process: Process, { mark, place, room }: Patient): void {
    this.#patients.delete(process);
    if (place === "room") move(mark, 500, 54 + ROOM_HEIGHT * room);
    else move(mark, 260, 320);
    mark.style.opacity = "0";
    setTimeout(() => mark.remove(), 400);
  }
}

function add(parent: string, tag: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return document.getElementById(parent)!.appendChild(element);
}

function move(mark: SVGElement, x: number, y: number): SVGElement {
  mark.style.transform = `translate(${x}px, ${y}px)`;
  return mark;
}
