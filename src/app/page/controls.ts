import { type Content, markup } from "../../report/markup.ts";
import { append, setText } from "./dom.ts";
import { type Field, stepped } from "./fields.ts";
import type { Settings } from "./settings.ts";

let count = 0;

/** The control of one field, with its message. */
export class Input {
  readonly #input: HTMLInputElement;
  readonly #slider: HTMLInputElement | null;
  readonly #box: HTMLElement;

  constructor(
    parent: Element,
    readonly field: Field,
    readonly settings: Settings,
    onChange: (field: Field) => void,
  ) {
    const id = `field-${++count}`;
    const box = this.#box = append(
      parent,
      markup`<div class="field"><label for="${id}">${field.label}</label>${
        widgetOf(field, markup`id="${id}" name="${field.key}" aria-describedby="${id}-problem"`)
      }<p id="${id}-problem" class="problem" role="alert"></p></div>`,
    );
    const input = this.#input = box.querySelector(`#${id}`)!;
    const slider = this.#slider = box.querySelector("[type=range]");
    const change = (text: string) => {
      settings.set(field, text);
      onChange(field);
    };
    const step = (direction: 1 | -1) => {
      const from = [settings.numberOf(field), field.fallback as number, 0].find(Number.isFinite)!;
      change(input.value = String(stepped(field, from, direction)));
    };
    input.oninput = () => change(input.type === "checkbox" ? String(input.checked) : input.value);
    if (slider) slider.oninput = () => change(input.value = slider.value);
    box.querySelectorAll("button").forEach((button, index) => {
      button.onclick = () => step(index === 0 ? -1 : 1);
      input.onkeydown = (event) => {
        if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
        event.preventDefault();
        step(event.key === "ArrowUp" ? 1 : -1);
      };
    });
  }

  /** `refusal` is what the model says against a value that is otherwise sound. */
  show(refusal = ""): void {
    const [input, text] = [this.#input, this.settings.textOf(this.field)];
    const { value, problem = refusal } = this.settings.read(this.field);
    const wanted = this.field.options ? String(value) : text;
    if (input.type === "checkbox") input.checked = value === true;
    else if (input.value !== wanted) {
      // A field for numbers cannot hold Infinity, nor the bad text of an address.
      if (input.type === "number" && !Number.isFinite(Number(text))) input.type = "text";
      input.value = wanted;
    }
    if (this.#slider && Number.isFinite(value)) this.#slider.value = text;
    input.setAttribute("aria-invalid", String(problem !== ""));
    this.#box.classList.toggle("changed", this.settings.isChanged(this.field));
    setText(this.#box.querySelector(".problem")!, problem);
  }
}

function widgetOf({ fallback, options, min, max, step, param }: Field, common: Content): Content {
  if (options) {
    const choices = options.map(String).map((text) =>
      markup`<option value="${text}">${text}</option>`
    );
    return markup`<select ${common}>${choices}</select>`;
  }
  if (typeof fallback === "boolean") return markup`<input type="checkbox" ${common}>`;
  if (typeof fallback === "string") {
    return markup`<input class="words" spellcheck="false" ${common}>`;
  }
  // The keyboard has the arrow keys for what the buttons and the slider do.
  const aside = markup`tabindex="-1" aria-hidden="true"`;
  const hasSlider = param !== undefined && min !== undefined && max !== undefined;
  return markup`<span class="stepper"><button ${aside}>−</button><input type="number" step="any" ${common}><button ${aside}>+</button></span>${
    hasSlider &&
    markup`<input type="range" min="${min}" max="${max}" step="${
      step ?? 10 ** Math.floor(Math.log10((max - min || 1) / 50))
    }" ${aside}>`
  }`;
}
