import { TicklessError } from "../../checks/errors.ts";
import type { Outline } from "../../experiment/model/model.ts";
import { plainFault } from "../../report/fault_words.ts";
import type { PageData, WorkerApi, WorkerMessage } from "../worker/protocol.ts";

/** How long a model may take to load, in seconds. */
const LOADING = 120;

/** The model's code went on for longer than it was given. */
export class OverdueError extends TicklessError {}

/** A function that starts the model in a new worker. */
export function threadsOf({ worker, files, lines }: PageData): () => Thread {
  const host = JSON.stringify({ files, lines, firstRow: 2 });
  const script = `(${worker})({ ...${host}, post: (m) => postMessage(m) })
    .catch((error) => postMessage({ fatal: String(error) }))`;
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  return () => new Thread(new Worker(url));
}

/** A worker that runs the model. Calls to it are carried out in turn. */
export class Thread {
  readonly outline: Promise<Outline>;
  /** Hears the model time of a replication under way. */
  onTime: (time: number) => void = () => {};
  /** Why it has ended, if it has. */
  death: Error | undefined;
  readonly #worker: Worker;
  #turn: Promise<unknown>;
  #pending: { resolve(answer: unknown): void; reject(error: Error): void } | undefined;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      if ("fatal" in data) this.end(new TicklessError(plainFault(data.fatal)));
      else if ("time" in data) this.onTime(data.time);
      else this.#pending?.resolve("outline" in data ? data.outline : data.answer);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      const { message = "This browser would not start a worker" } = event;
      this.end(new TicklessError(plainFault(message.replace(/^Uncaught /, ""))));
    };
    this.outline = this.#answer(LOADING) as Promise<Outline>;
    this.#turn = this.outline.catch(() => {});
  }

  /** With no answer within `seconds`, the worker is ended. */
  ask<K extends keyof WorkerApi>(seconds: number, ...order: [K, ...Parameters<WorkerApi[K]>]) {
    const answer = this.#turn.then(() => {
      if (this.death) throw this.death;
      this.#worker.postMessage(order);
      return this.#answer(seconds);
    });
    this.#turn = answer.catch(() => {});
    return answer as Promise<ReturnType<WorkerApi[K]>>;
  }

  end(why: Error = new TicklessError("It was stopped")): void {
    this.#worker.terminate();
    this.#pending?.reject(this.death ??= why);
  }

  #answer(seconds: number): Promise<unknown> {
    // Ticks are counted, and not the clock, which runs on while a laptop sleeps.
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks >= 4 * seconds) this.end(new OverdueError(`It gave no answer for ${seconds} s`));
    }, 250);
    return new Promise((resolve, reject) => this.#pending = { resolve, reject })
      .finally(() => clearInterval(timer));
  }
}
