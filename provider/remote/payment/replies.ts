import { z } from "zod";
import { PAYMENT_ITEM_FIELDS, PAYMENT_SCHEDULE_FIELDS } from "../../rules/payment/fields";
import type { LivePaymentItem, LivePaymentSchedule } from "../../rules/payment/live";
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

export const paymentItemReply: z.ZodType<LivePaymentItem & { paymentScheduleId?: string }> = recordWith(
  PAYMENT_ITEM_FIELDS,
  {
    id: z.string().min(1),
    paymentScheduleId: optionalText,
    status: z.string(),
    scheduledDate: plainDate,
    amount: decimal,
    balance: optionalDecimal,
    currency: z.string(),
    psiPayments: payments,
    /** Object Query's name for the same. */
    paymentScheduleItemPayments: payments,
    errorMessage: optionalText,
    cancellationReason: optionalText,
  },
).transform(({ scheduledDate, psiPayments, paymentScheduleItemPayments, ...item }) => ({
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
  items: z.array(paymentItemReply),
}).transform(({ paymentScheduleNumber, billingDocument, billingDocuments, ...rest }) => ({
  ...rest,
  number: paymentScheduleNumber,
  documents: billingDocuments?.length ? billingDocuments : billingDocument ? [billingDocument] : [],
}));

/** Without its items, which Object Query serves separately. */
export const bulkPaymentSchedule: z.ZodType<LivePaymentSchedule> = recordWith(PAYMENT_SCHEDULE_FIELDS, {
  ...schedule,
  number: z.string(),
}).transform((record) => ({ ...record, isCustom: record.period === undefined, items: [] }));

export const batchReply = z.object({
  paymentSchedules: z.array(z.object({ id: z.string().min(1), paymentScheduleNumber: z.string() })),
});
