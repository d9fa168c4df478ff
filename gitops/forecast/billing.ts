import { exceeds } from "../../provider/core/money";
import { byDate, isPending, type LiveInvoiceSchedule } from "../../provider/rules";
import type { Expectations } from "./expectation";

/** Zuora bills the next item on `nextRunDate`, whatever its own date, and no item before an earlier one. */
export function expectedBilling({ items, nextRunDate }: LiveInvoiceSchedule): Expectations {
  const expectations: Expectations = new Map();
  let earliest: string | undefined;
  for (const item of items.filter(isPending).sort(byDate)) {
    const date =
      item.date && (earliest === undefined ? (nextRunDate ?? item.date) : [earliest, item.date].sort()[1]);
    const amount = item.actualAmount ?? item.amount;
    const reasons = [
      date !== item.date && "The schedule's next run date was moved in Zuora.",
      amount !== item.amount && `Its orders are now worth ${exceeds(amount, item.amount) ? "more" : "less"}.`,
    ];
    expectations.set(item.id, { date, amount, reason: reasons.filter(Boolean).join(" ") || undefined });
    earliest = date;
  }
  return expectations;
}
