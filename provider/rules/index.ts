/** The pure rules, as far as `gitops/` and `sheets/` need them. Nothing here loads the HTTP client. */

export { canonicalInputs, labelsOf } from "../core/inputs";
export { inSheetWords, isDifference } from "../core/sheet-words";
export type { LiveInvoiceItem, LiveInvoiceSchedule } from "./invoice/live";
export { PAUSED } from "./invoice/model";
export { invoiceRules } from "./invoice/rules";
export { parseInvoice } from "./invoice/schema";
export { byDate, CANCELED, isCancelled, isPending, isSettled, termsOf } from "./items";
export type { LiveDocument } from "./payment/documents";
export { ITEM_DEFAULTS } from "./payment/fields";
export { Recurrence } from "./payment/recurrence";
export { stackPrefixOf } from "./payment/identity";
export type { LivePaymentItem, LivePaymentSchedule } from "./payment/live";
export { paymentRules } from "./payment/rules";
export { MAX_ITEMS, parsePayment, type Period } from "./payment/schema";
export { planSchedule } from "./planner";
export type { Call, ItemRecord, Plan, PlanContext } from "./plan";
export type { Declaration, LiveSchedule, Rules, Schedule } from "./rules";
