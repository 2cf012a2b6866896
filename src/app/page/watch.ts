import type { Outline } from "../../experiment/model/model.ts";
import type { Task } from "../../experiment/shared/task.ts";
import { notchOf, speedAt } from "../worker/pace.ts";
import type { Frame } from "../worker/protocol.ts";
import { byId, fill, prefersStillness, setText } from "./dom.ts";
import type { Dagre } from "./layout.ts";
import { liveCharts } from "./live_charts.ts";
import { Picture } from "./picture.ts";
import { RunFigures } from "./run_figures.ts";
import { OverdueError, type Thread } from "./thread.ts";
import { clockOf, numberText, spanText } from "./wording.ts";

/** How long the model's code may run without a pause, in seconds: as it is set up, and later. */
const [SETUP_PATIENCE, PATIENCE] = [10, 5];
const CHARTS_EVERY = 600;
/** The speeds are 1, 2, 5, 10 and so on. These many lie below and above the first. */
const [SLOWER, FASTER] = [6, 10];

/** Plays one replication. */
export class WatchView {
  readonly #picture: Picture;
  readonly #figures: RunFigures;
  readonly #speed = byId<HTMLInputElement>("speed");
  #thread: Thread;
  #task: Task | undefined;
  /** Set only while a run is under way. */
  #frame: Frame | undefined;
  #clock: ((time: number) => string) | undefined;
  #isPlaying = !prefersStillness();
  /** The first speed, which may lie between two notches. */
  #pace = 1;
  #skipTo = 0;
  #isBusy = false;
  #askedAt = 0;
  #chartedAt = 0;
  /** Counts the runs, so that a late answer to an earlier one is ignored. */
  #run = 0;

  constructor(
    readonly outline: Outline,
    thread: Thread,
    readonly startThread: () => Thread,
    dagre: Dagre,
  ) {
    this.#thread = thread;
    this.#picture = new Picture(dagre, outline.picture?.at);
    this.#figures = new RunFigures(outline, startThread);
    byId("play").onclick = () => {
      const isAgain = this.#frame?.isOver === true;
      [this.#isPlaying, this.#skipTo] = [isAgain || !this.#isMoving, 0];
      this.#chartedAt = 0;
      if (isAgain) this.begin(this.#task!);
      this.#showTransport();
    };
    byId("restart").onclick = () => this.begin(this.#task!);
    byId("skip").onclick = () => {
      this.#skipTo = this.#frame!.time < outline.warmUp ? outline.warmUp : Infinity;
    };
    this.#speed.oninput = () => this.#showSpeed();
    const tick = () => {
      if (!byId("watch").hidden) this.#tick();
      requestAnimationFrame(tick);
    };
    tick();
  }

  get #isMoving(): boolean {
    return this.#isPlaying || this.#skipTo > (this.#frame?.time ?? 0);
  }

  get #chosenSpeed(): number {
    const notch = +this.#speed.value;
    return notch === notchOf(this.#pace) ? this.#pace : speedAt(notch);
  }

  /** Gives the reason if the model cannot be set up like this. */
  async begin(task: Task): Promise<string | undefined> {
    const run = this.#leave();
    this.#task = task;
    if (this.#thread.death) this.#thread = this.startThread();
    this.#isBusy = true;
    let opening;
    try {
      opening = await this.#thread.ask(SETUP_PATIENCE, "begin", task);
    } catch (error) {
      opening = { refusal: explain(error as Error) };
    }
    if (run !== this.#run) return undefined;
    this.#isBusy = false;
    if ("refusal" in opening) {
      this.#halt(`The model cannot run. ${opening.refusal}`);
      return opening.refusal;
    }
    if (!this.#clock) this.#setPace(opening.pace);
    byId("watch").classList.remove("halted");
    setText(byId("watch-message"), "");
    this.#picture.clear();
    this.#figures.begin(task);
    this.#chartedAt = 0;
    this.#show(opening.frame);
  }

  /** Ends the run, whose figures no longer go with the settings. */
  suspend(message: string): void {
    this.#leave();
    this.#task = undefined;
    this.#halt(message);
  }

  #leave(): number {
    // A worker that is slow to answer may never do so.
    if (this.#isBusy && performance.now() - this.#askedAt > 300) this.#thread.end();
    [this.#frame, this.#isBusy, this.#skipTo] = [undefined, false, 0];
    this.#askedAt = performance.now();
    this.#figures.end();
    return ++this.#run;
  }

  #halt(message: string): void {
    this.#frame = undefined;
    byId("watch").classList.add("halted");
    setText(byId("watch-message"), message);
    setText(byId("phase"), "Stopped");
    this.#showTransport();
  }

  #setPace(pace: number): void {
    const notch = notchOf(pace);
    this.#pace = pace;
    Object.assign(this.#speed, { min: notch - SLOWER, max: notch + FASTER, value: notch });
    this.#clock = clockOf(this.outline, pace);
    this.#showSpeed();
  }

  #showSpeed(): void {
    const text = `${spanText(this.#chosenSpeed, this.outline.timeUnit)} a second`;
    setText(byId("speed-text"), text);
    this.#speed.setAttribute("aria-valuetext", text);
  }

  #tick(): void {
    const now = performance.now();
    this.#picture.paint();
    if (this.#isBusy && now - this.#askedAt > 1500) setText(byId("phase"), "The model is busy…");
    if (this.#isBusy || !this.#frame) return;
    const seconds = Math.min(now - this.#askedAt, 250) / 1000;
    this.#askedAt = now;
    const isMoving = this.#isMoving && !this.#frame.isOver;
    const wantsCharts = this.#chartedAt === 0 || (isMoving && now - this.#chartedAt > CHARTS_EVERY);
    if (isMoving || wantsCharts) this.#ask(isMoving ? seconds : 0, wantsCharts);
  }

  async #ask(seconds: number, wantsCharts: boolean): Promise<void> {
    const [run, thread, { time }] = [this.#run, this.#thread, this.#frame!];
    const to = this.#skipTo > time ? this.#skipTo : time + seconds * this.#chosenSpeed;
    this.#isBusy = true;
    if (wantsCharts) this.#chartedAt = performance.now();
    try {
      const frame = seconds > 0 && await thread.ask(PATIENCE, "advance", to);
      const history = wantsCharts && await thread.ask(PATIENCE, "history");
      if (run !== this.#run) return;
      if (frame) this.#show(frame);
      if (frame && (frame.isOver || !this.#isMoving)) this.#chartedAt = 0;
      if (history) {
        fill(byId("charts"), liveCharts(history, this.#picture.chart.places, this.outline));
      }
    } catch (error) {
      if (run !== this.#run) return;
      this.#halt(`The model has been stopped. ${explain(error as Error)}`);
    }
    this.#isBusy = false;
  }

  #show(frame: Frame): void {
    const { time, isOver, error } = this.#frame = frame;
    const { warmUp, duration } = this.outline;
    const end = warmUp + duration;
    this.#picture.show(frame);
    setText(byId("clock"), this.#clock!(time));
    byId("elapsed").style.transform = `scaleX(${isOver && !error ? 1 : time / end})`;
    byId("warm-up").style.transform = `scaleX(${warmUp / end})`;
    if (error) setText(byId("watch-message"), `The model failed. ${error}`);
    this.#figures.show(frame);
    this.#showTransport();
  }

  #showTransport(): void {
    const frame = this.#frame;
    setText(byId("play"), frame && !frame.isOver && this.#isMoving ? "Pause" : "Play");
    const isEarly = (frame?.time ?? 0) < this.outline.warmUp;
    setText(byId("skip"), isEarly ? "Skip warm-up" : "Skip to end");
    byId("play").disabled = byId("skip").disabled = !frame;
    byId("restart").disabled = !this.#task;
    if (frame) setText(byId("phase"), this.#phaseOf(frame));
  }

  #phaseOf({ time, isOver, error }: Frame): string {
    const { warmUp, duration, timeUnit } = this.outline;
    const going = !this.#isMoving ? "Paused" : time < warmUp ? "Warming up" : "Running";
    const phase = error ? "Failed" : isOver ? "Finished" : going;
    const length = duration < Infinity && time <= warmUp + duration
      ? ` of ${numberText(warmUp + duration)}`
      : "";
    const elapsed = numberText(time > 100 && !isOver ? Math.floor(time) : time);
    return `${phase} · ${elapsed}${length} ${timeUnit}`;
  }
}

function explain(error: Error): string {
  if (!(error instanceof OverdueError)) return error.message;
  return `${error.message}, so its code may be in a loop that never ends.`;
}
