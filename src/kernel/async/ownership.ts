import type { Engine } from "../engine.ts";
import type { Event } from "../event.ts";
import { COMBINED, REVOCABLE } from "../flags.ts";
import type { ClaimRecord, Observer } from "../observer.ts";
import type { Revocable } from "../revocable.ts";

/**
 * An async function runs up to its first `await` inside the process that calls it. The claims that it
 * makes there are not that process's, which must not be evicted or blamed in its place.
 */
export class Ownership {
  readonly #engine: Engine;
  readonly #observer: Observer | null;
  /** Records of the active process's new claims, held back until it is known whose they are. */
  readonly #held: ClaimRecord[] = [];

  constructor(engine: Engine) {
    this.#engine = engine;
    const observer = this.#observer = engine.observer;
    if (observer === null) return;
    engine.observer = (record) => {
      const isNew = record.type === "queue" || record.type === "grant";
      if (isNew && record.process === engine.current.active) return void this.#held.push(record);
      this.#flush();
      observer(record);
    };
  }

  /** Async code awaits the event. */
  takeOver(event: Event): void {
    if (this.#engine.current.active === null) return;
    this.#disown(event);
    this.#flush();
  }

  #disown(event: Event): void {
    if ((event._flags & COMBINED) !== 0) {
      for (const operand of event._combination!.operands) this.#disown(operand);
    } else if ((event._flags & REVOCABLE) !== 0) {
      const claim = event as Revocable;
      if (claim.owner !== this.#engine.current.active) return;
      for (const each of [claim, ...claim.requests ?? []]) each.owner = null;
    }
  }

  #flush(): void {
    if (this.#held.length === 0) return;
    for (const record of this.#held.splice(0)) {
      this.#observer!({ ...record, process: (record.claim as Revocable).owner ?? undefined });
    }
  }
}
