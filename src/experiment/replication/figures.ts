// The quantiles and shares that a model asks of a tally or a watch.

import { noteOptions } from "../../checks/options.ts";
import { show } from "../../checks/text.ts";
import type { Warner } from "../../checks/warner.ts";
import type { Tally } from "../../stats/tally.ts";
import type { StatsOptions } from "../model/stats.ts";

export type Figure = [suffix: string, read: () => number | null];

/** Bad options only warn, since these calls once ignored whatever followed their first argument. */
export function figuresOf(tally: Tally, options: StatsOptions | number, warner: Warner): Figure[] {
  // As in `resources.map(stats.watch)`.
  if (typeof options === "number" || options === null) return [];
  noteOptions(warner, "stats.tally or stats.watch", options, ["quantiles", "within"]);
  const listed = (name: keyof StatsOptions, isValid: (x: number) => boolean, cure: string) => {
    const given = options[name] ?? [];
    if (!Array.isArray(given)) {
      warner.warn("option", `the option ${show(name)} is ${show(given)}, and is ignored`, cure);
      return [];
    }
    return given.filter((value) => {
      if (typeof value === "number" && isValid(value)) return true;
      warner.warn("option", `${show(value)} in the option ${show(name)} is ignored`, cure);
    });
  };
  const quantiles = listed("quantiles", (p) => p >= 0 && p <= 1, "list shares, as in [0.5, 0.9]");
  const limits = listed("within", Number.isFinite, "list finite numbers, as in [20]");
  return [
    ...quantiles.map((p): Figure => [
      `p${Number((100 * p).toPrecision(12))}`,
      () => tally.quantile(p),
    ]),
    ...limits.flatMap((limit): Figure[] => {
      const share = tally._shareWithin(limit + slackOf(limit));
      if (share !== undefined) return [[`within${limit}`, share]];
      const what = `within: [${limit}] is ignored, as it came after the first observations`;
      warner.warn("option", what, "ask for it where the tally or watch is made");
      return [];
    }),
  ];
}

/** A stay of 20, read off the clock as a difference, can come out a little above 20. */
function slackOf(limit: number): number {
  return Math.min(1e-9 * Math.abs(limit), 1e-6);
}
