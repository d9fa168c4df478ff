import { z } from "zod";
import type { JsonObject } from "../../core/json";
import { unique } from "../../core/lists";
import type { LiveInvoiceItem, LiveInvoiceSchedule, Scope } from "../../rules/invoice/live";
import { PAGE_SIZE } from "../../zuora/object-query";
import { customFieldsOf, decimal, optionalDate, optionalDecimal, optionalText } from "../../zuora/replies";

const item = z
  .looseObject({
    id: z.string().min(1),
    status: z.string(),
    runDate: optionalDate,
    amount: decimal,
    percentage: optionalDecimal,
    actualAmount: optionalDecimal,
    name: optionalText,
    targetDateForAdditionalSubscriptions: optionalDate,
    invoiceId: optionalText,
    creditMemoId: optionalText,
  })
  .transform((record): LiveInvoiceItem => {
    const { id, status, runDate, amount, percentage, actualAmount, invoiceId, creditMemoId } = record;
    const { name, targetDateForAdditionalSubscriptions } = record;
    const fields = { name, targetDateForAdditionalSubscriptions, ...customFieldsOf(record) };
    return { id, status, date: runDate, amount, percentage, actualAmount, fields, invoiceId, creditMemoId };
  });

const scheduleRecord = z.looseObject({
  id: z.string().min(1),
  number: z.string(),
  accountId: optionalText,
  status: z.string(),
  currency: optionalText,
  nextRunDate: optionalDate,
  totalAmount: decimal,
  actualAmount: optionalDecimal,
  billedAmount: optionalDecimal,
  unbilledAmount: optionalDecimal,
  notes: optionalText,
});

function toSchedule(
  record: z.infer<typeof scheduleRecord>,
  fields: JsonObject,
): Omit<LiveInvoiceSchedule, keyof Scope | "items"> {
  const { id, number, accountId, status, currency, nextRunDate } = record;
  const { totalAmount, actualAmount, billedAmount, unbilledAmount } = record;
  return {
    id,
    number,
    accountId,
    status,
    currency,
    nextRunDate,
    totalAmount,
    actualAmount,
    billedAmount,
    unbilledAmount,
    fields: { notes: record.notes, ...fields, ...customFieldsOf(record) },
  };
}

const specificSubscription = z.object({
  orderKey: z.string(),
  subscriptionKey: z.string(),
  // The API reference types this as a string, and its samples use a list.
  chargeNumbers: z
    .union([z.array(z.string()), z.string().transform((text): string[] => text.match(/[^\s,"[\]]+/g) ?? [])])
    .nullish()
    .transform((numbers) => (numbers?.length ? numbers : undefined)),
});

export const invoiceScheduleReply: z.ZodType<LiveInvoiceSchedule> = scheduleRecord
  .extend({
    orders: z.array(z.string()).min(1),
    specificSubscriptions: z.array(specificSubscription).nullish(),
    additionalSubscriptionsToBill: z.array(z.string()).nullish(),
    invoiceSeparately: z.boolean().nullish(),
    scheduleItems: z.array(item),
  })
  .transform((record) => ({
    ...toSchedule(record, {
      invoiceSeparately: record.invoiceSeparately ?? undefined,
      additionalSubscriptionsToBill: record.additionalSubscriptionsToBill?.toSorted(),
    }),
    orders: record.orders,
    specificSubscriptions: record.specificSubscriptions ?? [],
    items: record.scheduleItems,
  }));

/** Lacks `invoiceSeparately` and the subscriptions. `orders` is empty where the bookings may have been cut short. */
export const bulkInvoiceSchedule: z.ZodType<LiveInvoiceSchedule> = scheduleRecord
  .extend({
    invoiceScheduleItems: z.array(item).nullish(),
    invoiceScheduleBookings: z.array(z.object({ orderNumber: optionalText })).nullish(),
  })
  .transform((record) => {
    const bookings = record.invoiceScheduleBookings ?? [];
    const orders =
      bookings.length >= PAGE_SIZE ? [] : unique(bookings.flatMap(({ orderNumber }) => orderNumber ?? []));
    return {
      ...toSchedule(record, {}),
      orders,
      specificSubscriptions: [],
      items: record.invoiceScheduleItems ?? [],
    };
  });

export const createdReply = z.object({ id: z.string().min(1) });

export const orderReply = z.object({ order: z.object({ invoiceScheduleId: optionalText }) });

export const bulkOrder = z.object({ id: z.string(), orderNumber: z.string() });
