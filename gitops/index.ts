export { apply, StalePlanError, type ApplyResult } from "./apply";
export { drift } from "./drift";
export { exportProgram, type ExportOptions, type ExportResult } from "./export";
export { forecast, type ForecastOptions } from "./forecast";
export type { Forecast, ForecastItem, ForecastRow, ForecastSchedule } from "./forecast/types";
export { driftMarkdown, planMarkdown, type MarkdownOptions } from "./markdown/document";
export type { RunOptions } from "./options";
export { forecastHtml } from "./page/forecast-page";
export { driftHtml, planHtml } from "./page/plan-page";
export { plan, PlanTooLargeError, type PlanOptions } from "./plan";
export type { Drift } from "./review/findings";
export { readPlan, writePlan } from "./review/plan-file";
export type { OtherChange, Plan } from "./review/saved-plan";
export type {
  FieldChange,
  ItemChange,
  Ledger,
  LedgerItem,
  Notice,
  ScheduleReport,
  Terms,
  Total,
} from "../provider/core/report";
