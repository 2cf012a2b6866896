import { Debugger, type DebugOptions } from "../../kernel/debugger.ts";
import type { Engine } from "../../kernel/engine.ts";
import type { Event } from "../../kernel/event.ts";

/** Of the events made at one instant, this many are traced to their line. */
const MOST_TRACED = 30_000;

/** Tracing an event costs far more than running it, so this stops a model that spins far sooner. */
export class BriskDebugger extends Debugger {
  readonly #engine: Engine;
  #instant = NaN;
  #count = 0;

  constructor(engine: Engine, options: DebugOptions) {
    super(engine, options);
    this.#engine = engine;
  }

  override noteUnawaited(event: Event): void {
    if (this.#hasRoom()) super.noteUnawaited(event);
  }

  override noteRequest(request: Event): void {
    if (this.#hasRoom()) super.noteRequest(request);
  }

  #hasRoom(): boolean {
    const { now } = this.#engine;
    if (now !== this.#instant) [this.#instant, this.#count] = [now, 0];
    return ++this.#count <= MOST_TRACED;
  }
}
