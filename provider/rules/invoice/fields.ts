import * as arg from "../../core/arguments";
import type { FieldTable } from "../field-table";

export const INVOICE_ITEM_FIELDS = {
  name: { argument: arg.text(100) },
  targetDateForAdditionalSubscriptions: {
    argument: arg.date,
    normalise: (date) => (typeof date === "string" ? date.slice(0, 10) : date),
  },
} satisfies FieldTable;

export const INVOICE_SCHEDULE_FIELDS = {
  notes: { argument: arg.text(255) },
  invoiceSeparately: { argument: arg.flag, hasTenantDefault: true, needsV1: true },
  additionalSubscriptionsToBill: {
    argument: arg.distinctList(arg.identifier, 0, 600),
    reset: [],
    needsV1: true,
    // Object Query gives the list as one string, and does not say how it is encoded.
    normalise: (numbers) => (Array.isArray(numbers) ? numbers.toSorted() : []),
  },
} satisfies FieldTable;
