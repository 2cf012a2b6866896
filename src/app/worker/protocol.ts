// What a page and its workers say to each other.
import type { Outline } from "../../experiment/model/model.ts";
import type { Outcome, Task } from "../../experiment/shared/task.ts";
import type { SliceSeries } from "../../experiment/shared/slices.ts";
import type { Files } from "../stand_ins/host.ts";
import type { Signature } from "./signature.ts";

/** What the build hands to a page's script. */
export interface PageData {
  /** The script that runs the model. */
  worker: string;
  files: Files;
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
  | "gate"
  | "level"
  | "activity";
export type Terminal = "arrive" | "leave" | "give up" | "evicted";

/** A box of the picture. */
export interface Place {
  id: string;
  name: string;
  shape: Shape | "terminal";
}

/** All that has been seen of a model. It only grows. */
export interface Diagram {
  places: Place[];
  flows: [from: string, to: string][];
  /** The names of the kinds of process, which have a colour each. The last may stand for the rest. */
  kinds: string[];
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
}

export interface Frame {
  time: number;
  readings: Reading[];
  moves: [from: string, to: string, dot: Dot][];
  /** If it has grown since the last frame. */
  chart?: Diagram;
  /** The headline metrics. `undefined` is one that is known only at the end. */
  figures: [name: string, value: number | null | undefined][];
  isOver: boolean;
  error?: string;
}

export interface Opening {
  frame: Frame;
  /** The model time that one second should show, for the eye to follow. */
  pace: number;
}

export interface History {
  /** Of each slice of time. */
  width: number;
  lines: { id: string; amount: SliceSeries; waiting: SliceSeries }[];
}

/** The most that a place draws one by one. */
export const MOST_UNITS = 80;
export const MOST_QUEUED = 7;
