import { checkFinite, checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { show } from "../../checks/text.ts";

/** What a model says of one of its metrics, for every table, chart and page. */
export interface MetricOptions {
  /** In place of the metric's name. */
  label?: string;
  /** `"time"` for the model's time unit, `"share"` to show it in percent, or text such as `"£"`. */
  unit?: string;
  /** Which way is better. */
  better?: "lower" | "higher";
  /** What it should be. For a share, 0.9 is 90%. */
  target?: { atLeast?: number; atMost?: number };
}

/** @internal */
export function checkMetrics(metrics: Readonly<Record<string, MetricOptions>>): void {
  const example = '{ stay: { label: "Length of stay", unit: "time" } }';
  if (Array.isArray(metrics)) {
    throw invalid("define model", "metrics", metrics, `${example}; a list is for headline`);
  }
  checkObject("define model", "metrics", metrics, example);
  for (const [name, options] of Object.entries(metrics)) {
    const action = `describe the metric ${show(name)}`;
    checkOptions(action, options, ["label", "unit", "better", "target"]);
    for (const key of ["label", "unit"] as const) {
      const text = options[key];
      if (text === undefined || (typeof text === "string" && text.trim() !== "")) continue;
      throw invalid(action, key, text, "some text");
    }
    if (![undefined, "lower", "higher"].includes(options.better)) {
      throw invalid(action, "better", options.better, '"lower" or "higher"');
    }
    if (options.target !== undefined) checkTarget(action, options);
  }
}

function checkTarget(action: string, { target, unit }: MetricOptions): void {
  checkObject(action, "target", target, "{ atMost: 20 }");
  checkOptions(action, target, ["atLeast", "atMost"]);
  const bounds = Object.entries(target!).filter(([, bound]) => bound !== undefined);
  if (bounds.length === 0) throw invalid(action, "target", target, "atLeast or atMost in it");
  for (const [key, bound] of bounds) {
    checkFinite(action, key, bound);
    if (unit === "share" && bound > 2) throw invalid(action, key, bound, "a share: 0.9 for 90%");
  }
  const { atLeast = -Infinity, atMost = Infinity } = target!;
  if (atLeast > atMost) throw invalid(action, "atMost", atMost, `no less than atLeast, ${atLeast}`);
}
