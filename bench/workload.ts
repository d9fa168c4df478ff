import type * as zuora from "pulumi-zuora-schedules";

export type Kind = "payment" | "invoice";

export interface Schedules {
  kind: Kind;
  schedules: number;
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

/** The arguments of each schedule, by name. An edit raises one item of one payment schedule. */
export function declarations({ kind, schedules }: Schedules, isEdited: boolean): Record<string, object> {
  const edited = isEdited ? Math.floor(schedules / 2) : undefined;
  return Object.fromEntries(
    Array.from({ length: schedules }, (_, n) => [
      `${kind}-${n}`,
      kind === "invoice" ? invoiceArgs(n) : paymentArgs(n, n === edited),
    ]),
  );
}
