import type * as pulumi from "@pulumi/pulumi";
import * as zuora from "pulumi-zuora-schedules";

export type Kind = "payment" | "invoice";

export interface Workload {
  kind: Kind;
  schedules: number;
  /** Raises one item of one schedule. */
  isEdited?: boolean;
}

const ITEMS = 12;
export const ORDER_AMOUNT = 100 * ITEMS;

export const accountNumber = (n: number): string => `B${String(n).padStart(8, "0")}`;
export const orderNumber = (n: number): string => `O-${n}`;

const dates = Array.from({ length: ITEMS }, (_, month) => `2027-${String(month + 1).padStart(2, "0")}-15`);

export function paymentArgs(
  n: number,
  isEdited: boolean,
): { accountNumber: string; items: zuora.Instalment[] } {
  const items = dates.map((scheduledDate, month) => ({
    scheduledDate,
    amount: isEdited && month === 5 ? "150.00" : "100.00",
  }));
  return { accountNumber: accountNumber(n), items };
}

function invoiceArgs(n: number): zuora.InvoiceScheduleArgs {
  const scheduleItems = dates.map((runDate) => ({ runDate, amount: "100.00" }));
  return { accountKey: accountNumber(n), orders: [orderNumber(n)], scheduleItems };
}

/** What our provider returns for a payment schedule, with made-up values. */
const OUTPUTS = `(inputs) => ({
  status: "Active", paymentScheduleNumber: "PS000000-0000000001", nextPaymentDate: "2027-01-15", totalAmount: "1200.00",
  items: inputs.items.map((item) => ({
    ...item, id: "0".repeat(32), status: "Pending", balance: item.amount, currency: "USD", paymentIds: [],
  })),
})`;

/** Neither makes a call or checks anything. Pulumi compares their inputs by itself. */
const IDLE_PROVIDERS = {
  floor: 'exports.handler = () => ({ create: async () => ({ id: "none" }), update: async () => ({}) });',
  outputs: `exports.handler = () => ({ create: async (inputs) => ({ id: "none", outs: (${OUTPUTS})(inputs) }) });`,
};

export type Provider = "ours" | keyof typeof IDLE_PROVIDERS;

function optionsFor(provider: Provider): pulumi.CustomResourceOptions {
  if (provider === "ours") return {};
  const swapped = { __zuora: undefined, __provider: IDLE_PROVIDERS[provider] };
  return { transformations: [({ props, opts }) => ({ props: { ...props, ...swapped }, opts })] };
}

/** One program, on our provider or on one that does nothing. */
export function program(
  { kind, schedules, isEdited = false }: Workload,
  provider: Provider,
): () => Promise<void> {
  const options = optionsFor(provider);
  return () => {
    for (let n = 0; n < schedules; n++) {
      const isOdd = isEdited && n === Math.floor(schedules / 2);
      if (kind === "invoice") new zuora.InvoiceSchedule(`billing-${n}`, invoiceArgs(n), options);
      else new zuora.PaymentSchedule(`plan-${n}`, paymentArgs(n, isOdd), options);
    }
    return Promise.resolve();
  };
}
