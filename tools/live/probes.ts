import { CHANGE_PROBES } from "./change-probes";
import { CREATION_PROBES } from "./creation-probes";
import { DOCUMENT_PROBES } from "./document-probes";
import { INVOICE_PROBES } from "./invoice-probes";
import type { Probes } from "./probe";

const notProbed = (reason: string) => (): Promise<{ notProbed: string }> =>
  Promise.resolve({ notProbed: reason });

/** One for each of the emulator's switches. */
export const PROBES: Probes = {
  ...CREATION_PROBES,
  ...CHANGE_PROBES,
  ...DOCUMENT_PROBES,
  ...INVOICE_PROBES,
  statusAfterFailedPayment: notProbed("needs a payment to fail"),
  completedScheduleUpdate: notProbed("needs a payment to be collected"),
  statusWhenDocumentIsPaid: notProbed("needs an item to fall due"),
  scheduleListCapped: notProbed("needs more than 300 schedules on the account"),
  processedInvoiceItemChange: notProbed("needs an item to be billed"),
  processedActualAmount: notProbed("needs an item to be billed"),
  putWithoutContentType: notProbed("the provider's client always sends one"),
};
