import { z } from "zod";
import { CUSTOM_FIELD_OBJECTS, type CustomFieldObject, type CustomFieldOptions } from "./custom-fields";
import { decimal } from "./money";

/** A customer account. */
export interface AccountSeed {
  accountNumber: string;
  /** The customer's name. Default: the account number. */
  name?: string;
  /** An ISO 4217 code. Default: USD. */
  currency?: string;
}

/** An invoice or debit memo, which a payment schedule can settle. */
export interface InvoiceSeed {
  accountNumber: string;
  number: string;
  balance: number | string;
  /** Default: Invoice. */
  type?: "Invoice" | "DebitMemo";
  /** Default: Posted, which a payment schedule needs. */
  status?: "Posted" | "Draft" | "Canceled";
  /** Default: false, as on a document that was prepared for a schedule. Zuora's own default is true. */
  autoPay?: boolean;
}

/** A subscription of an order, with the value of each charge. */
export interface SubscriptionSeed {
  subscriptionNumber: string;
  charges: readonly { chargeNumber: string; amount: number | string }[];
}

/**
 * An order, which an invoice schedule can bill. `amount` is short for one subscription with one charge, named
 * after the order: O-00001446 gets A-S00001446 and C-00001446.
 */
export type OrderSeed = { accountNumber: string; orderNumber: string } & (
  { subscriptions: readonly SubscriptionSeed[] } | { amount: number | string }
);

/** A payment made outside any schedule, which can be linked to an item. */
export interface PaymentSeed {
  accountNumber: string;
  amount: number | string;
  /** The number of an invoice or debit memo of the account, whose balance it lowers. Default: unapplied. */
  appliedTo?: string;
}

/** The definition of a custom field. Its name ends in `__c`. */
export interface CustomFieldSeed extends CustomFieldOptions {
  object: CustomFieldObject;
  name: string;
}

/** What a tenant holds when the emulator starts. */
export interface Seed {
  accounts?: readonly AccountSeed[];
  invoices?: readonly InvoiceSeed[];
  orders?: readonly OrderSeed[];
  customFields?: readonly CustomFieldSeed[];
}

const name = z.string().regex(/^\S+$/, "must be text with no spaces");
const NOT_AN_AMOUNT = 'must be an amount of 0 or more, such as 1249.5 or "1249.50"';

export const amountSeed = z
  .union(
    [z.number().nonnegative(NOT_AN_AMOUNT), z.string().regex(/^\d+(\.\d+)?$/, NOT_AN_AMOUNT)],
    NOT_AN_AMOUNT,
  )
  .transform(decimal);

export const accountSeed = z.strictObject({
  accountNumber: name,
  name: z.string().min(1).max(255).optional(),
  currency: z
    .string()
    .regex(/^[A-Z]{3}$/, "must be three capital letters, such as USD")
    .default("USD"),
});

export const invoiceSeed = z.strictObject({
  accountNumber: name,
  number: name,
  balance: amountSeed,
  type: z.enum(["Invoice", "DebitMemo"]).default("Invoice"),
  status: z.enum(["Posted", "Draft", "Canceled"]).default("Posted"),
  autoPay: z.boolean().default(false),
});

const subscriptionSeed = z.strictObject({
  subscriptionNumber: name,
  charges: z.array(z.strictObject({ chargeNumber: name, amount: amountSeed })).min(1),
});

export const orderSeed = z
  .strictObject({
    accountNumber: name,
    orderNumber: name,
    amount: amountSeed.optional(),
    subscriptions: z.array(subscriptionSeed).min(1).optional(),
  })
  .refine(
    (order) => (order.amount === undefined) !== (order.subscriptions === undefined),
    "needs either amount or subscriptions",
  );

export const paymentSeed = z.strictObject({
  accountNumber: name,
  amount: amountSeed,
  appliedTo: name.optional(),
});

export const customFieldSeed = z.strictObject({
  object: z.enum(CUSTOM_FIELD_OBJECTS),
  name: z.string().regex(/^\w+__c$/, "must be letters, digits and underscores, ending in __c"),
  default: z.union([z.string(), z.number(), z.boolean(), z.null()]).optional(),
  indexed: z.boolean().optional(),
});

export const tenantSeed = z.strictObject({
  accounts: z.array(accountSeed).default([]),
  invoices: z.array(invoiceSeed).default([]),
  orders: z.array(orderSeed).default([]),
  customFields: z.array(customFieldSeed).default([]),
});

export function parseSeed<Output>(schema: z.ZodType<Output>, what: string, input: unknown): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) =>
    path.length === 0 ? message : `${z.core.toDotPath(path)}: ${message}`,
  );
  throw new Error(`The ${what} is not valid. ${problems.join("; ")}.`);
}

// prettier-ignore
const SAMPLE_CUSTOMERS = [
  "Acme Corporation", "Globex Corporation", "Initech", "Alder Freight", "Birchline Dental", "Cobalt Analytics",
  "Dunmore Catering", "Eastgate Print", "Fernhill Nurseries", "Granite Peak Outfitters", "Harbour Light Media",
  "Ironwood Joinery", "Juniper Clinics", "Kestrel Couriers", "Larkspur Hotels", "Millbrook Dairy",
  "Northfield Tools", "Oakhaven Care", "Pinecrest Academy", "Quayside Marine", "Redfern Legal", "Saltmarsh Foods",
  "Thornbury Glass", "Upland Solar", "Valemount Cycles", "Westbrook Labs", "Yarrow Textiles", "Zenith Lifts",
  "Amberley Studios", "Brackwater Brewing",
];

export const SAMPLE_TENANT: Seed = {
  accounts: [
    ...SAMPLE_CUSTOMERS.map((customer, index) => ({
      accountNumber: `A${String(index + 1).padStart(8, "0")}`,
      name: customer,
    })),
    { accountNumber: "A00000031", name: "Lindenhof Maschinenbau GmbH", currency: "EUR" },
    { accountNumber: "A00000032", name: "Aozora Shoji K.K.", currency: "JPY" },
  ],
  invoices: [{ accountNumber: "A00000001", number: "INV00000042", balance: "1249.50" }],
  orders: [
    { accountNumber: "A00000003", orderNumber: "O-00001446", amount: "800.00" },
    { accountNumber: "A00000003", orderNumber: "O-00001447", amount: "800.00" },
  ],
  customFields: [
    ...CUSTOM_FIELD_OBJECTS.map((object) => ({ object, name: "Reference__c" })),
    { object: "PaymentSchedule", name: "Owner__c" },
    { object: "InvoiceSchedule", name: "Owner__c" },
  ],
};
