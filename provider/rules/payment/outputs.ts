import { compareText, type JsonObject } from "../../core/json";
import { fixed, sum } from "../../core/money";
import { byDate, isCancelled } from "../items";
import { keysById } from "../outputs";
import type { ItemRecord } from "../plan";
import type { LivePaymentSchedule } from "./live";
import type { PaymentDeclaration } from "./schema";

export function paymentOutputs(
  live: LivePaymentSchedule,
  { items: declared = [] }: PaymentDeclaration,
  record: ItemRecord,
  accountCurrency: string,
): JsonObject {
  const keys = keysById(declared, record);
  const counted = live.items.filter((item) => !isCancelled(item));
  return {
    status: live.status,
    paymentScheduleNumber: live.number,
    nextPaymentDate: live.nextPaymentDate,
    totalAmount: fixed(sum(counted.map(({ amount }) => amount)), live.items[0]?.currency ?? accountCurrency),
    items: live.items
      .toSorted((a, b) => byDate(a, b) || compareText(a.id, b.id))
      .map(({ id, status, date, amount, balance, currency, errorMessage, paymentIds }) => ({
        id,
        key: keys.get(id),
        status,
        scheduledDate: date,
        amount: fixed(amount, currency),
        balance: fixed(balance ?? amount, currency),
        currency,
        errorMessage,
        paymentIds,
      })),
  };
}
