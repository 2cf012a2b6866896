// What runs in a page's worker, once the model has loaded.
import { storedCalendar } from "../../data/time/dates.ts";
import { type Model, type ModelDefinition, outlineOf } from "../../experiment/model/model.ts";
import { defineModel } from "../../experiment/replication/define_model.ts";
import { Attempt } from "../../experiment/replication/attempt.ts";
import { withRejections } from "../../experiment/replication/rejections.ts";
import type { Task } from "../../experiment/shared/task.ts";
import { drive } from "../../kernel/async/drive.ts";
import { host } from "../stand_ins/host.ts";
import { blame, describeFault, placeFaultsIn, ruleAgainst } from "./faults.ts";
import type { WorkerCall, WorkerMessage } from "./protocol.ts";
import { begin, type Showing } from "./showing.ts";
import { sign } from "./signature.ts";
import { tryOut } from "./try_out.ts";

export function serve(definition: ModelDefinition): void {
  if (typeof definition?.setup !== "function") {
    return post({ fatal: "it has no model, so add export default defineModel({ … })" });
  }
  const model = defineModel(definition);
  placeFaultsIn(host());
  if (host().disk) {
    drive(tryOut(model, host())).catch((error) => post({ fatal: describeFault(error) }));
  } else listen(model);
}

const post = (message: WorkerMessage) => host().post(message);
const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

function listen(model: Model): void {
  let showing: Showing;
  const rejections: unknown[] = [];

  async function replicate(task: Task) {
    rejections.length = 0;
    const attempt = new Attempt(model, task);
    let outcome;
    while ((outcome = await attempt.advance()) === undefined) post({ time: attempt.time });
    // A browser tells of a rejection in a turn of its own, which it queues when this one ends.
    await nextTurn().then(nextTurn);
    return withRejections(outcome, rejections);
  }

  async function carryOut(order: WorkerCall) {
    if (order[0] === "replicate") return replicate(order[1]);
    if (order[0] === "advance") return drive(showing.advance(order[1]));
    if (order[0] === "history") return showing.history();
    if (order[0] === "sign") return drive(sign(model, order[1]));
    if (order[0] === "rule") return ruleAgainst(model, order[1]);
    if (order[0] === "blame") return drive(blame(model, order[1]));
    const begun = await drive(begin(model, order[1]));
    if ("refusal" in begun) return begun;
    showing = begun.showing;
    return begun.opening;
  }

  addEventListener("unhandledrejection", (event) => {
    event.preventDefault();
    rejections.push(event.reason);
    showing?.hearRejection(event.reason);
  });
  // An async model lets messages in while it runs, and they must wait their turn.
  let last = Promise.resolve();
  addEventListener("message", (event) => {
    last = last.then(() => carryOut((event as MessageEvent<WorkerCall>).data))
      .then((answer) => post({ answer }))
      .catch((error) => post({ fatal: describeFault(error) }));
  });
  post({ outline: { ...outlineOf(model), ...storedCalendar(model) } });
}
