import { z } from "zod";
import type { Json } from "../../core/json";
import type { LivePaymentItem, LivePaymentSchedule } from "../../rules/payment/live";
import {
  customFieldsOf,
  decimal,
  optionalDate,
  optionalDecimal,
  optionalText,
  plainDate,
} from "../../zuora/replies";

const optionalFlag = z
  .boolean()
  .nullish()
  .transform((value) => value ?? undefined);

const paymentOption = z.custom<Json[]>(Array.isArray).nullish();

const itemRecord = z.looseObject({
  id: z.string().min(1),
  status: z.string(),
  scheduledDate: plainDate,
  amount: decimal,
  balance: optionalDecimal,
  currency: z.string(),
  runHour: z.coerce.number().nullish(),
  paymentMethodId: optionalText,
  paymentGatewayId: optionalText,
  description: optionalText,
  paymentOption,
  psiPayments: z.array(z.object({ paymentId: z.string() })).nullish(),
  errorMessage: optionalText,
  cancellationReason: optionalText,
});

function toItem(record: z.infer<typeof itemRecord>): LivePaymentItem {
  const { id, status, scheduledDate, amount, balance, currency, errorMessage, cancellationReason } = record;
  const { runHour, paymentMethodId, paymentGatewayId, description, paymentOption } = record;
  return {
    id,
    status,
    date: scheduledDate,
    amount,
    balance,
    currency,
    fields: {
      currency,
      runHour,
      paymentMethodId,
      paymentGatewayId,
      description,
      paymentOption,
      ...customFieldsOf(record),
    },
    paymentIds: record.psiPayments?.map(({ paymentId }) => paymentId) ?? [],
    errorMessage,
    cancellationReason,
  };
}

export const paymentItemReply: z.ZodType<LivePaymentItem> = itemRecord.transform(toItem);

export const bulkPaymentItem: z.ZodType<{ scheduleId: string; item: LivePaymentItem }> = itemRecord
  .extend({ paymentScheduleId: z.string() })
  .transform((record) => ({ scheduleId: record.paymentScheduleId, item: toItem(record) }));

const scheduleRecord = z.looseObject({
  id: z.string().min(1),
  accountId: z.string(),
  status: z.string(),
  period: optionalText,
  startDate: optionalDate,
  occurrences: z.number().nullish(),
  nextPaymentDate: optionalDate,
  description: optionalText,
  paymentOption,
  prepayment: optionalFlag,
});

function toSchedule(record: z.infer<typeof scheduleRecord>, number: string): LivePaymentSchedule {
  const {
    id,
    accountId,
    status,
    period,
    startDate,
    nextPaymentDate,
    description,
    paymentOption,
    prepayment,
  } = record;
  return {
    id,
    number,
    accountId,
    status,
    isCustom: period === undefined,
    period,
    startDate,
    occurrences: record.occurrences ?? undefined,
    nextPaymentDate,
    prepayment,
    fields: { description, paymentOption, ...customFieldsOf(record) },
    items: [],
  };
}

const document = z.object({ type: optionalText, id: optionalText, number: optionalText });

export const paymentScheduleReply: z.ZodType<LivePaymentSchedule> = scheduleRecord
  .extend({
    paymentScheduleNumber: z.string(),
    isCustom: z.boolean(),
    standalone: optionalFlag,
    billingDocument: document.nullish(),
    billingDocuments: z.array(document).nullish(),
    items: z.array(paymentItemReply),
  })
  .transform((record) => {
    const { isCustom, standalone, items, billingDocument, billingDocuments } = record;
    const documents = billingDocuments?.length ? billingDocuments : billingDocument ? [billingDocument] : [];
    return { ...toSchedule(record, record.paymentScheduleNumber), isCustom, standalone, documents, items };
  });

/** Without its items, which Object Query serves separately. */
export const bulkPaymentSchedule: z.ZodType<LivePaymentSchedule> = scheduleRecord
  .extend({ number: z.string() })
  .transform((record) => toSchedule(record, record.number));

export const batchReply = z.object({
  paymentSchedules: z.array(z.object({ id: z.string().min(1), paymentScheduleNumber: z.string() })),
});
