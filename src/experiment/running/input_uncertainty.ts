// Runs each scenario with the inputs drawn anew, on the random numbers of its own replications.

import { abridge, show } from "../../checks/text.ts";
import { inputsOf, isWithin } from "../model/inputs.ts";
import type { Results } from "../results/results.ts";
import { DRAWS, overallOf, type Paired, type Spread, spreadOf } from "../results/spread.ts";
import { tabulate } from "../results/values.ts";
import type { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import type { BareWarning } from "../shared/warning.ts";
import { judgeTrends } from "../warnings/unstable.ts";
import type { ExtraRuns } from "./extra_runs.ts";

/** What the draws showed of one scenario. */
export interface DrawFindings {
  metrics: Map<string, Spread | undefined>;
  /** Of its differences from the first scenario. */
  differences: Map<string, Spread | undefined>;
  /** The inputs whose draws the model did not use, so that the spreads leave them out. */
  unused: string[];
  warnings: BareWarning[];
}

/** Two runs tell a draw's own effect from noise. A study with less noise must tell them more finely. */
function runsOfEachDraw(replications: number): number {
  return Math.min(Math.max(Math.round(replications / 20), 2), 10);
}

/** Gives each metric and difference its `overall`. False if a signal came first. */
export async function addInputUncertainty(
  results: Results,
  plan: Plan,
  outcomes: Map<number, Outcome>[],
  run: ExtraRuns,
): Promise<boolean> {
  if (results.scenarios.every(({ replications }) => replications.length === 0)) return true;
  const patterns = plan.scenarios.map((scenario, index) => plan.taskOf(scenario, index));
  const findings = await drawInputs(plan, patterns, outcomes, run);
  if (findings === undefined) return false;
  results.scenarios.forEach(({ name: scenario, metrics }, index) => {
    const found = findings[index];
    for (const [name, metric] of Object.entries(metrics)) {
      const spreads = [[metric, found.metrics], [metric.difference, found.differences]] as const;
      for (const [estimate, each] of spreads) {
        const overall = estimate && each.get(name) && overallOf(estimate, each.get(name)!);
        if (overall) estimate.overall = overall;
      }
    }
    results.warnings.push(...found.warnings.map((each) => ({ ...each, scenario })));
  });
  const unused = [...new Set(findings.flatMap(({ unused }) => unused))];
  results.inputUncertainty = {
    draws: DRAWS,
    replications: runsOfEachDraw(outcomes[0].size),
    inputs: inputsOf(plan.model),
    ...unused.length > 0 && { unused },
  };
  return true;
}

/** `patterns` has a task of each scenario, and `fitted` its outcomes with the inputs as they are. */
export async function drawInputs(
  plan: Plan,
  patterns: Task[],
  fitted: Map<number, Outcome>[],
  run: ExtraRuns,
): Promise<DrawFindings[] | undefined> {
  const numbers = [...fitted[0].keys()].sort((a, b) => a - b);
  const each = runsOfEachDraw(numbers.length);
  // One replication alone would give the same run twice.
  const taken = numbers.length > 1 ? numbers : [numbers[0], numbers[0] + 1];
  const slots = Array.from({ length: DRAWS * each }, (_, at) => ({
    draw: Math.floor(at / each),
    // Each pass begins one further on, so that the same two do not always meet.
    replication: taken[(at + Math.floor(at / (each * taken.length))) % taken.length],
  }));
  const outcomes = await run(slots.flatMap(({ draw, replication }) =>
    patterns.map((task) => {
      const key = `${task.key ?? task.scenario} draw ${draw}`;
      return { ...task, key, draw, replication };
    })
  ));
  if (outcomes === undefined) return undefined;

  const drawn = patterns.map((_, index) =>
    outcomes.filter((_, at) => at % patterns.length === index)
  );
  // The draws follow the replications, under numbers of their own.
  const { origins, scenarios: tables } = tabulate(
    drawn.map((own, index) => [
      ...numbers.map((number): [number, Outcome] => [number, fitted[index].get(number)!]),
      ...own.map((outcome, at): [number, Outcome] => [-1 - at, outcome]),
    ]),
    patterns.map(({ params }) =>
      Object.fromEntries(params.map(([name, text]) => [name, +text || text]))
    ),
  );
  const places = tables.map(({ numbers }) => new Map(numbers.map((number, at) => [number, at])));
  const valueOf = (index: number, name: string, number: number) =>
    tables[index].columns.get(name)!.values[places[index].get(number)!] ?? null;
  const byDraw = <T>(items: T[]) =>
    Array.from({ length: DRAWS }, (_, draw) => items.slice(draw * each, (draw + 1) * each));

  // One scenario may have no use for an input that another has.
  const read = [...new Set(outcomes.flatMap(({ inputsRead = [] }) => inputsRead))];
  const isRead = (name: string) => read.some((top) => isWithin(name, top));
  // A model may take the variation of its days from a rota, or have none.
  const declared = inputsOf(plan.model).map(({ name }) => name).filter((name) => name !== "dayCv");

  return drawn.map((own, index) => {
    const shifts = byDraw(own).map((runs) =>
      runs.find(({ shifts }) => shifts)?.shifts?.filter(([name]) => isRead(name))
    );
    let hasMoved = false;
    const spreads = (read: (name: string, number: number) => number | null) =>
      new Map([...origins.keys()].map((name) => {
        const pairs = slots.map((
          { replication },
          at,
        ) => [read(name, -1 - at), read(name, replication)]);
        hasMoved ||= pairs.some(([drawn, fitted]) => drawn !== fitted && fitted !== null);
        const draws = byDraw(pairs).map((runs) => runs.filter(([drawn]) => drawn !== null));
        return [name, spreadOf(draws as Paired[][], shifts)];
      }));
    const metrics = spreads((name, number) => valueOf(index, name, number));
    const differences = index === 0 ? new Map() : spreads((name, number) => {
      const [ours, theirs] = [valueOf(index, name, number), valueOf(0, name, number)];
      return ours === null || theirs === null ? null : ours - theirs;
    });
    const unused = origins.size === 0 ? [] : declared.filter((name) => !hasMoved || !isRead(name));
    const warnings = [
      ...failuresIn(byDraw(own)),
      ...plan.model.steadyState === false ? [] : growthIn(byDraw(own), [...fitted[index].values()]),
      ...unused.length > 0 ? [{ ...warningOfUnused(unused), metrics: [...origins.keys()] }] : [],
    ];
    return { metrics, differences, unused, warnings };
  });
}

function warningOfUnused(names: string[]): BareWarning {
  return {
    kind: "input",
    message:
      `Drawing ${abridge(names, 5, show).join(", ")} anew changed no figure, so the overall ` +
      "intervals leave that out. Draw from the inputs that setup is given, as in setup({ inputs }), " +
      "and not from an import or the fits themselves. Take out of inputs what the model has no use for.",
  };
}

function failuresIn(draws: Outcome[][]): BareWarning[] {
  const errors = draws.flatMap((runs) => runs.find(({ error }) => error)?.error ?? []);
  if (errors.length === 0) return [];
  return [{
    kind: "failed",
    message: `The model failed with ${errors.length} of the ${DRAWS} draws of its inputs. The ` +
      `overall intervals leave those runs out, and may be too narrow. The first: ${
        errors[0].message
      }`,
  }];
}

/** A draw has few runs, so its growth must also go far beyond all that the fitted inputs gave. */
function growthIn(draws: Outcome[][], fitted: Outcome[]): BareWarning[] {
  const trendsOf = (runs: Outcome[], subject: string) =>
    runs.flatMap(({ evidence }) =>
      evidence?.trends?.filter((each) => each.subject === subject) ?? []
    );
  const subjects = new Set(
    fitted.flatMap(({ evidence }) => evidence?.trends ?? []).map((each) => each.subject),
  );
  return [...subjects].flatMap((subject) => {
    const usual = trendsOf(fitted, subject);
    const most = usual.reduce((most, { quarters }) => Math.max(most, ...quarters.map(Math.abs)), 0);
    const count = draws.map((runs) =>
      trendsOf(runs, subject)
    ).filter((trends) =>
      trends.length > 0 && trends.every(({ quarters }) => Math.abs(quarters[3]) > 1.5 * most) &&
      judgeTrends(trends)
    ).length;
    if (count === 0 || judgeTrends(usual)) return [];
    return {
      kind: "unstable",
      message:
        `${subject} keeps growing with ${count} of the ${DRAWS} draws of the inputs, so the ` +
        "data do not rule out an overload. The far end of an overall interval then depends on " +
        "the length of the run. Get more data, or add capacity.",
    };
  });
}
