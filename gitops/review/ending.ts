import { groupBy } from "../../provider/core/lists";
import type { LedgerItem, ScheduleReport } from "../../provider/core/report";
import { counted, printable } from "../../provider/core/text";
import { someOf } from "./wording";

const MOST_ITEMS = 10;

/**
 * An item's status is left out, so that a plan outlives a collection. So is the amount of a percentage, which
 * Zuora computes only once the schedule exists.
 */
function termsOf({ date = "undated", amount = "", percentage, currency }: LedgerItem): string {
  return `${date} ${percentage === undefined ? `${amount} ${currency}` : `${percentage}%`}`;
}

/** Two equal instalments stay two. */
function surplus(items: readonly string[], others: readonly string[]): string[] {
  const unmatched = groupBy(others, (terms) => terms);
  return items.filter((terms) => unmatched.get(terms)?.pop() === undefined);
}

/** How a schedule would end otherwise than its reviewer saw. The same change can lead elsewhere from another start. */
export function otherEnding(
  { name, ledger }: ScheduleReport,
  ending: readonly LedgerItem[],
): string | undefined {
  if (!ledger) return undefined;
  const [reviewed, now] = [ledger.after.map(termsOf), ending.map(termsOf)];
  const parts = Object.entries({
    "it would also have": surplus(now, reviewed),
    "it would lack": surplus(reviewed, now),
  })
    .filter(([, items]) => items.length > 0)
    .map(([label, items]) => `\n  ${label}: ${printable(someOf(items, MOST_ITEMS))}`);
  if (parts.length === 0) return undefined;
  return `${printable(name)} would not end as it was reviewed, with ${counted(reviewed.length, "item")}:${parts.join("")}`;
}

/** The same for a schedule that another apply has removed. State no longer says what is secret, so no terms are shown. */
export function otherRemoval(
  { name, ledger }: ScheduleReport,
  left: readonly LedgerItem[],
): string | undefined {
  const expected = new Set(ledger?.after.map(({ id }) => id));
  const { length } = left.filter(({ id }) => !expected.has(id));
  if (!ledger || length === 0) return undefined;
  return `${printable(name)} has left the stack, but Zuora has collected, billed or kept ${counted(length, "item")} that the plan removes.`;
}
