/**
 * From the data that people have to a model's inputs: tables, calendars, rotas and fitting.
 *
 * @module
 */

export type { EndlessPlan } from "../checks/endless_plan.ts";
export {
  Calendar,
  type CalendarOptions,
  type RatesOptions,
  type RotaOptions,
} from "./calendar/calendar.ts";
export { type Distribution, type Fit, fit, type FitOptions } from "./fit/fit.ts";
export { fitRates, type FitRatesOptions, type FittedRates } from "./fit/fit_rates.ts";
export { readRota, type ReadRotaOptions } from "./rota/read_rota.ts";
export type { RotaLine, StoredRota } from "./rota/rota.ts";
export type { ColumnType, Row, SourceOptions, TableOptions } from "./table/columns.ts";
export { parseTable } from "./table/parse_table.ts";
export { readTable } from "./table/read_table.ts";
export type { CalendarSettings } from "./time/dates.ts";
export type { DateLike } from "./time/moment.ts";
