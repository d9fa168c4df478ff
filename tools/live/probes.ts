import { CHANGE_PROBES } from "./change-probes";
import { CREATION_PROBES } from "./creation-probes";
import { INVOICE_PROBES } from "./invoice-probes";
import type { Probes } from "./probe";

const notProbed = (reason: string) => (): Promise<{ notProbed: string }> =>
  Promise.resolve({ notProbed: reason });

/** One for each of the emulator's switches. */
export const PROBES: Probes = {
  ...CREATION_PROBES,
  ...CHANGE_PROBES,
  ...INVOICE_PROBES,
  statusAfterFailedPayment: notProbed("needs a payment to fail"),
  completedScheduleUpdate: notProbed("needs a payment to be collected"),
  statusAfterUnlink: notProbed("needs a payment to link"),
  statusWhenDocumentIsPaid: notProbed("needs an item to fall due"),
  scheduleListCapped: notProbed("needs more than 300 schedules on the account"),
  processedInvoiceItemChange: notProbed("needs an item to be billed"),
  processedActualAmount: notProbed("needs an item to be billed"),
  scheduleDocument: notProbed("needs a billing document"),
  documentWithoutStandalone: notProbed("needs a billing document"),
  linkPaymentsForm: notProbed("needs a payment to link"),
  paymentOptionDetail: notProbed("has no probe"),
  textTrimming: notProbed("has no probe"),
  futureCancelDate: notProbed("has no probe"),
  pausedInvoiceDelete: notProbed("has no probe"),
  undatedItemOrder: notProbed("has no probe"),
  nextRunDateAfterUpdate: notProbed("has no probe"),
  putWithoutContentType: notProbed("the provider's client always sends one"),
};
