import { Interrupt } from "./interrupt.ts";

/** The failures that nobody received, on their way out of `run()`. */
export class Failures {
  readonly #pending: unknown[] = [];
  readonly #origins = new WeakMap<object, string>();

  get any(): boolean {
    return this.#pending.length > 0;
  }

  /** Remembers where an error began. A process that only passes it on is not its origin. */
  noteOrigin(error: unknown, where: string, now: number, passedOn = false): void {
    if (!(error instanceof Error) || (passedOn && this.#origins.has(error))) return;
    this.#origins.set(error, `in ${where} at time ${now}`);
  }

  add(error: unknown, now: number): void {
    if (error instanceof Error) annotate(error, this.#origins.get(error) ?? `at time ${now}`);
    this.#pending.push(error);
  }

  throwFirst(): void {
    if (this.any) throw this.#pending.shift();
  }
}

/** Makes `where` visible when the error is printed. Its message stays, as programs compare it. */
function annotate(error: Error, where: string): void {
  const define = (target: object, key: string, value: string) =>
    Reflect.defineProperty(target, key, { value, writable: true, configurable: true });

  if (error instanceof Interrupt) {
    const message = error._evicted === null
      ? `Nothing caught an interrupt ${where}; use try/catch around the yield`
      : `Nothing caught an eviction from ${error._evicted._describe()} ${where}; catch the ` +
        "Interrupt, or hold the resource with use()";
    define(error, "message", message);
    define(error, "stack", String(error));
    return;
  }
  const note = `Raised ${where}`;
  if (error.stack?.includes(note)) return;
  define(error, "stack", `${error.stack ?? error}\n${note}`);
  // Deno prints an uncaught error's causes, but not what is added to its stack.
  if (!("Deno" in globalThis)) return;
  const chain = new Set([error]);
  for (const link of chain) {
    if (link.cause instanceof Error) chain.add(link.cause);
    else if (link.cause === undefined) define(link, "cause", note);
  }
}
