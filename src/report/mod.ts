/**
 * Seeing a model: a text log, a trace for Perfetto, charts, and a report on one HTML page.
 *
 * @module
 */

export type { Chart, ChartOptions } from "./chart.ts";
export { type ChromeTrace, chromeTrace } from "./chrome_trace.ts";
export { histogramChart } from "./histogram_chart.ts";
export { htmlReport } from "./html_report.ts";
export { type Interval, intervalChart } from "./interval_chart.ts";
export { textLog, type TimeWindow, type TraceOptions } from "./text_log.ts";
export type { TimeAxisOptions } from "./time_axis.ts";
export { type Series, timeChart } from "./time_chart.ts";
export { timelineChart } from "./timeline_chart.ts";
