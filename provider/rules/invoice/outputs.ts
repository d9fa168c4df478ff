import type { JsonObject } from "../../core/json";
import { fixed, type Money } from "../../core/money";
import { byDate } from "../items";
import { keysById } from "../outputs";
import type { ItemRecord } from "../plan";
import type { LiveInvoiceSchedule } from "./live";
import type { InvoiceDeclaration } from "./schema";

export function invoiceOutputs(
  live: LiveInvoiceSchedule,
  { scheduleItems }: InvoiceDeclaration,
  record: ItemRecord,
  accountCurrency: string,
): JsonObject {
  const keys = keysById(scheduleItems, record);
  const shown = (amount: Money | undefined): string | undefined =>
    amount && fixed(amount, live.currency ?? accountCurrency);
  return {
    status: live.status,
    number: live.number,
    nextRunDate: live.nextRunDate,
    totalAmount: shown(live.totalAmount),
    actualAmount: shown(live.actualAmount ?? live.totalAmount),
    billedAmount: shown(live.billedAmount ?? "0"),
    unbilledAmount: shown(live.unbilledAmount ?? live.totalAmount),
    scheduleItems: live.items
      .toSorted(byDate)
      .map(({ id, fields, status, date, amount, actualAmount, invoiceId, creditMemoId }) => ({
        id,
        key: keys.get(id),
        name: fields.name,
        status,
        runDate: date,
        amount: shown(amount),
        actualAmount: shown(actualAmount ?? amount),
        invoiceId,
        creditMemoId,
      })),
  };
}
