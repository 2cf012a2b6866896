import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import type { Event } from "../kernel/event.ts";
import type { Component } from "./component.ts";
import type { Route } from "./routes.ts";

/** @internal */
export type Translate = (message: unknown) => unknown;

/** @internal */
export const NO_MESSAGES: readonly never[] = Object.freeze([]);

/** Where messages of type `T` enter or leave a model. Make one with `inPort` or `outPort`. */
export class Port<in out T = unknown> {
  /** Its name within its model. */
  readonly name: string;
  /** @ignore @internal */ readonly _owner: Component;
  /** @ignore @internal */ readonly _isInput: boolean;
  /** @ignore @internal The couplings that start here, in the order made. */
  _couplings: Map<Port, Translate | undefined> | null = null;
  /** @ignore @internal The ports that are coupled to this one. */ _sources: Set<Port> | null =
    null;
  /**
   * @ignore @internal Where its messages end up, and the version of the structure that this holds
   * for.
   */
  _routes: Route[] = [];
  /** @ignore @internal */ _routesVersion = -1;
  /** @ignore @internal */ _bag: readonly unknown[] = NO_MESSAGES;
  /** @ignore @internal The event for its next messages, once a process has asked for one. */
  _listener: Event | null = null;

  /** @ignore @internal */
  constructor(owner: Component, name: string, isInput: boolean) {
    this.name = name;
    this._owner = owner;
    this._isInput = isInput;
  }

  /** During an external or confluent transition: the bag of messages that has arrived here. */
  get messages(): readonly T[] {
    return this._bag as readonly T[];
  }

  /** During the `output()` of its atomic model: sends a message. It can be called many times. */
  send(message: T): void {
    const network = this._owner._network;
    if (!this._isInput && network?.sender === this._owner) {
      return network.route(this as Port, message);
    }
    throw new TicklessError(
      `Cannot send on ${this._describe()}: a model sends on its own output ports, in output(). ` +
        "From outside, use simulator.send()",
    );
  }

  /** @ignore @internal */
  _describe(): string {
    return `${this._isInput ? "input" : "output"} ${show(`${this._owner.path}.${this.name}`)}`;
  }
}
