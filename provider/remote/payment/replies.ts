import { z } from "zod";
import { PAYMENT_ITEM_FIELDS, PAYMENT_SCHEDULE_FIELDS } from "../../rules/payment/fields";
import type { BillingDocument, LivePaymentItem, LivePaymentSchedule } from "../../rules/payment/live";
import {
  decimal,
  optionalDate,
  optionalDecimal,
  optionalFlag,
  optionalText,
  plainDate,
} from "../../zuora/replies";
import { recordWith } from "../record";

const payments = z.array(z.object({ paymentId: z.string() })).nullish();
const document = z.object({ type: optionalText, id: optionalText, number: optionalText });

type ItemRecord = LivePaymentItem & { paymentScheduleId?: string; billingDocument?: BillingDocument | null };

export const paymentItemReply: z.ZodType<ItemRecord> = recordWith(PAYMENT_ITEM_FIELDS, {
  id: z.string().min(1),
  paymentScheduleId: optionalText,
  status: z.string(),
  scheduledDate: plainDate,
  amount: decimal,
  balance: optionalDecimal,
  currency: z.string(),
  billingDocument: document.nullish(),
  psiPayments: payments,
  /** Object Query's name for the same. */
  paymentScheduleItemPayments: payments,
  errorMessage: optionalText,
  cancellationReason: optionalText,
  cancelledById: optionalText,
}).transform(({ scheduledDate, psiPayments, paymentScheduleItemPayments, ...item }) => ({
  ...item,
  date: scheduledDate,
  paymentIds: (psiPayments ?? paymentScheduleItemPayments ?? []).map(({ paymentId }) => paymentId),
}));

const schedule = {
  id: z.string().min(1),
  accountId: z.string(),
  status: z.string(),
  period: optionalText,
  startDate: optionalDate,
  occurrences: z
    .number()
    .nullish()
    .transform((count) => count ?? undefined),
  nextPaymentDate: optionalDate,
  prepayment: optionalFlag,
};

export const paymentScheduleReply: z.ZodType<LivePaymentSchedule> = recordWith(PAYMENT_SCHEDULE_FIELDS, {
  ...schedule,
  paymentScheduleNumber: z.string(),
  isCustom: z.boolean(),
  standalone: optionalFlag,
  billingDocument: document.nullish(),
  billingDocuments: z.array(document).nullish(),
  cancelDate: optionalDate,
  items: z.array(paymentItemReply),
}).transform(({ paymentScheduleNumber, billingDocument, billingDocuments, ...rest }) => {
  // Zuora may name the document on the items alone.
  const single = billingDocument ?? rest.items.find((item) => item.billingDocument)?.billingDocument;
  const documents = billingDocuments?.length ? billingDocuments : single ? [single] : [];
  return { ...rest, number: paymentScheduleNumber, documents };
});

/** Without its items, which Object Query serves separately. */
export const bulkPaymentSchedule: z.ZodType<LivePaymentSchedule> = recordWith(PAYMENT_SCHEDULE_FIELDS, {
  ...schedule,
  number: z.string(),
  invoiceId: optionalText,
  debitmemoId: optionalText,
  createdById: optionalText,
  createdDate: optionalText,
  updatedById: optionalText,
  updatedDate: optionalText,
}).transform(({ invoiceId, debitmemoId, createdById, createdDate, updatedById, updatedDate, ...rest }) => {
  const isEdited = updatedById !== createdById || updatedDate !== createdDate;
  const lastEditedBy = isEdited ? updatedById?.replaceAll("-", "") : undefined;
  const documents = [
    { type: "Invoice", id: invoiceId },
    { type: "DebitMemo", id: debitmemoId },
  ].filter(({ id }) => id !== undefined);
  return { ...rest, isCustom: rest.period === undefined, documents, lastEditedBy, items: [] };
});

export const batchReply = z.object({
  paymentSchedules: z.array(z.object({ id: z.string().min(1), paymentScheduleNumber: z.string() })),
});
