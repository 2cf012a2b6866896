// BullMQ and ioredis, loaded by computed names. Were they imported, even for their types,
// `deno add` would fetch them for everyone, and JSR would make them dependencies on Node. So the
// parts that we use are typed here, and a test holds these types to the real ones.
import { TicklessError } from "../checks/errors.ts";
import type { JobData } from "./stored.ts";

export const RANGES = { bullmq: "^6.7.12", ioredis: "^6.2.0" };

export interface Packages {
  Redis: new (url: string, options: object) => Redis;
  Queue: new (name: string, options: object) => BullQueue;
  Worker: new (name: string, run: (job: BullJob) => Promise<void>, options: object) => BullWorker;
}

export async function loadPackages(): Promise<Packages> {
  const isDeno = "Deno" in globalThis;
  const specifiers = Object.entries(RANGES)
    .map(([name, range]) => isDeno ? `npm:${name}@${range}` : name);
  try {
    const [{ Queue, Worker }, { Redis }] = await Promise.all(
      specifiers.map((each) => import(each)),
    );
    return { Queue, Worker, Redis };
  } catch (cause) {
    if (!isDeno && (cause as { code?: string }).code !== "ERR_MODULE_NOT_FOUND") throw cause;
    const cure = isDeno ? `deno add ${specifiers.join(" ")}` : "npm install bullmq ioredis";
    const why = isDeno ? ` (${(cause as Error).message.split("\n")[0]})` : "";
    throw new TicklessError(`Cannot use Redis without its packages${why}: run ${cure}`, { cause });
  }
}

export interface BullJob {
  id?: string;
  data: JobData;
  token?: string;
  progress: unknown;
  stalledCounter: number;
  updateProgress(progress: number | object): Promise<void>;
  moveToWait(token?: string): Promise<unknown>;
}

export interface BullQueue {
  add(name: string, data: JobData, options: object): Promise<unknown>;
  /** 0 if a worker has begun it. */
  remove(id: string): Promise<number>;
  on(event: "error", listener: () => void): unknown;
  close(): Promise<void>;
}

export interface BullWorker {
  on(event: "error", listener: () => void): unknown;
  on(event: "failed", listener: (job: unknown, error: Error) => void): unknown;
  pause(atOnce: boolean): Promise<void>;
  close(atOnce: boolean): Promise<void>;
}

type StreamReply = [stream: string, entries: [id: string, fields: string[]][]][] | null;
type StreamPosition = ["STREAMS", stream: string, lastEntry: string];

export interface Redis {
  status: string;
  on(event: "error" | "close" | "ready", listener: (error?: Error) => void): this;
  connect(): Promise<void>;
  disconnect(): void;
  duplicate(): Redis;
  ping(): Promise<unknown>;
  time(): Promise<unknown[]>;
  multi(): Transaction;
  set(key: string, value: string, unit: "EX", seconds: number): Promise<unknown>;
  mget(keys: string[]): Promise<(string | null)[]>;
  exists(key: string): Promise<number>;
  del(key: string): Promise<unknown>;
  lindex(key: string, index: number): Promise<string | null>;
  ttl(key: string): Promise<number>;
  expire(key: string, seconds: number): Promise<unknown>;
  zrangebyscore(key: string, least: number, most: string): Promise<string[]>;
  xread(...args: ["COUNT", number, ...StreamPosition]): Promise<StreamReply>;
  xread(...args: ["COUNT", number, "BLOCK", number, ...StreamPosition]): Promise<StreamReply>;
}

interface Transaction {
  xadd(stream: string, id: string, field: string, value: string): Transaction;
  rpush(key: string, value: string): Transaction;
  zadd(key: string, score: number, member: string): Transaction;
  zremrangebyscore(key: string, least: number, most: number): Transaction;
  expire(key: string, seconds: number): Transaction;
  exec(): Promise<unknown>;
}
