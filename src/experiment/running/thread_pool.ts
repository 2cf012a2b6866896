import type { Executor } from "./executor.ts";
import type { Outcome, Task } from "./replicate.ts";
import { startThread, type Thread } from "./thread.ts";
import type { Answer, Order } from "./worker.ts";

/** One thread, and the call that waits for its answer. */
interface Seat {
  thread: Promise<Thread>;
  reply: (answer: Answer | { death: string }) => void;
}

/** Runs each batch on a thread of its own, and starts threads as they are needed. */
export class ThreadPool implements Executor {
  readonly batchSeconds = 0.05;
  readonly #seats = new Set<Seat>();
  readonly #idle = new Set<Seat>();
  #closed = false;

  /** `beforeStart` runs before each thread loads the model, and can throw to prevent that. */
  constructor(
    readonly model: URL,
    readonly lanes: number,
    readonly beforeStart: () => void = () => {},
  ) {}

  async run(tasks: Task[]): Promise<Outcome[]> {
    const [seat = this.#start()] = this.#idle;
    this.#idle.delete(seat);
    const thread = await seat.thread;
    const answer = await new Promise<Parameters<Seat["reply"]>[0]>((resolve) => {
      seat.reply = resolve;
      thread.send({ model: this.model.href, tasks } satisfies Order);
    });
    if ("loadError" in answer) {
      throw new Error(`Cannot load the model in a worker: ${answer.loadError}`);
    }
    if ("outcomes" in answer) {
      if (this.#seats.has(seat)) this.#idle.add(seat);
      return answer.outcomes;
    }
    if (tasks.length === 1) {
      const message = `The worker thread died: ${answer.death}`;
      return [{ seconds: this.batchSeconds, error: { message, stack: message } }];
    }
    // Only the replication that killed the thread should fail.
    const outcomes: Outcome[] = [];
    for (const task of tasks) outcomes.push(...await this.run([task]));
    return outcomes;
  }

  /** Batches under way never settle. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([...this.#seats].map(async ({ thread }) => (await thread).stop()));
  }

  #start(): Seat {
    if (this.#closed) throw new Error("Cannot run a batch: the pool is closed");
    this.beforeStart();
    const seat: Seat = {
      reply: () => {},
      thread: startThread((answer) => seat.reply(answer as Answer), (death) => {
        this.#seats.delete(seat);
        this.#idle.delete(seat);
        if (!this.#closed) seat.reply({ death });
      }),
    };
    this.#seats.add(seat);
    return seat;
  }
}
