import { abridge, show } from "../../checks/text.ts";
import type { Outline } from "../../experiment/model/model.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import type { Task } from "../../experiment/shared/task.ts";
import type { PageData, WorkerApi } from "../worker/protocol.ts";
import { CompareView } from "./compare.ts";
import { Input } from "./controls.ts";
import { byId, setText } from "./dom.ts";
import { type Field, fieldsOf, LIMIT, REPLICATIONS, SEED } from "./fields.ts";
import type { Dagre } from "./layout.ts";
import { listScenarios } from "./scenarios.ts";
import { selfCheck } from "./self_check.ts";
import { Settings } from "./settings.ts";
import { type Thread, threadsOf } from "./thread.ts";
import { WatchView } from "./watch.ts";

/** A change waits this many milliseconds for the next key or move of a slider. */
const TYPING = 150;
/** In seconds. */
const PATIENCE = 15;
const VIEWS = ["watch", "compare"] as const;

export async function start(dagre: Dagre): Promise<void> {
  const notice = byId("needs-script");
  setText(notice, "Loading the model…");
  try {
    const pageData: PageData = JSON.parse(byId("page-data").textContent!);
    const startThread = threadsOf(pageData);
    const thread = startThread();
    new App(await thread.outline, pageData, thread, startThread, dagre);
    [notice.hidden, byId("app").hidden] = [true, false];
    setText(byId("doubt"), await selfCheck(pageData, startThread));
  } catch (error) {
    setText(notice, `The model could not be loaded in this browser. ${(error as Error).message}`);
  }
}

/** Keeps the controls, the address and the two views in step with the settings. */
class App {
  readonly #outline: Outline;
  readonly #settings: Settings;
  readonly #inputs: Input[];
  readonly #watch: WatchView;
  readonly #compare: CompareView;
  readonly #startThread: () => Thread;
  /** What the model has against the settings, and the fields that are the cause. */
  #refusal: { text: string; fields: Field[] } | undefined;
  /** Counts the changes, so that a late verdict on an earlier one is ignored. */
  #change = 0;
  #addressTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(outline: Outline, data: PageData, thread: Thread, more: () => Thread, dagre: Dagre) {
    const settings = this.#settings = new Settings(fieldsOf(outline, data.fractional));
    this.#outline = outline;
    this.#watch = new WatchView(outline, thread, more, dagre);
    this.#compare = new CompareView(outline, data.model, settings, more);
    this.#startThread = more;
    this.#inputs = [
      ...this.#watched.map((field) =>
        new Input(byId("controls"), field, settings, () => this.#restart(TYPING))
      ),
      ...[REPLICATIONS, LIMIT].map((field) =>
        new Input(byId("run-options"), field, settings, () => this.#refresh())
      ),
    ];
    byId("reset").onclick = () => {
      settings.adopt({});
      settings.set(SEED, String(SEED.fallback));
      this.#restart();
    };
    byId("pin").onclick = () => this.#pin();
    byId("pin").hidden = settings.fields.length === 0;
    VIEWS.forEach((view, index) => {
      byId(`${view}-tab`).onclick = () => this.#open(view);
      byId(`${view}-tab`).onkeydown = ({ key }) => {
        if (key === "ArrowLeft" || key === "ArrowRight") this.#open(VIEWS[1 - index]);
      };
    });
    const follow = () => {
      settings.address = location.hash;
      const ignored = abridge(settings.ignored, 3, String).join(", ");
      setText(
        byId("address-problem"),
        ignored && `The link has ${ignored}, which this model cannot use. That is ignored.`,
      );
      this.#list();
      this.#restart();
    };
    addEventListener("hashchange", follow);
    follow();
  }

  get #watched(): Field[] {
    return [...this.#settings.fields, SEED];
  }

  get #isSound(): boolean {
    return !this.#refusal && this.#watched.every((field) => !this.#settings.read(field).problem);
  }

  #open(view: Settings["view"]): void {
    this.#settings.view = view;
    this.#refresh();
    byId(`${view}-tab`).focus();
  }

  async #restart(delay = 0): Promise<void> {
    const [settings, change] = [this.#settings, ++this.#change];
    this.#refusal = undefined;
    setText(byId("pinned"), "");
    this.#refresh();
    if (!this.#isSound) {
      return this.#watch.suspend("The model is not running: a setting needs mending.");
    }
    await new Promise((resolve) => setTimeout(resolve, delay));
    if (change !== this.#change) return;
    const text = await this.#watch.begin(this.#task);
    if (text === undefined || change !== this.#change) return;
    const refusal = this.#refusal = { text, fields: [] as Field[] };
    this.#refresh();
    // A model that hangs as it is set up gives no answer here either.
    const blamed = await this.#askAside("blame") ?? Object.keys(settings.changes);
    refusal.fields = settings.fields.filter(({ param }) => blamed.includes(param!));
    this.#refresh();
  }

  get #task(): Task {
    const options = { params: this.#settings.changes, seed: this.#settings.numberOf(SEED) };
    return new Plan(this.#outline, options).tasks(1, 1)[0];
  }

  /** Of the present settings, in a worker of its own, as the next change may end the picture's. */
  #askAside<K extends "rule" | "blame">(question: K) {
    const thread = this.#startThread();
    return thread.ask<K>(PATIENCE, question, ...[this.#task] as Parameters<WorkerApi[K]>)
      .catch(() => undefined).finally(() => thread.end());
  }

  /** It is pinned at once, as it is on screen, and taken back if it then breaks a rule. */
  async #pin(): Promise<void> {
    const settings = this.#settings;
    const known = settings.pinned;
    const pin = known ?? settings.pin(settings.changes);
    const tell = (text: string) => {
      setText(byId("pinned"), text);
      this.#list();
      this.#refresh();
    };
    tell(`${known ? "Already pinned" : "Pinned"} as ${show(pin.name)}, under Compare.`);
    const rule = known ? undefined : await this.#askAside("rule");
    if (rule === undefined || settings.pins.length === 1) return;
    settings.pins = settings.pins.filter((each) => each !== pin);
    tell(`${show(pin.name)} is not pinned. ${rule}`);
  }

  #list(): void {
    listScenarios(this.#settings, {
      rename: () => this.#refresh(),
      relist: () => [this.#list(), this.#refresh()],
      watch: () => [this.#restart(), this.#open("watch")],
    });
  }

  #refresh(): void {
    const { view, pins, pinned } = this.#settings;
    for (const input of this.#inputs) {
      input.show(this.#refusal?.fields.includes(input.field) ? this.#refusal.text : "");
    }
    for (const each of VIEWS) {
      byId(each).hidden = each !== view;
      byId(`${each}-tab`).setAttribute("aria-selected", String(each === view));
    }
    byId("compare-tab").dataset.count = pins.length > 1 ? String(pins.length) : "";
    byId("pin").disabled = !this.#isSound;
    setText(
      byId("unpinned"),
      pinned ? "" : "The present settings are not pinned, so they will not be run.",
    );
    this.#compare.refresh();
    // Safari refuses a page that rewrites its address many times a second.
    clearTimeout(this.#addressTimer);
    this.#addressTimer = setTimeout(() => this.#writeAddress(), 50);
  }

  #writeAddress(): void {
    try {
      history.replaceState(null, "", this.#settings.address);
    } catch {
      // A page in a mail's preview cannot change its address.
    }
  }
}
