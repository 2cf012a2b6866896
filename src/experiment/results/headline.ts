// Which metrics a reader meets first.

import { abridge, show } from "../../checks/text.ts";
import type { Origin } from "../shared/origin.ts";
import type { Plan } from "../shared/plan.ts";
import type { BareWarning } from "../shared/warning.ts";
import { Doubts } from "./doubts.ts";
import type { Results } from "./results.ts";

/** How many metrics lead where nobody has chosen them. */
const MOST_BY_DEFAULT = 6;

export function rankMetrics(
  { model, options }: Plan,
  origins: ReadonlyMap<string, Origin>,
): { headline: string[]; listed: string[]; warnings: BareWarning[] } {
  const all = inFamilies(origins);
  const asked = [...new Set(options.metrics ?? model.headline ?? [])];
  const chosen = asked.filter((name) => origins.has(name));
  const headline = chosen.length > 0 ? chosen : usualHeadline(model.metrics ?? {}, all, origins);
  return {
    headline,
    listed: chosen.length > 0 && options.metrics ? chosen : [...new Set([...headline, ...all])],
    warnings: asked.filter((name) => origins.size > 0 && !origins.has(name)).map((name) => ({
      kind: "option",
      message: `The model made no metric ${show(name)} to lead with${whyNot(name, origins)}; its ` +
        `metrics are ${abridge(all, 30, String).join(", ")}.`,
    })),
  };
}

/** A group, or a state's value, becomes a metric when it first comes up. */
function whyNot(name: string, origins: ReadonlyMap<string, Origin>): string {
  const hasSiblings = [...origins.values()].some(({ figure, of, facility }) =>
    (figure === "group" || figure === "share") && name.startsWith(`${of ?? facility}.`)
  );
  return hasSiblings ? " (a group or a value becomes one only if it comes up)" : "";
}

/** The model's own metrics, each with its groups in order; and then those of each facility. */
function inFamilies(origins: ReadonlyMap<string, Origin>): string[] {
  const facilities = new Map<string | undefined, string[]>([[undefined, []]]);
  const children = new Map<string, string[]>();
  for (const [name, { facility, of, figure }] of origins) {
    const isOfGroup = figure === "group" || origins.get(of!)?.figure === "group";
    const [lists, key] = isOfGroup && origins.has(of!) ? [children, of] : [facilities, facility];
    if (!lists.get(key!)?.push(name)) lists.set(key!, [name]);
  }
  const withChildren = (name: string): string[] => [
    name,
    ...(children.get(name) ?? []).sort(naturally).flatMap(withChildren),
  ];
  return [...facilities.values()].flat().flatMap(withChildren);
}

/** The same on every machine, with "ward 9" before "ward 10". */
function naturally(a: string, b: string): number {
  const [first, second] = [a, b].map((text) => text.replace(/\d+/g, (n) => n.padStart(16, "0")));
  return first < second ? -1 : Number(first > second);
}

function usualHeadline(
  said: NonNullable<Plan["model"]["metrics"]>,
  names: string[],
  origins: ReadonlyMap<string, Origin>,
): string[] {
  const having = (wanted: Origin["figure"]) =>
    new Set(
      [...origins.values()].filter(({ figure }) => figure === wanted).map(({ facility }) =>
        facility
      ),
    );
  const [stays, contents, shares] = [having("stay"), having("contents"), having("share")];
  const isBuffer = (facility: string) =>
    stays.has(facility) || (contents.has(facility) && shares.has(facility));
  const unlimited = new Set(
    [...origins.values()].filter((each) => each.unlimited).map(({ facility }) => facility),
  );
  /** Lower leads. */
  const rankOf = (name: string): number => {
    const { figure, facility, puts, of } = origins.get(name)!;
    if (Object.hasOwn(said, name) && said[name].target) return 0;
    if (figure === "group" || origins.get(of!)?.figure === "group") return 8;
    if (facility === undefined) return 1;
    if (unlimited.has(facility)) return figure === "inUse" ? 4 : NaN;
    // The consumer of a store or a belt waits when there is no work, which is no one's trouble.
    if (figure === "wait") return puts || isBuffer(facility) ? NaN : 3;
    const ranks: Partial<Record<Origin["figure"], number>> = {
      ...{ servedWithin: 2, quantile: 2, contents: 4, stay: 4, share: 5, utilization: 6 },
    };
    return ranks[figure] ?? NaN;
  };
  return names.map((name) => [name, rankOf(name)] as const).filter(([, rank]) => rank >= 0)
    .sort(([, a], [, b]) => a - b).slice(0, MOST_BY_DEFAULT).map(([name]) => name);
}

/** Results that the first release stored have no order of their own. */
export function listedIn({ listed, scenarios }: Results): string[] {
  return listed ?? Object.keys(scenarios[0].metrics);
}

/** With more scenarios than this, or a sweep, each is a row and the headline metrics are columns. */
const MOST_APART = 5;

export function hasManyScenarios({ scenarios, swept }: Results): boolean {
  return scenarios.length > (swept ? 1 : MOST_APART);
}

/** The scenarios whose leading figures should not be taken as they stand, each with a word for why. */
export function flaggedScenarios(results: Results): Map<string, string> {
  const doubts = new Doubts(results);
  return new Map(results.scenarios.flatMap(({ name }) => {
    const [first] = doubts.of(name, ...results.headline ?? []);
    return first === undefined ? [] : [[name, first]];
  }));
}
