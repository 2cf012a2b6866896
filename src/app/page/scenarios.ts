import { markup } from "../../report/markup.ts";
import { valueText } from "../../report/results_view.ts";
import { append, byId } from "./dom.ts";
import type { Settings } from "./settings.ts";

/** Draws the list of pinned scenarios. */
export function listScenarios(
  settings: Settings,
  on: { rename(): void; relist(): void; watch(): void },
): void {
  const { pins, fields } = settings;
  const list = byId("scenarios");
  list.replaceChildren();
  pins.forEach((pin, index) => {
    const changes = fields.filter(({ param }) => Object.hasOwn(pin.params, param!))
      .map(({ label, param }) =>
        markup`<span>${label}: <b>${valueText(pin.params[param!])}</b></span>`
      );
    const row = append(
      list,
      markup`<li><input aria-label="Name of scenario ${index + 1}" value="${pin.name}">
<div class="changes">${changes.length > 0 ? changes : "The model's own settings"}</div>
<button class="plain baseline" aria-label="Make scenario ${index + 1} the baseline"${
        index === 0 && " disabled"
      }>${index === 0 ? "Baseline" : "Make baseline"}</button>
<button class="plain" aria-label="Watch scenario ${index + 1}">Watch</button>
<button class="plain" aria-label="Remove scenario ${index + 1}"${
        pins.length === 1 && " disabled"
      }>Remove</button></li>`,
    );
    const input = row.querySelector("input")!;
    const [baseline, watch, remove] = row.querySelectorAll("button");
    const relist = () => {
      on.relist();
      list.querySelector("input")!.focus({ preventScroll: true });
    };
    baseline.onclick = () => {
      settings.makeBaseline(pin);
      relist();
    };
    input.onchange = () => {
      settings.rename(pin, input.value);
      input.value = pin.name;
      on.rename();
    };
    watch.onclick = () => {
      settings.adopt(pin.params);
      on.watch();
    };
    remove.onclick = () => {
      pins.splice(index, 1);
      relist();
    };
  });
}
