import { z } from "zod";
import { unique } from "../../core/lists";
import { INVOICE_ITEM_FIELDS, INVOICE_SCHEDULE_FIELDS } from "../../rules/invoice/fields";
import type { LiveInvoiceItem, LiveInvoiceSchedule } from "../../rules/invoice/live";
import { PAGE_SIZE } from "../../zuora/object-query";
import { decimal, optionalDate, optionalDecimal, optionalText } from "../../zuora/replies";
import { recordWith } from "../record";

const item: z.ZodType<LiveInvoiceItem> = recordWith(INVOICE_ITEM_FIELDS, {
  id: z.string().min(1),
  status: z.string(),
  runDate: optionalDate,
  amount: decimal,
  percentage: optionalDecimal,
  actualAmount: optionalDecimal,
  invoiceId: optionalText,
  creditMemoId: optionalText,
}).transform(({ runDate, ...rest }) => ({ ...rest, date: runDate, currency: "" }));

const schedule = {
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
};

const specificSubscription = z.object({
  orderKey: z.string(),
  subscriptionKey: z.string(),
  // The API reference types this as a string, and its samples use a list.
  chargeNumbers: z
    .union([z.array(z.string()), z.string().transform((text): string[] => text.match(/[^\s,"[\]]+/g) ?? [])])
    .nullish()
    .transform((numbers) => (numbers?.length ? numbers : undefined)),
});

export const invoiceScheduleReply: z.ZodType<LiveInvoiceSchedule> = recordWith(INVOICE_SCHEDULE_FIELDS, {
  ...schedule,
  orders: z.array(z.string()).min(1),
  specificSubscriptions: z.array(specificSubscription).nullish(),
  scheduleItems: z.array(item),
}).transform(({ scheduleItems, specificSubscriptions, ...rest }) => ({
  ...rest,
  specificSubscriptions: specificSubscriptions ?? [],
  items: scheduleItems,
}));

/** Lacks `invoiceSeparately` and the subscriptions. `orders` is empty where the bookings may have been cut short. */
export const bulkInvoiceSchedule: z.ZodType<LiveInvoiceSchedule> = recordWith(INVOICE_SCHEDULE_FIELDS, {
  ...schedule,
  invoiceScheduleItems: z.array(item).nullish(),
  invoiceScheduleBookings: z.array(z.object({ orderNumber: optionalText })).nullish(),
}).transform(({ invoiceScheduleItems: items, invoiceScheduleBookings: bookings, ...rest }) => {
  const whole = bookings && bookings.length < PAGE_SIZE ? bookings : [];
  const orders = unique(whole.flatMap(({ orderNumber }) => orderNumber ?? []));
  return { ...rest, orders, specificSubscriptions: [], items: items ?? [] };
});

export const createdReply = z.object({ id: z.string().min(1) });

export const orderReply = z.object({ order: z.object({ invoiceScheduleId: optionalText }) });

export const bulkOrder = z.object({ id: z.string(), orderNumber: z.string() });
