// What a page and its workers say to each other.
import type { Outline } from "../../experiment/model/model.ts";
import type { MetricDescription } from "../../experiment/results/descriptions.ts";
import type { Outcome, Task } from "../../experiment/shared/task.ts";
import type { Files, SourceLine } from "../stand_ins/host.ts";
import type { Signature } from "./signature.ts";

/** What the build hands to a page's script. */
export interface PageData {
  /** The script that runs the model. */
  worker: string;
  files: Files;
  lines: SourceLine[];
  /** The parameters that are whole by default, and move by tenths. */
  fractional?: string[];
  /** The model's file, as a command would name it. */
  model: string;
  /** What the model gave in the trial, and whether it gave something else a second time. */
  signature?: Signature;
  isErratic?: boolean;
}

/** What a page can call in a worker. */
export interface WorkerApi {
  replicate(task: Task): Outcome;
  /** Builds a replication to be watched. */
  begin(task: Task): Opening | { refusal: string };
  /** Runs it towards a model time, for no more than a moment. */
  advance(to: number): Frame;
  history(): History;
  sign(steps: number): Signature;
  /** What the model's `where` has against a task. */
  rule(task: Task): string | undefined;
  /** The parameters that keep it from beginning. */
  blame(task: Task): string[];
}

export type WorkerCall = {
  [K in keyof WorkerApi]: [K, ...Parameters<WorkerApi[K]>];
}[keyof WorkerApi];

export type WorkerMessage =
  | { outline: Outline }
  | { answer: unknown }
  | { time: number }
  /** The worker is of no more use. */
  | { fatal: string };

export type Shape =
  | "resource"
  | "processor"
  | "store"
  | "container"
  | "belt"
  | "fleet"
  /** A facility of the model's own, whose requests hold any amount. */
  | "load"
  | "gate"
  | "state"
  /** Of those who wait for several facilities. */
  | "queue"
  | "level"
  | "activity";
export type Terminal = "arrive" | "leave" | "give up" | "evicted";

export const isLoss = (id: string): boolean => id === "give up" || id === "evicted";

/** "patient 12" and "patient 13" are of one kind. */
export function stemOf(name: string): string {
  return name.replace(/[\s#_:-]*\d[\d.]*$/, "");
}

/** A box of the picture. */
export interface Place {
  id: string;
  name: string;
  shape: Shape | "terminal";
}

/** A facility goes by its own name as well as by its label. */
export function isCalled(place: Place, name: string): boolean {
  return place.name === name || place.id === `at ${name}`;
}

/** All that has been seen of a model. */
export interface Diagram {
  places: Place[];
  flows: [from: string, to: string][];
  /** The names of the kinds of process, which have a colour each. The last may stand for the rest. */
  kinds: string[];
  /** The names of the places that vehicles have been at. */
  spots: string[];
  /** How many stations there was no room for. */
  hidden: number;
}

/** A process. */
export type Dot = [id: number, kind: number];

/** A place at one moment. Its figures are exact, and its dots are as many as can be drawn. */
export interface Reading {
  id: string;
  /** The units held, the jobs in, the items, the level, or the processes. */
  amount: number;
  capacity: number;
  /** The most that it has been seen to have or hold, which sets its scale. */
  most: number;
  waiting: number;
  /** Of those waiting, the puts. */
  blocked: number;
  /** The units that could be taken now, and those that outages have out. */
  free: number;
  down: number;
  /** By unit. */
  holders: (Dot | null)[];
  queue: Dot[];
  /** A state's value, or what holds of the whole facility now, such as "stopped". */
  value?: string | number;
  /** How fast `amount` changes. */
  rate?: number;
  /** How far along it each item is, from 0 to 1. */
  along?: number[];
  vehicles?: VehicleReading[];
}

/** One that stands has the same place twice. */
export interface VehicleReading {
  from: string;
  to: string;
  progress: number;
  state: string;
}

export interface Frame {
  time: number;
  readings: Reading[];
  moves: [from: string, to: string, dot: Dot][];
  /** If it has changed since the last frame. */
  chart?: Diagram;
  /** The headline metrics. `undefined` is one that is known only at the end. */
  figures: [name: string, value: number | null | undefined, description: MetricDescription][];
  isOver: boolean;
  error?: string;
}

export interface Opening {
  frame: Frame;
  /** The model time that one second shows at first. */
  pace: number;
}

export interface History {
  /** Of each slice of time. */
  width: number;
  lines: { id: string; amount: (Slice | null)[]; waiting: (Slice | null)[] }[];
}

export interface Slice {
  mean: number;
  low: number;
  high: number;
}

/** The most that a place draws one by one. */
export const MOST_UNITS = 80;
export const MOST_QUEUED = 7;
