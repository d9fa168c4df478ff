export { apply, StalePlanError, type ApplyResult } from "./apply";
export { drift } from "./drift";
export { exportProgram, type ExportOptions, type ExportResult } from "./export";
export { driftMarkdown, planMarkdown, type MarkdownOptions } from "./markdown/document";
export type { RunOptions } from "./options";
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
