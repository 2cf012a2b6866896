/**
 * From a model to an answer: scenarios, replications and confidence intervals, and the tables that
 * feed them.
 *
 * @module
 */

export type { Details, Hold, Point, ResourceDetails } from "./details.ts";
export type { Estimate } from "./estimate.ts";
export { experiment } from "./experiment.ts";
export { formatResults } from "./format_results.ts";
export { defineModel, type Model, type ModelContext, type ModelDefinition } from "./model.ts";
export type { Params } from "./params.ts";
export type { ExperimentOptions, Progress, Scenario } from "./plan.ts";
export type { Failure, Metric, Replication, Results, ScenarioResults } from "./results.ts";
export type { Counter, Stats } from "./stats.ts";
export type { ColumnType, Row, TableOptions } from "./table/columns.ts";
export { parseTable } from "./table/parse_table.ts";
export { readTable } from "./table/read_table.ts";
