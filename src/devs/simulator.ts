import {
  checkCount,
  checkFinite,
  checkNotNegative,
  checkOptions,
  invalid,
} from "../checks/arguments.ts";
import { TicklessError } from "../checks/errors.ts";
import { show } from "../checks/text.ts";
import { Environment } from "../kernel/environment.ts";
import type { Event } from "../kernel/event.ts";
import { Run } from "../kernel/run.ts";
import type { Timeout } from "../kernel/timeout.ts";
import { addWaiter, Callback } from "../kernel/waiters.ts";
import { BucketScheduler } from "../schedulers/bucket_scheduler.ts";
import { checkEmptyScheduler, type Scheduler } from "../schedulers/scheduler.ts";
import { Component } from "./component.ts";
import { Network } from "./network.ts";
import { Port } from "./port.ts";

/** Options for a new {@linkcode Simulator}. */
export interface SimulatorOptions {
  /** The environment to run inside, among its processes. By default it has one of its own. */
  env?: Environment;
  /** Orders the atomic models: a new one, for this simulator alone. Default `BucketScheduler`. */
  scheduler?: Scheduler;
  /** Models due within this much of the first are imminent with it. Default 1e-6. */
  epsilon?: number;
  /** More zero-time steps than this in a row are an error. Default 100,000. */
  maxAge?: number;
}

/**
 * Runs a DEVS model, alone or among the processes of an environment.
 *
 * @example
 * ```ts
 * import { Environment } from "@tickless/sim";
 * import { Atomic, Simulator } from "@tickless/sim/devs";
 *
 * class Beacon extends Atomic {
 *   readonly flash = this.outPort<string>("flash");
 *   override timeAdvance = () => 5;
 *   override output = () => this.flash.send("on");
 * }
 * const [env, beacon] = [new Environment(), new Beacon()];
 * const simulator = new Simulator(beacon, { env });
 * env.process(function* () {
 *   console.log(yield* simulator.receive(beacon.flash), env.now); // ["on"] 5
 * });
 * env.run(20);
 * ```
 */
export class Simulator {
  readonly #env: Environment;
  readonly #network: Network;
  readonly #waiter = new Callback(() => this.#takeStep());
  /** The next step. It is last in its instant, so that it gets all that processes send then. */
  #timeout: Timeout | undefined;
  #steps = 0;
  #broken = false;

  /** Starts `model` at the environment's current time. */
  constructor(model: Component, options: SimulatorOptions = {}) {
    const action = "create simulator";
    checkOptions(action, options, ["env", "scheduler", "epsilon", "maxAge"]);
    const { env = new Environment(), scheduler = new BucketScheduler() } = options;
    const { epsilon = 1e-6, maxAge = 100_000 } = options;
    if (!(model instanceof Component) || model._parent !== null || model._network !== null) {
      throw invalid(action, "model", model, "an Atomic or Coupled that is not yet in use");
    }
    if (!(env instanceof Environment)) throw invalid(action, "env", env, "an Environment");
    this.#env = env;
    this.#network = new Network({
      env,
      scheduler: checkEmptyScheduler(action, scheduler),
      epsilon: checkFinite(action, "epsilon", checkNotNegative(action, "epsilon", epsilon)),
      maxAge: maxAge === Infinity ? maxAge : checkCount(action, "maxAge", maxAge, 0),
      onChange: () => this.#scheduleStep(),
    });
    this.#network.attach(model);
  }

  /** The model time. */
  get now(): number {
    return this.#env.now;
  }

  /** The age of the latest step: how many zero-time steps led up to it. */
  get age(): number {
    return this.#network.age;
  }

  /**
   * Runs every step before the time `until`; or until the predicate holds, which is asked between
   * steps; or until all models are passive.
   */
  run(until?: number | (() => boolean)): void {
    this.#checkSound();
    if (typeof until !== "function") return this.#env.run(until);
    if (until()) return;
    let seen = this.#steps;
    new Run(this.#env, undefined).complete(() => {
      if (seen !== (seen = this.#steps) && until()) this.#env.stop();
    });
  }

  /** Runs up to and including the next step. False if there is none. */
  step(): boolean {
    const before = this.#steps;
    this.run(() => this.#steps > before || this.#network.nextTime === Infinity);
    return this.#steps > before;
  }

  /** Sends a message to an input port, for a step at the current time. */
  send<T>(port: Port<T>, message: NoInfer<T>): void {
    this.#checkPort("send to", port as Port, true);
    this.#network.inject(port as Port, message);
  }

  /** An event for the bag of messages of the next step in which an output port has any. */
  receive<T>(port: Port<T>): Event<T[]> {
    this.#checkPort("receive from", port as Port, false);
    if (port._listener === null) this.#network.forgetRoutes();
    if (port._listener?.state !== "idle") port._listener = this.#env.event();
    return port._listener as Event<T[]>;
  }

  #scheduleStep(): void {
    const time = this.#network.nextTime;
    if (this.#network.stepping || this.#timeout?.time === time) return;
    this.#timeout?.cancel();
    this.#timeout = this.#env._engine.timeoutAt(time, Infinity);
    addWaiter(this.#timeout, this.#waiter);
  }

  #takeStep(): void {
    const network = this.#network;
    this.#timeout = undefined;
    try {
      network.step();
    } catch (error) {
      this.#broken = true;
      const where = network.current === null ? "a step" : `model ${show(network.current.path)}`;
      this.#env._engine.failures.note(error, where, this.now);
      throw error;
    }
    this.#steps++;
    this.#scheduleStep();
  }

  #checkSound(): void {
    if (!this.#broken) return;
    throw new TicklessError(
      "Cannot go on: a step failed halfway, so build the model and simulator anew",
    );
  }

  #checkPort(verb: string, port: Port, isInput: boolean): void {
    this.#checkSound();
    if (!(port instanceof Port)) throw invalid(`${verb} port`, "port", port, "a Port");
    if (port._isInput === isInput && port._owner._network === this.#network) return;
    throw new TicklessError(
      `Cannot ${verb} ${port._describe()}: expected an ${isInput ? "input" : "output"} of a ` +
        "model in this simulator",
    );
  }
}
