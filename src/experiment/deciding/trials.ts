import { TicklessTypeError } from "../../checks/errors.ts";
import { abridge, escapeControls, show } from "../../checks/text.ts";
import type { GridPoint } from "../model/grid.ts";
import { describeParams, type Params } from "../model/params.ts";
import { rankMetrics } from "../results/headline.ts";
import { summarize } from "../results/results.ts";
import { dispatch } from "../running/dispatch.ts";
import type { Executor } from "../shared/executor.ts";
import { Plan } from "../shared/plan.ts";
import type { Outcome, Task } from "../shared/task.ts";
import { OutcomeStore } from "../running/outcome_store.ts";
import { Stragglers } from "../running/stragglers.ts";
import type { BareWarning } from "../shared/warning.ts";
import type { Problem } from "./problem.ts";
import { MetricCatalogue, type MetricValues, ReplicationSample } from "../results/sample.ts";

/** A combination that has been tried. */
export interface Entrant {
  point: GridPoint;
  name: string;
  params: Params;
  task: Task;
  /** The replications of its latest phase. */
  sample: ReplicationSample;
  /** Over all phases. */
  spent: number;
  /** The warnings from the first replications of each phase, the latest first. */
  warnings: BareWarning[][];
  /** Why it is out, if a replication failed or the metrics have no value. */
  fault?: BareWarning;
}

/** Stands for a parameter of `Infinity`, which has no mean and no difference. */
const VAST = 1e100;

/** A goal or requirement that the model does not have. */
export class UnknownMetricError extends TicklessTypeError {}

/** Runs the combinations of a problem, round by round, within its budget. */
export class Trials {
  readonly entrants = new Map<string, Entrant>();
  readonly catalogue = new MetricCatalogue();
  spent = 0;
  /** How many more replications are likely after this round, for the progress. */
  ahead = 0;
  /** The metrics that the first outcomes would lead with. */
  headline: string[] = [];
  readonly #problem: Problem;
  readonly #executor: Executor;
  readonly #stragglers = new Stragglers();
  readonly #seconds: number[] = [];
  #lastSeconds = Infinity;
  /** No replication has a higher number. */
  #highest = 0;
  #hasCheckedNames = false;

  constructor(problem: Problem, executor: Executor) {
    this.#problem = problem;
    this.#executor = executor;
  }

  get isInterrupted(): boolean {
    return this.#problem.options.signal?.aborted ?? false;
  }

  get left(): number {
    return this.#problem.budget - this.spent;
  }

  at(point: GridPoint): Entrant {
    const key = point.join(".");
    if (!this.entrants.has(key)) {
      const { grid, base, plan } = this.#problem;
      const changes = grid.changesAt(point);
      const scenario = { name: describeParams(changes), params: { ...base, ...changes } };
      const task = { ...plan.taskOf(scenario, this.entrants.size), key };
      const sample = new ReplicationSample(1, this.catalogue);
      this.entrants.set(key, { ...scenario, point, task, sample, spent: 0, warnings: [] });
    }
    return this.entrants.get(key)!;
  }

  /** Has them start over, on random numbers that no choice so far has seen. */
  renew(entrants: Entrant[]): void {
    for (const each of entrants) {
      each.sample = new ReplicationSample(this.#highest + 1, this.catalogue);
    }
  }

  /** A metric's values, or a swept parameter's. */
  values({ sample, params }: Entrant, name: string): MetricValues {
    if (!this.#problem.isSwept(name)) return sample.values(name);
    return new Array(sample.count).fill(Math.min(Math.max(params[name] as number, -VAST), VAST));
  }

  /** Brings each sample up to `count` replications, unless it is interrupted. */
  async extend(entrants: Entrant[], count: number): Promise<void> {
    if (!this.#hasCheckedNames && entrants.length > 2) {
      // A misspelt name should not cost a whole round.
      const { ahead } = this;
      this.ahead += count * (entrants.length - 2);
      await this.extend([entrants[0], entrants.at(-1)!], count);
      this.ahead = ahead;
    }
    const short = entrants.filter(({ sample, fault }) => sample.count < count && !fault);
    const tasks: Task[] = [];
    for (let nth = 0; nth < count; nth++) {
      for (const { task, sample } of short) {
        if (nth >= sample.count) tasks.push({ ...task, replication: sample.first + nth });
      }
    }
    const outcomes = await this.#run(tasks);
    for (const each of short) this.#file(each, outcomes.get(each.task.scenario) ?? new Map());
    if (this.isInterrupted) return;
    this.#checkNames(outcomes);
    for (const each of short) each.fault ??= this.#findGap(each);
  }

  async #run(tasks: Task[]): Promise<Map<number, Map<number, Outcome>>> {
    const { signal, onProgress } = this.#problem.options;
    const outcomes = new Map<number, Map<number, Outcome>>();
    const store = await OutcomeStore.open();
    const total = Math.min(this.spent + tasks.length + this.ahead, this.#problem.budget);
    // A new combination is taken to be as quick as the last, so that it can share a batch.
    for (const { scenario } of tasks) this.#seconds[scenario] ??= this.#lastSeconds;
    await dispatch(
      tasks,
      this.#executor,
      {
        onOutcome: (task, outcome) => {
          if (!outcomes.has(task.scenario)) outcomes.set(task.scenario, new Map());
          outcomes.get(task.scenario)!.set(
            task.replication,
            store.pack(task, outcome, tasks.length),
          );
          this.#stragglers.note(task, outcome);
          this.#lastSeconds = outcome.seconds;
          this.spent++;
          onProgress?.({ done: this.spent, total });
        },
        onRunning: this.#stragglers.teller((slow) =>
          onProgress?.({ done: this.spent, total, slow })
        ),
      },
      signal,
      this.#seconds,
    );
    return outcomes;
  }

  /** In the order of replication, so that no executor can change a result. */
  #file(entrant: Entrant, outcomes: Map<number, Outcome>): void {
    const { sample } = entrant;
    const isFirst = sample.count === 0;
    entrant.spent += outcomes.size;
    for (let number = sample.first + sample.count; outcomes.has(number); number++) {
      const outcome = outcomes.get(number)!;
      sample.add(outcome);
      this.#highest = Math.max(this.#highest, number);
      if (outcome.error === undefined) continue;
      entrant.fault ??= {
        kind: "failed",
        message:
          `Replication ${number} failed, which run --replay ${number} repeats: ${outcome.error.message}`,
      };
    }
    if (!isFirst || outcomes.size === 0) return;
    const plan = new Plan(this.#problem.plan.model, {
      ...this.#problem.plan.options,
      params: entrant.params,
    });
    entrant.warnings.unshift(
      summarize(plan, [outcomes], outcomes.size, this.#problem.names).warnings,
    );
  }

  #findGap(entrant: Entrant): BareWarning | undefined {
    for (const name of this.#problem.names) {
      const values = this.values(entrant, name);
      const count = values.filter((value) => value !== null).length;
      if (count >= Math.max(2, values.length / 2)) continue;
      return {
        kind: "missing",
        metrics: [name],
        message: `${show(name)} had no value in most replications. ` +
          "Give the metric a value whatever happens, or leave the combination out with where.",
      };
    }
  }

  #checkNames(outcomes: Map<number, Map<number, Outcome>>): void {
    const [problem, { names }] = [this.#problem, this.catalogue];
    const all = [...outcomes.values()].flatMap((each) => [...each.values()]);
    if (this.#hasCheckedNames || all.every(({ error }) => error)) return;
    this.#hasCheckedNames = true;
    this.headline = rankMetrics(problem.plan, this.catalogue.origins).headline;
    for (const name of problem.names) {
      if (problem.isSwept(name) ? this.#isUnambiguous(name) : names.has(name)) continue;
      const metrics = escapeControls(abridge([...names], 50, String).join(", ")) || "none";
      throw new UnknownMetricError(
        `Cannot ${name === problem.goal.name ? "optimize" : "require"} ${show(name)}: ` +
          (problem.isSwept(name)
            ? "a swept parameter and a metric both have that name, so rename one"
            : "it is neither a swept number nor a metric that setup makes. The model's metrics " +
              `are: ${metrics}`),
      );
    }
  }

  #isUnambiguous(name: string): boolean {
    return [...this.entrants.values()].every(({ sample, params }) =>
      sample.values(name).every((value) => value === null || value === params[name])
    );
  }
}
