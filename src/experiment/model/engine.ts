// A program can load two copies of Tickless: a global command and a project's own, or a bundle and
// the model file that it names. Their classes do not mix, so a model runs on the copy that made it.
import { Replication } from "../running/replicate.ts";
import { VERSION } from "../version.ts";

/** Another version's tasks and outcomes may differ, so its key does too. */
const ENGINE = Symbol.for(`tickless ${VERSION} engine`);

export function engineOf(model: object): typeof Replication {
  return Reflect.get(model, ENGINE) ?? Replication;
}

export function withEngine<M extends object>(model: M, definition: object): M {
  return Object.defineProperty(model, ENGINE, { value: engineOf(definition) });
}
