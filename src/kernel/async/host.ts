// The wall clock and the host's timers, also while `installTimers` has put the model's in their place.

/** Under this key, a stand-in keeps what it replaced. Every copy of Tickless knows it. */
export const REPLACED: unique symbol = Symbol.for("tickless.replaced");

export function real<F>(standIn: F): F {
  return (standIn as { [REPLACED]?: F })[REPLACED] ?? standIn;
}

/** The real `performance.now()`. */
export function wallNow(): number {
  return real(performance.now).call(performance);
}

/** Until the function that it gives is called, unhandled rejections go to `hear` and end nothing. */
export function hearRejections(hear: (reason: unknown) => void): () => void {
  if (!("Deno" in globalThis) && hostProcess) {
    hostProcess.on("unhandledRejection", hear);
    return () => void hostProcess.off("unhandledRejection", hear);
  }
  const listener = (event: Event) => {
    event.preventDefault();
    hear(Reflect.get(event, "reason"));
  };
  const scope = globalThis as unknown as EventTarget;
  scope.addEventListener("unhandledrejection", listener);
  return () => scope.removeEventListener("unhandledrejection", listener);
}

/** Until the function that it gives is called, `hear` is told if the program runs out of work. */
export function hearEndOfWork(hear: () => void): () => void {
  hostProcess?.on("beforeExit", hear);
  return () => void hostProcess?.off("beforeExit", hear);
}

type Subscribe = (name: string, listener: (value: unknown) => void) => void;

/** A page may have a `process` of a bundler's, which has only `env`. */
const hostProcess = [Reflect.get(globalThis, "process") as { on: Subscribe; off: Subscribe }]
  .find((process) => typeof process?.off === "function");
