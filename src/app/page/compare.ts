import { show } from "../../checks/text.ts";
import type { Outline } from "../../experiment/model/model.ts";
import type { Results } from "../../experiment/results/results.ts";
import { conduct } from "../../experiment/running/conduct.ts";
import { Plan, type Progress } from "../../experiment/shared/plan.ts";
import { plainFault } from "../../report/fault_words.ts";
import { toCsv, toJson } from "../../report/formats.ts";
import { htmlReport } from "../../report/html_report.ts";
import { markup } from "../../report/markup.ts";
import { describeRuns } from "../../report/run_words.ts";
import { counted } from "../../report/sentences.ts";
import { append, byId, download, fill, prefersStillness, setText } from "./dom.ts";
import { LIMIT, REPLICATIONS, SEED } from "./fields.ts";
import type { Pin, Settings } from "./settings.ts";
import {
  asIfRun,
  fileCaveat,
  lostValue,
  needsFile,
  SCENARIOS_FILE,
  scenariosCsv,
  wholeRounds,
} from "./study.ts";
import { OverdueError, type Thread } from "./thread.ts";
import { numberText } from "./wording.ts";
import { inWorkers, remembering } from "./workers.ts";

/** Runs the pinned scenarios, and shows the report. */
export class CompareView {
  #stopper: AbortController | undefined;
  /** What the results on show were run with. */
  #shown = "";

  constructor(
    readonly outline: Outline,
    readonly model: string,
    readonly settings: Settings,
    readonly startThread: () => Thread,
  ) {
    byId("run").onclick = () => this.#run();
    byId("stop").onclick = () => this.#stopper?.abort();
  }

  get #question(): string {
    const { pins } = this.settings;
    return JSON.stringify([pins, [SEED, REPLICATIONS].map((each) => this.settings.textOf(each))]);
  }

  refresh(): void {
    const isSound = [SEED, REPLICATIONS, LIMIT].every((each) => !this.settings.read(each).problem);
    byId("run").disabled = !isSound || this.#stopper !== undefined;
    byId("stop").disabled = byId("running").hidden = this.#stopper === undefined;
    const stale =
      "These results are from before your last change. Run again to bring them up to date.";
    setText(byId("stale"), this.#shown === this.#question ? "" : stale);
  }

  async #run(): Promise<void> {
    const { settings, outline } = this;
    const [pins, question] = [structuredClone(settings.pins), this.#question];
    const [stopper, seconds] = [this.#stopper = new AbortController(), settings.numberOf(LIMIT)];
    let [message, stopped] = ["", ""];
    const workers = inWorkers(this.startThread, seconds, ({ replication, name }, why, time) => {
      message ||= `${nameOf(replication, name!)} ` +
        (why instanceof OverdueError
          ? `had not ended after ${seconds} s${
            atTime(time)
          }, so the run was stopped. The model may ` +
            "never end with these settings. If it is only slow, allow it more seconds."
          : `could not be run. ${why.message}`);
      stopper.abort();
    });
    const executor = remembering(workers);
    byId("outcome").hidden = true;
    setText(byId("compare-message"), "");
    this.refresh();
    byId("stop").focus();
    try {
      const [seed, replications] = [SEED, REPLICATIONS].map((each) => settings.numberOf(each));
      showProgress({ done: 0, total: replications * pins.length });
      const options = { scenarios: pins, seed, replications, details: true };
      const plan = new Plan(outline, {
        ...options,
        signal: stopper.signal,
        onProgress: showProgress,
      });
      let results = await conduct(plan, executor);
      const whole = results.interrupted && !message ? wholeRounds(results) : 0;
      if (whole > 0) {
        // These are then the results of a shorter run, which a command can repeat.
        results = await conduct(new Plan(outline, { ...options, replications: whole }), executor);
        stopped = `Stopped after ${whole.toLocaleString("en-US")} of ${
          counted(replications, "run")
        }. The results are from those.`;
      }
      results = asIfRun(results, pins, outline, this.model);
      const hasAny = results.scenarios.some(({ replications }) => replications.length > 0);
      if (hasAny || results.failures.length > 0) this.#present(results, pins);
      else message ||= "It was stopped before any replication had finished.";
      this.#shown = question;
    } catch (error) {
      message = plainFault((error as Error).message);
    }
    await executor.close();
    const hadFocus = document.activeElement === byId("stop");
    this.#stopper = undefined;
    setText(byId("compare-message"), message);
    setText(byId("stopped"), stopped);
    this.refresh();
    if (hadFocus) byId("run").focus({ preventScroll: true });
    // On a phone they arrive below the settings.
    const { top } = byId("outcome").getBoundingClientRect();
    if (!message && top > 0.6 * innerHeight) {
      byId("outcome").scrollIntoView({ behavior: prefersStillness() ? "auto" : "smooth" });
    }
  }

  #present(results: Results, pins: Pin[]): void {
    const report = htmlReport(results);
    // The page shows the report itself, less what its own heading says.
    const { body } = new DOMParser().parseFromString(report, "text/html");
    body.querySelectorAll("h1, .description, .subtitle").forEach((each) => each.remove());
    byId("results").replaceChildren(...body.childNodes);

    fill(byId("downloads"), markup`<span id="run-title">${describeRuns(results)}</span>`);
    const offer = (label: string, name: string, type: string, text: () => string) => {
      const button = markup`<button aria-label="Download ${label}">↓ ${label}</button>`;
      append(byId("downloads"), button).onclick = () => download(name, type, text());
    };
    offer("Report", "report.html", "text/html", () => report);
    offer("CSV", "results.csv", "text/csv", () => toCsv(results));
    offer("JSON", "results.json", "application/json", () => `${toJson(results)}\n`);
    if (needsFile(pins) && !lostValue(pins)) {
      offer("Scenarios", SCENARIOS_FILE, "text/csv", () => scenariosCsv(pins, this.outline));
    }
    setText(byId("file-caveat"), fileCaveat(pins));
    byId("outcome").hidden = false;
  }
}

const nameOf = (replication: number, name: string) => `Replication ${replication} of ${show(name)}`;
const atTime = (time?: number) => time === undefined ? "" : `, at model time ${numberText(time)}`;

function showProgress({ done, total, slow }: Progress): void {
  Object.assign(byId<HTMLProgressElement>("progress"), { max: total, value: done });
  setText(byId("progress-text"), `${done} of ${total}`);
  if (slow === undefined) return;
  setText(
    byId("compare-message"),
    `${nameOf(slow.replication, slow.scenario)} is still running after ${
      Math.round(slow.seconds)
    } s${atTime(slow.time)}, and may never end.`,
  );
}
