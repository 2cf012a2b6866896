import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { describeParams, type Params } from "../../experiment/model/params.ts";
import { type Field, LIMIT, readField, REPLICATIONS, SEED } from "./fields.ts";

export interface Pin {
  name: string;
  /** What differs from the defaults. */
  params: Params;
}

/** All that the address holds. Values stay as they were typed, so that a bad one can be mended. */
export class Settings {
  view: "watch" | "compare" = "watch";
  pins: Pin[] = [];
  /** What the address held that fits nowhere. */
  ignored: string[] = [];
  readonly #texts = new Map<Field, string>();

  constructor(readonly fields: Field[]) {}

  get #all(): Field[] {
    return [...this.fields, SEED, REPLICATIONS, LIMIT];
  }

  textOf(field: Field): string {
    return this.#texts.get(field) ?? String(field.fallback);
  }

  set(field: Field, text: string): void {
    this.#texts.set(field, text);
  }

  read(field: Field): ReturnType<typeof readField> {
    return readField(field, this.textOf(field));
  }

  numberOf(field: Field): number {
    return this.read(field).value as number;
  }

  isChanged(field: Field): boolean {
    return this.read(field).value !== field.fallback;
  }

  get changes(): Params {
    const changed = this.fields.filter((field) => this.isChanged(field));
    return Object.fromEntries(changed.map((field) => [field.param, this.read(field).value]));
  }

  /** The scenario that has the present settings, if one has. */
  get pinned(): Pin | undefined {
    const keyOf = (params: Params) =>
      JSON.stringify(this.fields.map(({ param }) => `${params[param!]}`));
    return this.pins.find(({ params }) => keyOf(params) === keyOf(this.changes));
  }

  /** It is named as `tickless run` would name it. */
  pin(params: Params, wanted = ""): Pin {
    const pin = { name: "", params };
    this.rename(pin, wanted);
    this.pins.push(pin);
    return pin;
  }

  /** The others are compared with the first. */
  makeBaseline(pin: Pin): void {
    this.pins = [pin, ...this.pins.filter((each) => each !== pin)];
  }

  rename(pin: Pin, wanted: string): void {
    // In a file of scenarios, a row that begins with "# " would be a comment.
    const stem = wanted.trim().replace(/^#\s+/, "#") || describeParams(pin.params).trim() || "base";
    const isTaken = (name: string) => this.pins.some((each) => each !== pin && each.name === name);
    pin.name = stem;
    for (let count = 2; isTaken(pin.name); count++) pin.name = `${stem} (${count})`;
  }

  adopt(params: Params): void {
    for (const field of this.fields) {
      this.set(
        field,
        String(Object.hasOwn(params, field.param!) ? params[field.param!] : field.fallback),
      );
    }
  }

  get address(): string {
    const pairs = this.#all.filter((field) => field === SEED || this.isChanged(field))
      .map((field) => [field.key, this.textOf(field)]);
    if (this.view !== "watch") pairs.push(["view", this.view]);
    const pins = this.pins.map(({ name, params }) =>
      JSON.stringify([name, ...Object.entries(params).map(([key, value]) => [key, String(value)])])
    );
    if (pins.join() !== '["base"]') pairs.push(...pins.map((pin) => ["pin", pin]));
    return `#${new URLSearchParams(pairs)}`;
  }

  set address(hash: string) {
    [this.view, this.pins, this.ignored] = ["watch", [], []];
    this.#texts.clear();
    for (const [key, text] of new URLSearchParams(hash.replace(/^#/, ""))) {
      const field = this.#all.find((each) => each.key === key);
      if (field) this.set(field, text);
      else if (key === "view" && (text === "watch" || text === "compare")) this.view = text;
      else if (key !== "pin" || !this.#readPin(text)) this.ignored.push(show(`${key}=${text}`));
    }
    if (this.pins.length === 0) this.pin({});
  }

  #readPin(text: string): boolean {
    try {
      const [name, ...pairs] = JSON.parse(text) as [string, ...[string, string][]];
      const params = pairs.map(([param, text]) => {
        const { value, problem } = readField(
          this.fields.find((each) => each.param === param)!,
          text,
        );
        if (problem) throw new TicklessError(problem);
        return [param, value];
      });
      return Boolean(this.pin(Object.fromEntries(params), name));
    } catch {
      return false;
    }
  }
}
