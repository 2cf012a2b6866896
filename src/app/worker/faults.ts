// What went wrong with a model, for a page's reader: where in its code, and with which settings.
import type { Model } from "../../experiment/model/model.ts";
import { fromText, type Params } from "../../experiment/model/params.ts";
import { refusalOf } from "../../experiment/model/where.ts";
import { describeError, ReplicationRunner } from "../../experiment/replication/runner.ts";
import { Plan } from "../../experiment/shared/plan.ts";
import type { Task } from "../../experiment/shared/task.ts";
import type { Driven } from "../../kernel/async/drive.ts";
import { wallNow } from "../../kernel/async/host.ts";
import { plainFault } from "../../report/fault_words.ts";
import type { Host } from "../stand_ins/host.ts";

/** How long the search for the settings to blame may go on, in milliseconds. */
const SEARCH = 3000;

let script: Pick<Host, "lines" | "firstRow"> = { lines: [], firstRow: 0 };

export function placeFaultsIn(host: typeof script): void {
  script = host;
}

export function describeFault(error: unknown): string {
  return plainFault(describeError(error).message) + placeOf(error);
}

/** ", in model.ts, line 12", for the innermost frame that is the model's own. */
export function placeOf(error: unknown): string {
  const frames = describeError(error).stack.matchAll(/(?:blob:|<anonymous>).*:(\d+):(\d+)\)?$/gm);
  for (const frame of frames) {
    const [row, column] = [+frame[1] - script.firstRow, +frame[2] - 1];
    const place = script.lines.findLast(([r, c]) => r < row || (r === row && c <= column))?.[2];
    if (place) return `, in ${place}`;
  }
  return "";
}

export function ruleAgainst(model: Model, task: Task): string | undefined {
  return refusalOf(model, fromText(model.params, task.params));
}

/** The changed parameters that keep the model from starting. None, if it fails without them too. */
export function* blame(model: Model, task: Task): Driven<string[]> {
  const params = fromText(model.params, task.params);
  const changed = Object.keys(params).filter((name) => params[name] !== model.params[name]);
  const taskWith = (names: string[]) => {
    const own: Params = Object.fromEntries(names.map((name) => [name, params[name]]));
    return new Plan(model, { params: own, seed: task.seed }).tasks(1, 1)[0];
  };
  const rule = ruleAgainst(model, task);
  function* failsWith(names: string[]): Driven<boolean> {
    if (rule !== undefined) return ruleAgainst(model, taskWith(names)) === rule;
    const replication = new ReplicationRunner(model, taskWith(names));
    try {
      replication.setUp();
      yield replication.env._engine;
      return false;
    } catch {
      return true;
    } finally {
      replication.env._engine.bridge?.leave();
    }
  }
  if ((yield* failsWith([])) || !(yield* failsWith(changed))) return [];
  const end = wallNow() + SEARCH;
  // A set that fails and has none to spare, and then any other that fails alone.
  let blamed = changed;
  for (const name of changed) {
    const rest = blamed.filter((each) => each !== name);
    if (rest.length > 0 && wallNow() < end && (yield* failsWith(rest))) blamed = rest;
  }
  for (const name of changed.filter((each) => !blamed.includes(each))) {
    if (wallNow() < end && (yield* failsWith([name]))) blamed = [...blamed, name];
  }
  return blamed;
}
