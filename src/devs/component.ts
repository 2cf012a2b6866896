import { invalid } from "../checks/arguments.ts";
import type { Coupled } from "./coupled.ts";
import type { Network } from "./network.ts";
import { Port } from "./port.ts";

/** What atomic and coupled models have in common: a name, and ports. */
export abstract class Component {
  /** Its name within its parent. */
  readonly name: string;
  /** @ignore @internal */ _parent: Coupled | null = null;
  /** @ignore @internal Set while it is part of a simulation. */ _network: Network | null = null;
  /** @ignore @internal */ readonly _ports: Port[] = [];

  /** Makes a model, named after its class unless a `name` is given. */
  constructor(name?: string) {
    this.name = name ?? new.target.name;
    if (typeof this.name !== "string") throw invalid("create model", "name", name, "a string");
  }

  /** The names from the root down to it, joined by dots. */
  get path(): string {
    const names = [this.name];
    for (let model = this._parent; model !== null; model = model._parent) names.push(model.name);
    return names.reverse().join(".");
  }

  /** Makes an input port. */
  inPort<T = unknown>(name: string): Port<T> {
    return this.#add(new Port<T>(this, name, true));
  }

  /** Makes an output port. */
  outPort<T = unknown>(name: string): Port<T> {
    return this.#add(new Port<T>(this, name, false));
  }

  /** @ignore @internal The models directly inside it. */
  _children(): Iterable<Component> {
    return [];
  }

  /** @ignore @internal Itself and every model inside it, level by level, with no recursion. */
  _all(): Component[] {
    const models: Component[] = [this];
    for (const model of models) for (const child of model._children()) models.push(child);
    return models;
  }

  #add<T>(port: Port<T>): Port<T> {
    this._ports.push(port as Port);
    return port;
  }
}
