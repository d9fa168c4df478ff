export { InvoiceSchedule } from "./invoice-schedule";
export type {
  InvoiceScheduleArgs,
  InvoiceScheduleItem,
  InvoiceScheduleItemArgs,
  SpecificSubscriptionArgs,
} from "./invoice-types";
export { PaymentSchedule } from "./payment-schedule";
export type {
  BillingDocumentArgs,
  PaymentOptionArgs,
  PaymentOverrideArgs,
  PaymentScheduleArgs,
  PaymentScheduleItem,
  PaymentScheduleItemArgs,
} from "./payment-types";
export { schedulesFrom } from "./schedules-from";
export type { SheetSchedules } from "./schedules-from";
export type { SheetOptions } from "../sheets/options";
export { splitTotal } from "./split-total";
export type { Instalment, SplitTotalArgs } from "./split-total";
export type { Amount, CustomFields } from "./common-types";
