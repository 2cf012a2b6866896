import { TicklessRangeError, TicklessTypeError } from "../checks/errors.ts";

/** Checks a distribution's parameters when its sampler is made. */
export class DistributionParameters {
  readonly #distribution: string;
  readonly #given: Record<string, unknown>;

  /** Refuses a name that is not among `names`, since a misspelt one would be ignored. */
  constructor(distribution: string, given: unknown, names: readonly string[]) {
    this.#distribution = distribution;
    const expected = `{ ${names.join(", ")} }`;
    if (typeof given !== "object" || given === null || Array.isArray(given)) {
      this.refuse("the argument", given, `named parameters from ${expected}`);
    }
    this.#given = given as Record<string, unknown>;
    const unknown = Object.keys(given).find((name) => !names.includes(name));
    if (unknown !== undefined) this.refuse("a parameter's name", unknown, `one of ${expected}`);
  }

  /** Asks before it reads: a model's own `params` may be given, and they warn of a missing name. */
  get(name: string): unknown {
    return name in this.#given ? this.#given[name] : undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** Whether the first of two alternative sets of parameters is given. */
  hasFirstOf(first: string[], second: string[]): boolean {
    const hasFirst = first.some((name) => this.has(name));
    if (hasFirst !== second.some((name) => this.has(name))) return hasFirst;
    throw new TicklessTypeError(
      `Cannot make ${this.#distribution} sampler: give either { ${first.join(", ")} } or ` +
        `{ ${second.join(", ")} }`,
    );
  }

  number(
    name: string,
    expected: string,
    isValid: (x: number) => boolean,
    fallback?: number,
  ): number {
    const value = this.get(name) ?? fallback;
    return typeof value === "number" && isValid(value) ? value : this.refuse(name, value, expected);
  }

  finite(name: string): number {
    return this.number(name, "a finite number", Number.isFinite);
  }

  atLeast(name: string, least: number): number {
    return this.number(
      name,
      `a finite number, ${least} or more`,
      (x) => x >= least && x < Infinity,
    );
  }

  positive(name: string): number {
    return this.number(name, "a finite number above 0", (x) => x > 0 && x < Infinity);
  }

  whole(name: string, least = -Infinity): number {
    const expected = least === -Infinity ? "a whole number" : `a whole number, ${least} or more`;
    return this.number(name, expected, (x) => Number.isSafeInteger(x) && x >= least);
  }

  between(name: string, least: number, most: number): number {
    return this.number(name, `a number from ${least} to ${most}`, (x) => x >= least && x <= most);
  }

  /** A copy, so that later changes to the array do not reach the sampler. */
  list<T>(name: string, expected = "", isValid: (entry: T) => boolean = () => true): T[] {
    const list = this.get(name);
    const entries = Array.isArray(list) || ArrayBuffer.isView(list) ? [...list as T[]] : [];
    if (entries.length === 0) this.refuse(name, list, "an array that is not empty");
    const bad = entries.findIndex((entry) => !isValid(entry));
    return bad < 0 ? entries : this.refuse(`${name}[${bad}]`, entries[bad], expected);
  }

  refuse(name: string, value: unknown, expected: string): never {
    const shown = typeof value === "string" || typeof value === "object"
      ? JSON.stringify(value).slice(0, 80)
      : String(value);
    throw new (typeof value === "number" ? TicklessRangeError : TicklessTypeError)(
      `Cannot make ${this.#distribution} sampler: ${name} is ${shown}, expected ${expected}`,
    );
  }
}
