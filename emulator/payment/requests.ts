import { z } from "zod";
import { day, numberAsDecimal, numberOrNumeral, text, withCustomFields } from "../api/fields";

export const MAX_ITEMS = 1000;

const hour = z.int().min(0).max(23);
const period = z.enum(["Monthly", "Weekly", "BiWeekly"]);
const occurrences = z.int().min(1).max(MAX_ITEMS);

const billingDocument = z
  .strictObject({
    type: z.enum(["Invoice", "DebitMemo"]).default("Invoice"),
    id: z.string().optional(),
    number: z.string().optional(),
  })
  .refine(({ id, number }) => (id === undefined) !== (number === undefined), "expected one of id and number");

const sharedFields = {
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/)
    .optional(),
  paymentMethodId: z.string().nullish(),
  paymentGatewayId: z.string().nullish(),
  paymentOption: z
    .array(z.strictObject({ type: z.string().optional(), detail: z.record(z.string(), z.json()).optional() }))
    .optional(),
};

const description = text(255).nullish();

const newItemFields = {
  ...sharedFields,
  description,
  amount: numberAsDecimal,
  scheduledDate: day,
  runHour: z
    .union([z.string().regex(/^([01]?\d|2[0-3])$/), hour], "expected an hour from 0 to 23")
    .optional(),
};

export const newItemRequest = withCustomFields(newItemFields);

export const createRequest = withCustomFields({
  ...sharedFields,
  description,
  accountId: z.string().optional(),
  accountNumber: z.string().optional(),
  paymentScheduleNumber: z
    .string()
    .regex(
      /^[a-z][a-z\d]*(-[a-z\d]+)?$/i,
      "expected letters and digits, a letter first, and one inner - at most",
    )
    .optional(),
  billingDocument: billingDocument.optional(),
  billingDocuments: z.array(billingDocument).optional(),
  standalone: z.boolean().nullish(),
  prepayment: z.boolean().optional(),
  startDate: day.optional(),
  period: period.optional(),
  occurrences: occurrences.optional(),
  amount: numberAsDecimal.optional(),
  totalAmount: numberAsDecimal.optional(),
  runHour: hour.optional(),
  items: z
    .array(withCustomFields({ ...newItemFields, billingDocument: billingDocument.optional() }))
    .min(1)
    .max(MAX_ITEMS)
    .optional(),
});

// Entries are parsed one at a time, so that a call that is not atomic can fail halfway.
export const batchRequest = z.strictObject({ paymentSchedules: z.array(z.unknown()).min(1).max(50) });
export const addItemsRequest = z.strictObject({ items: z.array(z.unknown()).min(1) });

const previewFields = {
  ...sharedFields,
  amount: numberAsDecimal.optional(),
  runHour: hour.optional(),
  occurrences: occurrences.optional(),
  period: period.optional(),
  periodStartDate: day.optional(),
};

export const previewRequest = withCustomFields(previewFields);
export const updateRequest = withCustomFields({ ...previewFields, description });
export const cancelRequest = z.strictObject({ cancelDate: day });

const paymentReferences = z.array(z.union([z.string(), z.strictObject({ paymentId: z.string() })]));

export const itemUpdateRequest = withCustomFields({
  ...sharedFields,
  description,
  amount: numberOrNumeral.optional(),
  scheduledDate: day.optional(),
  runHour: hour.optional(),
  linkPayments: paymentReferences.optional(),
  unlinkPayments: paymentReferences.optional(),
});

export const retryRequest = z.strictObject({
  items: z
    .array(
      z.strictObject({
        id: z.string(),
        paymentMethodId: z.string().optional(),
        paymentGatewayId: z.string().optional(),
      }),
    )
    .min(1)
    .max(10),
});

export type DocumentReference = z.output<typeof billingDocument>;
export type PaymentReferences = z.output<typeof paymentReferences>;
export type NewItemRequest = z.output<typeof newItemRequest>;
export type CreateRequest = z.output<typeof createRequest>;
export type UpdateRequest = z.output<typeof updateRequest>;
export type ItemUpdateRequest = z.output<typeof itemUpdateRequest>;
export type RetryEntry = z.output<typeof retryRequest>["items"][number];
