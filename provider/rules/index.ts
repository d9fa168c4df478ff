/** The pure rules, as far as `gitops/` and `sheets/` need them. Nothing here loads the HTTP client. */

export { canonicalInputs, labelsOf } from "../core/inputs";
export type { LiveInvoiceItem, LiveInvoiceSchedule } from "./invoice/live";
export { byDate, isPending as isUnbilled, liveTerms, PAUSED } from "./invoice/model";
export { planInvoice } from "./invoice/planner";
export { parseInvoice } from "./invoice/schema";
export { Grid } from "./payment/grid";
export { fixedDifferences, stackPrefixOf } from "./payment/identity";
export type { LivePaymentItem, LivePaymentSchedule } from "./payment/live";
export { CANCELED, DEFAULTED_FIELDS, isCancelled, isPending } from "./payment/model";
export { planPayment } from "./payment/planner";
export { MAX_ITEMS, parsePayment, type Period } from "./payment/schema";
export type { Call, Plan, PlanContext } from "./plan";
