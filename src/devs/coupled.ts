import { checkFunction, invalid } from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { Component } from "./component.ts";
import { Port, type Translate } from "./port.ts";

/**
 * A model made of other models, and the couplings between their ports and its own. All four of its
 * methods also work between the steps of a run.
 *
 * @example
 * ```ts
 * import { Atomic, Coupled } from "@tickless/sim/devs";
 *
 * class Display extends Atomic {
 *   readonly text = this.inPort<string>("text");
 * }
 * const panel = new Coupled("panel");
 * const celsius = panel.inPort<number>("celsius");
 * panel.connect(celsius, panel.add(new Display()).text, (degrees) => `${degrees} °C`);
 * ```
 */
export class Coupled extends Component {
  readonly #children = new Set<Component>();

  /** Puts a model inside this one, and returns it. */
  add<M extends Component>(model: M): M {
    const action = `add to ${show(this.name)}`;
    if (!(model instanceof Component)) {
      throw invalid(action, "model", model, "an Atomic or Coupled");
    }
    let root = this as Component;
    while (root._parent !== null) root = root._parent;
    if (model._parent !== null || model._network !== null || model === root) {
      throw new TicklessError(
        `Cannot add ${show(model.path)} to ${show(this.path)}: ` +
          (model === root
            ? "it would contain itself"
            : "it is in use, so remove it or make another"),
      );
    }
    this._network?.beginChange(this);
    model._parent = this;
    try {
      this._network?.attach(model);
    } catch (error) {
      model._parent = null;
      throw error;
    }
    this.#children.add(model);
    return model;
  }

  /** Takes a model out, with every coupling to and from it. */
  remove(model: Component): void {
    if (!this.#children.has(model)) {
      throw new TicklessError(
        `Cannot remove ${show(model?.path)}: it is not directly in ${show(this.path)}`,
      );
    }
    this._network?.beginChange(this);
    this._network?.detach(model);
    for (const port of model._ports) {
      if (port._isInput) { for (const from of port._sources ?? []) uncouple(from, port); }
      else for (const to of port._couplings?.keys() ?? []) uncouple(port, to);
    }
    this.#children.delete(model);
    model._parent = null;
  }

  /** Couples two ports: its own input or a child's output, to a child's input or its own output. */
  connect<A extends B, B>(from: Port<A>, to: Port<B>): void;
  /** Couples two ports through a pure function, which gets its own copy of plain data. */
  connect<A, B>(from: Port<A>, to: Port<B>, translate: (message: A) => NoInfer<B>): void;
  connect(from: Port, to: Port, translate?: Translate): void {
    for (const port of [from, to]) {
      if (port instanceof Port) continue;
      throw invalid(`connect in ${show(this.path)}`, "an end", port, "a port");
    }
    if (translate !== undefined) checkFunction("connect", "translate", translate);
    const fault = this.#faultIn(from, to) ??
      (from._couplings?.has(to) && "they are coupled already");
    if (fault) throw this.#refusal("connect", from, to, fault);
    this._network?.beginChange(this);
    (from._couplings ??= new Map()).set(to, translate);
    (to._sources ??= new Set()).add(from);
  }

  /** Undoes one `connect`. */
  disconnect<A, B>(from: Port<A>, to: Port<B>): void {
    const [source, target] = [from as Port, to as Port];
    if (!source._couplings?.has(target) || this.#faultIn(source, target)) {
      throw this.#refusal("disconnect", source, target, "there is no such coupling");
    }
    this._network?.beginChange(this);
    uncouple(source, target);
  }

  /** @ignore @internal */
  override _children(): Iterable<Component> {
    return this.#children;
  }

  #faultIn(from: Port, to: Port): string | undefined {
    const stray = [from, to].find(({ _owner }) => _owner !== this && _owner._parent === null);
    if (stray !== undefined) {
      return `${show(stray._owner.name)} is not inside it, so add() it first`;
    }
    if (from._isInput ? from._owner !== this : from._owner._parent !== this) {
      return "a coupling starts at the model's own input, or at an output of a direct child";
    }
    if (to._isInput ? to._owner._parent !== this : to._owner !== this) {
      return "a coupling ends at an input of a direct child, or at the model's own output";
    }
    if (from._owner === to._owner) return "a model cannot feed itself, so put another in between";
  }

  #refusal(verb: string, from: Port, to: Port, why: string): Error {
    return new TicklessError(
      `Cannot ${verb} ${from._describe()} and ${to._describe()} in ${show(this.path)}: ${why}`,
    );
  }
}

function uncouple(from: Port, to: Port): void {
  from._couplings!.delete(to);
  to._sources!.delete(from);
}
