import { TicklessError } from "../../checks/errors.ts";
import { type CalendarSettings, dateWriter } from "../../data/time/dates.ts";
import type { Executor } from "../shared/executor.ts";
import type { Outcome, Spooled, Task } from "../shared/task.ts";
import { type LogRow, rowOf } from "../model/log.ts";
import { linesOf, LogCutError, piecesOf, Spool } from "./spool.ts";
import { TempFolder } from "./temp_folder.ts";

/** Beyond this many characters, the logs that wait for their turn do so on disk. */
const MOST_HELD = 2 ** 22;

/** Passes on the logs of replications in the order of their tasks, whichever finishes first. */
export class LogRelay {
  readonly #onLog: (row: LogRow) => unknown;
  readonly #dateOf: ReturnType<typeof dateWriter>;
  readonly #read: (log: Spooled) => AsyncIterable<string>;
  readonly #tempFolder: TempFolder | undefined;
  readonly #finished = new Map<Task, Spooled | undefined>();
  /** In reverse order, so that `pop` gives the next. */
  #due: Task[] = [];
  #held = 0;
  #passing = Promise.resolve();
  /** Set if some log lacks its end. The others are still passed on. */
  cut: LogCutError | undefined;
  #failure: { error: unknown } | undefined;

  private constructor(
    onLog: (row: LogRow) => unknown,
    executor: Executor,
    calendar?: CalendarSettings,
    tempFolder?: TempFolder,
  ) {
    this.#dateOf = dateWriter({ calendar });
    this.#onLog = onLog;
    this.#read = executor.readLog?.bind(executor) ?? piecesOf;
    this.#tempFolder = tempFolder;
  }

  static async open(
    onLog: (row: LogRow) => unknown,
    executor: Executor,
    calendar?: CalendarSettings,
  ): Promise<LogRelay> {
    return new LogRelay(
      onLog,
      executor,
      calendar,
      executor.readLog ? undefined : await TempFolder.make(),
    );
  }

  /** Begins a round, and tells its tasks where to keep a long log. */
  expect(tasks: Task[]): void {
    if (this.#tempFolder) { for (const task of tasks) task.logFolder = this.#tempFolder.path; }
    this.#due = [...tasks].reverse();
  }

  /** Takes the log out of the outcome. It throws what the listener has thrown. */
  take(task: Task, outcome: Outcome): void {
    if (this.#failure) throw this.#failure.error;
    let { log } = outcome;
    delete outcome.log;
    if (log?.text !== undefined && this.#held > MOST_HELD) {
      const spool = new Spool(this.#tempFolder, 0);
      spool.write(log.text);
      log = spool.close();
    }
    this.#held += log?.text?.length ?? 0;
    this.#finished.set(task, log);
    while (this.#finished.has(this.#due.at(-1)!)) this.#passOn(this.#due.pop()!);
  }

  /** Ends a round. If it was interrupted, the replications that did not finish are skipped. */
  async drain(): Promise<void> {
    while (this.#due.length > 0) this.#passOn(this.#due.pop()!);
    await this.#passing;
    if (this.#failure) throw this.#failure.error;
  }

  async close(): Promise<void> {
    this.#failure ??= { error: new TicklessError("The log is closed") };
    await this.#passing;
    this.#tempFolder?.remove();
  }

  #passOn(task: Task): void {
    const log = this.#finished.get(task);
    this.#finished.delete(task);
    if (log === undefined) return;
    if (log.cut !== undefined) this.cut ??= new LogCutError(log.cut);
    this.#passing = this.#passing.then(() => this.#tell(task, log))
      .catch((error) => void (this.#failure ??= { error }));
  }

  async #tell({ name, replication }: Task, log: Spooled): Promise<void> {
    for await (const lines of linesOf(this.#read(log))) {
      if (this.#failure) return;
      for (const line of lines) {
        const result = this.#onLog(rowOf(line, name!, replication, this.#dateOf));
        if (result instanceof Promise) await result;
      }
    }
    this.#held -= log.text?.length ?? 0;
  }
}
