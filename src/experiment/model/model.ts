import {
  checkFinite,
  checkFunction,
  checkNotNegative,
  checkOptions,
  invalid,
} from "../../checks/arguments.ts";
import { checkObject } from "../../checks/arguments.ts";
import { type CalendarSettings, timeUnitOf } from "../../data/time/dates.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Random } from "../../random/random.ts";
import { withEngine } from "./engine.ts";
import { checkDefaults, type Defaults, type Params } from "./params.ts";
import type { Stats } from "./stats.ts";

/** What `setup` gets, new for each replication. */
export interface ModelContext<P extends Defaults = Params> {
  /** The replication's environment. The experiment runs it. */
  env: Environment;
  /** The scenario's parameters. */
  params: Readonly<P>;
  /** The same in every scenario. Take a `stream` for each source of chance to keep it so. */
  random: Random;
  /** Makes the metrics. */
  stats: Stats;
}

/** What {@linkcode defineModel} takes. */
export interface ModelDefinition<P extends Defaults = Params> {
  /** The title of its tables and reports. */
  name?: string;
  /** What its time is counted in, such as `"minutes"`. It labels tables and axes. */
  timeUnit?: string;
  /** A `Calendar`. It sets `timeUnit`, and axes, logs and traces show its dates. */
  calendar?: CalendarSettings;
  /** The parameters that scenarios can change, with their defaults. */
  params?: P;
  /** The time that runs before measuring begins. Default 0. */
  warmUp?: number;
  /** The time that is measured, after the warm-up. `Infinity` runs until nothing is left to happen. */
  duration: number;
  /** Builds the model and starts its processes. Keep all that changes in here. */
  setup(context: ModelContext<P>): void;
}

/** A checked {@linkcode ModelDefinition}, with its defaults filled in. */
export type Model<P extends Defaults = Params> = Readonly<
  Required<Omit<ModelDefinition<P>, "calendar">> & Pick<ModelDefinition<P>, "calendar">
>;

/** @internal A model without its code, which can come from another thread. */
export type Outline = Omit<Model, "setup">;

/**
 * Checks a model for experiments. The command line takes a file whose default export is one.
 *
 * @example
 * ```ts
 * import { Resource } from "@tickless/sim";
 * import { defineModel } from "@tickless/sim/experiment";
 *
 * const model = defineModel({
 *   params: { servers: 2 },
 *   warmUp: 100,
 *   duration: 1000,
 *   setup({ env, params, random, stats }) {
 *     const desk = stats.watch(new Resource(env, { name: "desk", capacity: params.servers }));
 *     const gap = random.stream("arrivals").exponential({ rate: 1.5 });
 *     env.process(function* () {
 *       while (true) {
 *         yield env.timeout(gap());
 *         env.process(desk.use(1));
 *       }
 *     });
 *   },
 * });
 * ```
 */
export function defineModel<P extends Defaults = Record<never, never>>(
  definition: ModelDefinition<P>,
): Model<P> {
  const action = "define model";
  checkOptions(action, definition, [
    "name",
    "timeUnit",
    "params",
    "warmUp",
    "duration",
    "setup",
    "calendar",
  ]);
  const { name = "Model", params = {} as P, warmUp = 0 } = definition;
  const { duration, setup, calendar } = definition;
  const timeUnit = timeUnitOf(action, definition) ?? "time units";
  checkObject(action, "params", params, "{ servers: 2 }");
  checkDefaults(params);
  checkFinite(action, "warmUp", checkNotNegative(action, "warmUp", warmUp));
  if (!(typeof duration === "number" && duration > 0)) {
    throw invalid(action, "duration", duration, "a number above 0, or Infinity");
  }
  checkFunction(action, "setup", setup);
  const model = { name: String(name), timeUnit: String(timeUnit), params, warmUp, duration, setup };
  const defined = withEngine({ ...model, ...calendar && { calendar } }, definition);
  definedAt.set(defined, performance.now());
  return defined;
}

/** @internal When each model was defined, which tells a module that was imported before. */
export const definedAt: WeakMap<object, number> = new WeakMap();
