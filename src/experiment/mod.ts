/**
 * From a model to an answer: scenarios, replications, confidence intervals and the best combination,
 * and the tables that feed them.
 *
 * @module
 */

export type { Candidate, Decision } from "./deciding/decision.ts";
export { optimize } from "./deciding/optimize.ts";
export type { OptimizeOptions, Requirement } from "./deciding/problem.ts";
export type { Details, Hold, Point, ResourceDetails } from "./results/details.ts";
export type { InputSize } from "./model/inputs.ts";
export type { Sensitivity, VariedEnd } from "./results/sensitivity.ts";
export type { Vary } from "./shared/variations.ts";
export type { Estimate, Overall } from "./shared/estimate.ts";
export { experiment } from "./running/experiment.ts";
export { formatResults } from "./results/format_results.ts";
export type { Model, ModelContext, ModelDefinition } from "./model/model.ts";
export { defineModel } from "./replication/define_model.ts";
export type { Control } from "./model/controls.ts";
export type { PictureOptions } from "./model/picture.ts";
export type { Params } from "./model/params.ts";
export type { ExperimentOptions, Progress, Scenario, Unfinished } from "./shared/plan.ts";
export type { Failure, Metric, Replication, Results, ScenarioResults } from "./results/results.ts";
export type { Sweep } from "./model/grid.ts";
export type { Skipped } from "./model/where.ts";
export type { Observed, ObservedStay } from "./model/observed.ts";
export type { Log, LogRow } from "./model/log.ts";
export type { MetricOptions } from "./model/metrics.ts";
export type { MetricDescription } from "./results/descriptions.ts";
export type { ProfileRow } from "./results/profiles.ts";
export type {
  Counter,
  MetricTally,
  ProfileOptions,
  RecordOptions,
  Stats,
  StatsOptions,
} from "./model/stats.ts";
export type { ColumnType, Row, TableOptions } from "../data/table/columns.ts";
export { parseTable } from "../data/table/parse_table.ts";
export { readTable } from "../data/table/read_table.ts";
export type { Warning } from "./shared/warning.ts";
