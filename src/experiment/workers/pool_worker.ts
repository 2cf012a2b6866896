import { TicklessError } from "../../checks/errors.ts";
import type { WhereAnswer, WhereQuery } from "../model/grid.ts";
import type { Outline } from "../model/model.ts";
import { overTime } from "../replication/attempt.ts";
import { type Batch, secondsSince } from "../shared/executor.ts";
import type { Outcome, Task } from "../shared/task.ts";
import type { FileAccess } from "../sources/reads.ts";
import { startChild } from "./child.ts";
import { unpackError } from "./packed_error.ts";
import {
  type Channel,
  type Death,
  LONG_TASK,
  type PoolReply,
  type PoolRequest,
} from "./protocol.ts";
import { callOf, launchOf, startThread } from "./thread.ts";
import { serve } from "./worker.ts";

/** A model as one worker loaded it. */
export interface Loaded {
  outline: Outline;
  hasWhere: boolean;
  /** If they were watched: the URLs of what it imported and read, its own first. */
  sources: string[];
  touches: FileAccess[];
}

export type OnSources = (sources: string[], touches: FileAccess[]) => void;

/** A worker stops itself at a time limit. One in a call to the system is stopped this much later. */
const BACKSTOP_SECONDS = 2;

/** A task whose worker was killed is tried once more. */
const killedOnce = new WeakSet<Task>();

/** One worker, from its start to its end. */
export class PoolWorker {
  isAlive = true;
  isProcess = false;
  /** The batch that it runs now. */
  batch: Batch | undefined;
  readonly #onSources: OnSources;
  readonly #channel: Promise<Channel>;
  #hear: (answer: PoolReply) => void = () => {};
  #death: Death | undefined;

  /** `onSources` hears of the files that replications read. */
  constructor(inProcess: boolean, onSources: OnSources) {
    this.#onSources = onSources;
    const onAnswer = (answer: PoolReply): void => {
      if (!this.isAlive) return;
      if ("several" in answer) return JSON.parse(answer.several).forEach(onAnswer);
      if (!("death" in answer)) return this.#hear(answer);
      this.#death = answer.death;
      void this.stop();
    };
    this.#channel = launchOf(callOf("worker", serve)).then(async (launch) => {
      const child = inProcess && await startChild(launch, onAnswer).catch(() => undefined);
      this.isProcess = Boolean(child);
      return child || startThread(launch, onAnswer);
    });
  }

  get hasDied(): boolean {
    return this.#death !== undefined;
  }

  get wasKilled(): boolean {
    return this.#death?.isFromOutside === true;
  }

  async load(url: URL, watch: boolean): Promise<Loaded> {
    const [sources, touches] = [[] as string[], [] as FileAccess[]];
    let result: Loaded | Error | undefined;
    await this.#ask({ load: url.href, watch }, (answer) => {
      if ("sources" in answer) {
        sources.push(...answer.sources);
        for (const touch of answer.touches) touches.push(touch);
      } else if ("loaded" in answer) {
        result = { outline: outlineOf(answer), hasWhere: answer.hasWhere, sources, touches };
      } else if ("loadError" in answer) result = unpackError(answer.loadError);
    });
    result ??= new TicklessError(`Cannot load the model in a worker: ${this.#death?.reason}`);
    if (result instanceof Error) throw result;
    return result;
  }

  async askWhere(query: WhereQuery): Promise<WhereAnswer> {
    let result: WhereAnswer | string | undefined;
    await this.#ask(
      { askWhere: query },
      (answer) => "allowed" in answer && (result = answer.allowed),
    );
    if (typeof result === "object") return result;
    throw new TicklessError(result ?? `Cannot sweep: the model's where ended its worker`);
  }

  /** Runs some or all of the tasks. False if the worker died, and no task is yet to blame. */
  async run(batch: Batch, tasks: Task[]): Promise<boolean> {
    const { timeLimit } = tasks[0];
    // Ticks are counted, as the clock also runs while this thread is too busy to hear an outcome.
    let [next, ticks] = [0, 0];
    const begin = () => {
      ticks = 0;
      batch.running = next < tasks.length
        ? { task: tasks[next], since: performance.now() }
        : undefined;
    };
    const timer = timeLimit === undefined ? undefined : setInterval(() => {
      if (++ticks / 4 < timeLimit + BACKSTOP_SECONDS || batch.running === undefined) return;
      batch.finish(tasks[next], overTime(timeLimit, batch.running.time, false));
      void this.stop();
    }, 250);
    begin();
    this.batch = batch;
    await this.#ask({ tasks }, (answer) => {
      if ("sources" in answer) this.#onSources(answer.sources, answer.touches);
      else if ("time" in answer) batch.running!.time = answer.time;
      else if ("outcome" in answer) {
        const [task, { outcome }] = [tasks[next], answer];
        next = outcome.seconds > LONG_TASK ? tasks.length : next + 1;
        begin();
        batch.finish(task, outcome);
      }
    });
    clearInterval(timer);
    const { running } = batch;
    batch.running = this.batch = undefined;
    if (this.#death === undefined || running === undefined) return true;
    // Outcomes may be lost with the worker, so only a last or a long task is surely to blame.
    const seconds = secondsSince(running.since);
    if (next < tasks.length - 1 && seconds < 2 * LONG_TASK) return false;
    if (this.wasKilled && !killedOnce.has(running.task)) {
      killedOnce.add(running.task);
      return false;
    }
    batch.finish(running.task, died(this.#death, seconds, running.time));
    return true;
  }

  async stop(): Promise<void> {
    this.isAlive = false;
    this.#hear({ done: true });
    await this.#channel.then((channel) => channel.stop(), () => {});
  }

  /** Settles when the worker is done, or has ended. */
  async #ask(request: PoolRequest, hear: (answer: PoolReply) => void): Promise<void> {
    const channel = await this.#channel;
    if (!this.isAlive) return;
    await new Promise<void>((resolve) => {
      this.#hear = (answer) => "done" in answer ? resolve() : hear(answer);
      channel.send(request);
    });
  }
}

/** The message is the same on every executor, so what may differ is in the stack. */
function died({ reason, isSudden }: Death, seconds: number, time: number | undefined): Outcome {
  const message = isSudden
    ? "It ran out of memory, or was killed. Look for a queue or an array that grows without end"
    : `The worker thread died: ${reason}`;
  const where = time === undefined ? "" : `, at or after model time ${time}`;
  const stack = `${message}\nIts worker ended${where}: ${reason}`;
  return { seconds, error: { message, stack }, cutShort: "death" };
}

function outlineOf({ loaded, params }: Extract<PoolReply, { loaded: unknown }>): Outline {
  const values = params.map(([name, type, text]) => [
    name,
    type === "number" ? Number(text) : type === "boolean" ? text === "true" : text,
  ]);
  return { ...loaded, params: Object.fromEntries(values), duration: Number(loaded.duration) };
}
