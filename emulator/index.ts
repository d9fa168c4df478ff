/**
 * A Zuora tenant in memory, served over HTTP, for trying out and testing schedules without a real one.
 *
 * @packageDocumentation
 */
export { startEmulator } from "./start";
export { SWITCHES, type SwitchName, type Switches } from "./switches";
export type { Emulator, EmulatorEnv, EmulatorOptions } from "./types";
export type { Fault, FaultRule } from "./http/faults";
export type { Limits } from "./http/limits";
export type { LoggedRequest, RequestListener } from "./http/log";
export type { InvoiceScheduleItemView, InvoiceScheduleView } from "./invoice/views";
export type { PaymentScheduleItemView, PaymentScheduleView } from "./payment/views";
export type { CustomFieldObject, CustomFieldOptions, CustomValue } from "./tenant/custom-fields";
export type { Collection, LedgerEntry } from "./tenant/records";
export type {
  AccountSeed,
  CustomFieldSeed,
  InvoiceSeed,
  OrderSeed,
  PaymentSeed,
  Seed,
  SubscriptionSeed,
} from "./tenant/seed";
