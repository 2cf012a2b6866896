import {
  checkFinite,
  checkFunction,
  checkNotNegative,
  checkObject,
  checkOptions,
  invalid,
} from "../../checks/arguments.ts";
import { type CalendarSettings, timeUnitOf } from "../../data/time/dates.ts";
import type { Environment } from "../../kernel/environment.ts";
import type { Random } from "../../random/random.ts";
import type { Log } from "./log.ts";
import { checkControls, type Control } from "./controls.ts";
import { checkInputs, type InputSize, inputsOf } from "./inputs.ts";
import { checkMetrics, type MetricOptions } from "./metrics.ts";
import type { Observed } from "./observed.ts";
import { checkDefaults, type Defaults, type Params } from "./params.ts";
import { checkPicture, type PictureOptions } from "./picture.ts";
import { checkWhere } from "./where.ts";
import type { Stats } from "./stats.ts";

/** What `setup` gets, new for each replication. */
export interface ModelContext<P extends Defaults = Params, I extends object = object> {
  /** The replication's environment. The experiment runs it. */
  env: Environment;
  /** The scenario's parameters. */
  params: Readonly<P>;
  /** The model's inputs: as they were fitted, or drawn anew or scaled for this run. */
  inputs: I;
  /** The same in every scenario. Take a `stream` for each source of chance to keep it so. */
  random: Random;
  /** Makes the metrics. */
  stats: Stats;
  /** Adds a row to the log: `log({ patient: 7, event: "seen" })`. Unheard, it does nothing. */
  log: Log;
  /** The number of this replication, counting from 1. */
  replication: number;
  /** The name of its scenario. */
  scenario: string;
}

/** What {@linkcode defineModel} takes. */
export interface ModelDefinition<P extends Defaults = Params, I extends object = object> {
  /** The title of its tables and reports. */
  name?: string;
  /** What its time is counted in, such as `"minutes"`. It labels tables and axes. */
  timeUnit?: string;
  /** A `Calendar`. It sets `timeUnit`, and axes, logs and traces show its dates. */
  calendar?: CalendarSettings;
  /** The parameters that scenarios can change, with their defaults. */
  params?: P;
  /** What was estimated from data: fits, rotas of `fitRates` and `{ values }`, in records of any depth. */
  inputs?: I;
  /** The time that runs before measuring begins. Default 0. */
  warmUp?: number;
  /** The time that is measured, after the warm-up. `Infinity` runs until nothing is left to happen. */
  duration: number;
  /** Builds the model and starts its processes. Keep all that changes in here. */
  setup(context: ModelContext<P, I>): void;
  /** `false` for a fixed horizon, such as one day or a forecast, which need not settle. */
  steadyState?: boolean;
  /**
   * Whether a combination of parameters makes sense: a function, or rules by name, as in
   * `{ "Each doctor needs a room": (params) => … }`. Sweeps skip those that do not.
   */
  where?: Model<P>["where"] | Readonly<Record<string, NonNullable<Model<P>["where"]>>>;
  /** After `duration`, runs on until nothing is left to happen. Time averages end at `duration`. */
  drain?: boolean;
  /** What its metrics mean, by name. The name of a watched facility can have a label and a unit. */
  metrics?: Readonly<Record<string, MetricOptions>>;
  /** Gives what really happened, for `tickless check` to compare with. Nothing else calls it. */
  observed?(): Observed | Promise<Observed>;
  /** The metrics that tables and charts lead with, in order. */
  headline?: readonly string[];
  /** What it is about, for those who read its reports and its page. */
  description?: string;
  /** How the app shows each parameter. One without a control gets one from its type. */
  controls?: { readonly [K in keyof P]?: Control };
  /** Where the app draws things, what it leaves out, and how fast it plays. */
  picture?: PictureOptions;
}

/** A checked {@linkcode ModelDefinition}, with its defaults filled in. */
export type Model<P extends Defaults = Params> = Readonly<
  & Required<Pick<ModelDefinition<P>, "name" | "timeUnit" | "params" | "warmUp" | "duration">>
  & Pick<
    ModelDefinition<P>,
    "calendar" | "observed" | "steadyState" | "headline" | "description" | "controls"
  >
  & Pick<ModelDefinition<P>, "drain" | "inputs" | "metrics">
  & Pick<ModelDefinition<P>, "picture">
  & {
    /** Whether a combination meets all its rules. */
    where?(params: Readonly<P>): boolean;
    /** A program that calls it by hand may leave out what the model does not use. */
    setup(
      context:
        & Pick<ModelContext<P>, "env" | "params" | "random" | "stats">
        & Partial<ModelContext<P>>,
    ): void;
  }
>;

/** @internal A model without its code, which can come from another thread. */
export type Outline = Omit<Model, "setup" | "observed" | "where"> & { inputSizes?: InputSize[] };

/** @internal */
export function outlineOf(model: Model): Outline {
  const { setup: _setup, observed: _observed, where: _where, inputs, ...rest } = model;
  return { ...rest, ...inputs && { inputSizes: inputsOf({ inputs }) } };
}

/** @internal Checks a definition, and fills in its defaults. */
export function checkModel<P extends Defaults>(definition: ModelDefinition<P>): Model<P> {
  const action = "define model";
  checkOptions(action, definition, FIELDS);
  const { name = UNNAMED, params = {} as P, warmUp = 0 } = definition;
  const { duration, setup, calendar, where, headline, description, controls } = definition;
  const timeUnit = timeUnitOf(action, definition) ?? NO_UNIT;
  checkObject(action, "params", params, "{ servers: 2 }");
  checkDefaults(params);
  checkTimes(action, warmUp, duration);
  checkFunction(action, "setup", setup);
  const { steadyState = true, observed } = definition;
  if (observed !== undefined && typeof observed !== "function") {
    throw invalid(action, "observed", observed, 'a function: () => ({ "desk.wait": waits })');
  }
  if (typeof steadyState !== "boolean") {
    throw invalid(action, "steadyState", steadyState, "true or false");
  }
  const { drain = false, metrics } = definition;
  if (typeof drain !== "boolean") throw invalid(action, "drain", drain, "true or false");
  if (metrics !== undefined) checkMetrics(metrics);
  const { inputs } = definition;
  if (inputs !== undefined) checkInputs(inputs);
  if (headline !== undefined) checkNames(action, "headline", headline);
  if (description !== undefined && typeof description !== "string") {
    throw invalid(action, "description", description, "text");
  }
  if (controls !== undefined) checkControls(controls, params);
  const { picture } = definition;
  if (picture !== undefined) checkPicture(picture);
  const model = { name: String(name), timeUnit: String(timeUnit), params, warmUp, duration, setup };
  const extras = {
    ...calendar && { calendar },
    ...!steadyState && { steadyState },
    ...where !== undefined && { where: checkWhere(where) },
    ...drain && { drain },
    ...inputs && { inputs },
    ...metrics && { metrics },
    ...observed && { observed },
    ...headline && { headline },
    ...description && { description },
    ...controls && { controls },
    ...picture && { picture },
  };
  return { ...model, ...extras };
}

/** @internal */
export const UNNAMED = "Model";
/** @internal */
export const NO_UNIT = "time units";

const FIELDS = [
  "name",
  "timeUnit",
  "params",
  "warmUp",
  "duration",
  "setup",
  "calendar",
  "steadyState",
  "where",
  "observed",
  "drain",
  "inputs",
  "metrics",
  "headline",
  "description",
  "controls",
  "picture",
];

/** @internal */
export function checkTimes(action: string, warmUp: number, duration: number): void {
  checkFinite(action, "warmUp", checkNotNegative(action, "warmUp", warmUp));
  if (typeof duration === "number" && duration > 0) return;
  throw invalid(action, "duration", duration, "a number above 0, or Infinity");
}

/** @internal */
export function checkNames(action: string, option: string, names: readonly string[]): void {
  if (Array.isArray(names) && names.every((name) => typeof name === "string" && name)) return;
  throw invalid(action, option, names, 'the names of metrics, as in ["stay", "cost"]');
}
