import { itemsIn } from "../../core/arguments";
import { compareText, isObject, type JsonObject } from "../../core/json";
import { fixed, sum } from "../../core/money";
import { keysById } from "../../lifecycle/outputs";
import type { ItemRecord } from "../plan";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { isCancelled } from "./model";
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
      .toSorted((a, b) => compareText(a.date, b.date) || compareText(a.id, b.id))
      .map((item) => {
        const { id, status, date, amount, currency, errorMessage, paymentIds } = item;
        return {
          id,
          key: keys.get(id),
          status,
          scheduledDate: date,
          amount: fixed(amount, currency),
          balance: balanceOf(item),
          currency,
          errorMessage,
          paymentIds,
        };
      }),
  };
}

function balanceOf({ balance, amount, currency }: LivePaymentItem): string {
  return fixed(balance ?? amount, currency);
}

/** A bulk read lacks the payments. Where no item's status or balance has moved, they are as last read. */
export function withStoredPayments(
  glance: LivePaymentSchedule,
  outputs: JsonObject,
): LivePaymentSchedule | undefined {
  const stored = new Map(
    itemsIn(outputs.items)
      ?.filter(isObject)
      .map((item) => [item.id, item]),
  );
  const items = glance.items.flatMap((item) => {
    const before = stored.get(item.id);
    const isAsBefore = before?.status === item.status && before.balance === balanceOf(item);
    return isAsBefore ? { ...item, paymentIds: before.paymentIds as string[] } : [];
  });
  return items.length === stored.size && items.length === glance.items.length
    ? { ...glance, items }
    : undefined;
}
