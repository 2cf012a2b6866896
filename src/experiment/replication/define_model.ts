import { claimNotices } from "../../data/notices.ts";
import { checkModel, type Model, type ModelDefinition } from "../model/model.ts";
import type { Defaults } from "../model/params.ts";
import { VERSION } from "../version.ts";
import { ReplicationRunner } from "./runner.ts";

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
export function defineModel<P extends Defaults = Record<never, never>, I extends object = object>(
  definition: ModelDefinition<P, I>,
): Model<P> {
  const model = checkModel(definition);
  Object.defineProperty(model, RUNNER, { value: runnerOf(definition) });
  claimNotices(model.setup);
  definedAt.set(model, performance.now());
  return model;
}

/** Another version's tasks and outcomes may differ, so its key does too. */
const RUNNER = Symbol.for(`tickless ${VERSION} engine`);

/**
 * @internal A program can load two copies of Tickless: a global command and a project's own, or a
 * bundle and the model file that it names. Their classes do not mix, so a model runs on the copy
 * that defined it.
 */
export function runnerOf(model: object): typeof ReplicationRunner {
  return Reflect.get(model, RUNNER) ?? ReplicationRunner;
}

/** @internal When each model was defined, which tells a module that was imported before. */
export const definedAt: WeakMap<object, number> = new WeakMap();
