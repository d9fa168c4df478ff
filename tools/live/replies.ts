import { z } from "zod";
import { decimal, optionalDate, optionalText, plainDate } from "../../provider/zuora/replies";

/** Replies as Zuora sends them. The provider's own schemas smooth over the very things that the probes look for. */

const billingDocument = z.object({}).nullish();

const paymentItem = z.object({
  id: z.string(),
  number: z.union([z.string(), z.number()]),
  status: z.string(),
  scheduledDate: plainDate,
  amount: decimal,
  description: optionalText,
  paymentMethodId: optionalText,
  billingDocument,
});

export const paymentSchedule = z.object({
  id: z.string(),
  paymentScheduleNumber: z.string(),
  status: z.string(),
  occurrences: z.number(),
  standalone: z.boolean().nullish(),
  billingDocument,
  /** As stored, white space included. */
  description: z.string().nullish(),
  items: z.array(paymentItem),
});

export const invoiceSchedule = z.object({
  id: z.string(),
  number: z.string(),
  status: z.string(),
  orders: z.array(z.string()),
  notes: optionalText,
  nextRunDate: optionalDate,
  invoiceSeparately: z.boolean().nullish(),
  scheduleItems: z.array(z.object({ id: z.string(), runDate: optionalDate, name: optionalText })),
});

export type PaymentItem = z.infer<typeof paymentItem>;
export type PaymentSchedule = z.infer<typeof paymentSchedule>;
export type InvoiceSchedule = z.infer<typeof invoiceSchedule>;
