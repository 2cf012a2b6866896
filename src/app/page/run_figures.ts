// The headline figures of the run that is being watched, and the doubts about them.
import type { Outline } from "../../experiment/model/model.ts";
import { type MetricDescription, withUnit } from "../../experiment/results/descriptions.ts";
import { MetricText } from "../../experiment/results/figure_text.ts";
import { summarize } from "../../experiment/results/results.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import type { Outcome, Task } from "../../experiment/shared/task.ts";
import type { Warning } from "../../experiment/shared/warning.ts";
import { markFor, meaningOf } from "../../report/doubt_words.ts";
import { type Content, markup } from "../../report/markup.ts";
import type { Frame } from "../worker/protocol.ts";
import { byId, fill, setText } from "./dom.ts";
import type { Thread } from "./thread.ts";
import { numberText } from "./wording.ts";

/** The other kinds of warning need several runs. */
const OF_ONE_RUN: Warning["kind"][] = ["unstable", "unfinished", "deadlock", "gave-up", "idle"];
/** In seconds: how long settings must stand before their run is checked, and how long that may take. */
const [DELAY, PATIENCE] = [1, 20];
/** In milliseconds. Figures that changed with every frame could not be read. */
const REDRAW = 150;
/** A card shows a level as it is now, so its figure must say that it is something else. */
const KINDS: Partial<Record<MetricDescription["kind"], string>> = {
  mean: "average",
  timeAverage: "average over time",
  total: "total",
};

export class RunFigures {
  #frame: Frame | undefined;
  #doubts: Warning[] | "unchecked" = [];
  #outcome: Outcome | undefined;
  #drawn = "";
  #timer: ReturnType<typeof setTimeout> | undefined;
  #redraw: ReturnType<typeof setTimeout> | undefined;
  #checker: Thread | undefined;

  constructor(readonly outline: Outline, readonly startThread: () => Thread) {}

  /** Warnings and the model's own metrics are known only at the end, so another worker runs ahead. */
  begin(task: Task): void {
    this.#timer = setTimeout(async () => {
      const checker = this.#checker = this.startThread();
      const [start, end] = [performance.now(), this.outline.warmUp + this.outline.duration];
      // One that cannot finish in time would only take a core from the picture.
      checker.onTime = (time) => {
        const seconds = (performance.now() - start) / 1000;
        if (seconds > 2 && end < Infinity && time / end < seconds / (4 * PATIENCE)) checker.end();
      };
      const outcome = await checker.ask(PATIENCE, "replicate", task).catch(() => undefined);
      checker.end();
      if (checker !== this.#checker) return;
      this.#outcome = outcome;
      this.#doubts = outcome ? doubtsOf(this.outline, outcome) : "unchecked";
      if (this.#frame) this.show(this.#frame);
    }, 1000 * DELAY);
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#checker?.end();
    this.#checker = this.#frame = this.#outcome = undefined;
    this.#doubts = [];
  }

  show(frame: Frame): void {
    const isUrgent = this.#frame === undefined || frame.isOver;
    this.#frame = frame;
    if (isUrgent) return this.#draw(frame);
    this.#redraw ??= setTimeout(() => {
      this.#redraw = undefined;
      if (this.#frame) this.#draw(this.#frame);
    }, REDRAW);
  }

  #draw({ figures, time, isOver }: Frame): void {
    const { warmUp } = this.outline;
    const doubts = this.#doubts === "unchecked" ? [] : this.#doubts;
    const kindsOf = (name: string) =>
      new Set(doubts.filter(({ metrics }) => metrics?.includes(name)).map(({ kind }) => kind));
    const tiles = figures.map((figure) => this.#tile(figure, [...kindsOf(figure[0])]));
    if (this.#drawn !== (this.#drawn = markup`${tiles}`.text)) fill(byId("figures"), tiles);
    byId("figures-part").hidden = figures.length === 0;
    setText(byId("figures-title"), isOver ? "This run" : "This run so far");
    const since = isOver && warmUp > 0 && time <= warmUp
      ? "The run ended in its warm-up, so nothing was counted. "
      : time < warmUp
      ? "These begin afresh when the warm-up ends. "
      : warmUp > 0 && "Counted from the end of the warm-up. ";
    const caution = "One run is a matter of chance: Compare gives means over many.";
    const unchecked = this.#doubts === "unchecked" && " This one is too long to check for doubts.";
    setText(byId("figures-note"), (since || "") + caution + (unchecked || ""));
    const meanings = [...new Set(doubts.map(({ kind }) => meaningOf(kind)))].join("; ");
    setText(byId("figures-doubts"), meanings && `Over this whole run, ${meanings}.`);
  }

  #tile([name, soFar, description]: Frame["figures"][number], doubts: string[]): Content {
    const { timeUnit } = this.outline;
    const atEnd = soFar === undefined && this.#outcome?.metrics?.find(([each]) => each === name);
    const value = atEnd ? atEnd[1] : soFar;
    const { label, unit, scale, target } = new MetricText(
      { metrics: { [name]: description }, timeUnit },
      name,
    );
    const number = typeof value === "number" &&
      (scale === 1 ? numberText(value) : `${numberText(value * scale, scale)}%`);
    const [before, after] = withUnit("\n", unit).split("\n");
    const figure = number
      ? markup`<span>${before ? withUnit(number, unit) : number}</span>${after}`
      : markup`<span></span>${value === null ? "no data" : "known at the end"}`;
    const kind = description.kind === "mean" && scale !== 1 ? undefined : KINDS[description.kind];
    const notes = [atEnd ? "when the run ends" : kind, target && `target: ${target}`].filter(
      Boolean,
    )
      .join("; ");
    return markup`<div><dt>${label.split(/(?<=\.)/).map((part) => markup`${part}<wbr>`)}</dt>
<dd>${figure}<small>${notes}</small>${
      doubts.map((kind) => markup`<small class="doubt">⚠ ${markFor(kind)}</small>`)
    }</dd></div>`;
  }
}

function doubtsOf(outline: Outline, outcome: Outcome): Warning[] {
  const { warnings } = summarize(new Plan(outline, {}), [new Map([[1, outcome]])], 1);
  return warnings.filter(({ kind }) => OF_ONE_RUN.includes(kind));
}
