import { z } from "zod";
import { day, numberOrNumeral, text, withCustomFields } from "../api/fields";

export const MAX_ITEMS = 50;

const dayOrBlank = z.union([day, z.literal("")], "expected a date as YYYY-MM-DD").nullish();

const itemFields = {
  amount: numberOrNumeral.nullish(),
  percentage: numberOrNumeral.nullish(),
  runDate: dayOrBlank,
  name: text(100).nullish(),
  targetDateForAdditionalSubscriptions: dayOrBlank,
};

const itemRequest = withCustomFields({ ...itemFields, id: z.string().optional() });
const orders = z.array(z.string()).min(1).max(10);

const scheduleFields = {
  specificSubscriptions: z
    .array(
      z.strictObject({
        orderKey: z.string(),
        subscriptionKey: z.string(),
        chargeNumbers: z.array(z.string()).optional(),
      }),
    )
    .optional(),
  additionalSubscriptionsToBill: z.array(z.string()).max(600).optional(),
  invoiceSeparately: z.boolean().optional(),
  notes: text(255).nullish(),
};

export const createRequest = withCustomFields({
  ...scheduleFields,
  accountKey: z.string(),
  orders,
  scheduleItems: z.array(withCustomFields(itemFields)).max(MAX_ITEMS).optional(),
});

export const updateRequest = withCustomFields({
  ...scheduleFields,
  orders: orders.optional(),
  nextRunDate: day.optional(),
  scheduleItems: z.array(itemRequest).max(MAX_ITEMS).optional(),
});

export const executeRequest = z.strictObject({ scheduleItemId: z.string().optional() });

export type ItemRequest = z.output<typeof itemRequest>;
export type CreateRequest = z.output<typeof createRequest>;
export type UpdateRequest = z.output<typeof updateRequest>;
