// The inputs that one replication is given, and what is to be said against them.

import { abridge, show } from "../../checks/text.ts";
import { busyDaysCure } from "../../data/fit/dispersion.ts";
import type { Notice } from "../../data/notices.ts";
import { Random } from "../../random/random.ts";
import { eachInput, type ModelInput } from "../model/inputs.ts";
import type { Model } from "../model/model.ts";
import { unitNamed } from "../model/time_unit.ts";
import type { InputShift, Task } from "../shared/task.ts";
import type { BareWarning } from "../shared/warning.ts";
import { redrawn, scaled } from "./redraw.ts";

interface GivenInputs {
  inputs: object;
  shifts?: InputShift[];
}

/** The tasks of one draw come together, so the last is worth keeping. */
const latest = new WeakMap<object, GivenInputs & { key: string }>();

export function givenInputs(inputs: object, { seed, draw, scale }: Task): GivenInputs {
  if (draw === undefined && scale === undefined) return { inputs };
  const key = JSON.stringify([seed, draw, scale]);
  if (latest.get(inputs)?.key !== key) {
    const given = scale === undefined
      ? redrawn(inputs, new Random(seed).stream(`inputs ${draw}`))
      : { inputs: scaled(inputs, ...scale) };
    latest.set(inputs, { ...given, key });
  }
  return latest.get(inputs)!;
}

/** The same record, which adds to `read` the name of each entry that is read. */
export function notingReads(inputs: object, read: Set<string>): object {
  return new Proxy(inputs, {
    get(target, name) {
      if (typeof name === "string") read.add(name);
      return Reflect.get(target, name);
    },
  });
}

/** Inputs of which the same is said share one warning. */
export function warningsOfInputs(
  { inputs = {}, timeUnit }: Model,
  notices: Notice[],
  hasBusyDays: boolean,
): BareWarning[] {
  const named = new Map<string, string[]>();
  const all = eachInput(inputs);
  // By their list of warnings, which a copy of a fit shares.
  const declared = new Set(all.map(([, { value }]) => Object(value).warnings));
  const open = notices.filter(({ fitted = [], asksForBusyDays }) =>
    !fitted.some(({ warnings }) => declared.has(warnings)) && !(asksForBusyDays && hasBusyDays)
  );
  for (const [name, input] of all) {
    for (const text of doubtsAbout(input, unitNamed(timeUnit), hasBusyDays)) {
      named.set(text, [...named.get(text) ?? [], name]);
    }
  }
  const { warnings: ofFile } = inputs as { warnings?: unknown };
  return [
    ...open.map(({ text }) => `${text}.`),
    ...Array.isArray(ofFile) ? ofFile.map((text) => `In the inputs, fit ${text}.`) : [],
    ...[...named].map(([text, names]) =>
      `In the input${names.length > 1 ? "s" : ""} ${abridge(names, 5, show).join(", ")}, ${text}.`
    ),
  ].map((message) => ({ kind: "input", message }));
}

function doubtsAbout(
  input: ModelInput,
  timeUnit: string | undefined,
  hasBusyDays: boolean,
): string[] {
  if (input.kind === "dayCv") return [];
  const { warnings, unit } = input.value as { warnings?: unknown; unit?: string };
  const doubts: string[] = Array.isArray(warnings) ? [...warnings] : [];
  if (unit !== undefined && timeUnit !== undefined && unit !== timeUnit) {
    doubts.push(
      `the times are in ${unit}, but the model counts ${timeUnit}; fit them again with --unit ` +
        timeUnit,
    );
  }
  if (input.kind === "rota" && input.value.overdispersed && doubts.length === 0 && !hasBusyDays) {
    doubts.push(
      "the counts of days vary more than those of Poisson arrivals, but the model has no busy " +
        `days, so it will understate its queues; ${busyDaysCure(input.value.dayCv)}`,
    );
  }
  return doubts;
}
