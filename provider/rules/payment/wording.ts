import { fixed, spoken } from "../../core/money";
import type { Notice } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { termsOf } from "../plan";
import type { LivePaymentItem } from "./live";
import type { DesiredItem } from "./model";

/** Sentences about payment items, for notices and refusals. */

export function theItem({ date, amount, currency }: LivePaymentItem): string {
  return `the payment of ${spoken(amount, currency)} on ${date}`;
}

export function whatHappened({ status }: LivePaymentItem): string {
  if (status === "Processed") return "has been collected";
  return status === "Error" ? "has been tried and has failed" : `is ${printable(status)} in Zuora`;
}

/** The item as a program would declare it. */
export function itemLine({ date, amount, currency }: LivePaymentItem, key?: string): string {
  const keyed = key === undefined ? "" : `key: ${quoted(key)}, `;
  return `{ ${keyed}scheduledDate: "${date}", amount: "${fixed(amount, currency)}" }`;
}

/** How to make the program say what Zuora holds for a settled item. */
export function asSettled(
  live: LivePaymentItem,
  desired: Pick<DesiredItem, "label" | "key">,
  isRecurring: boolean,
): string {
  return isRecurring ? `overrides: { "${desired.label}": ${itemLine(live)} }` : itemLine(live, desired.key);
}

export function failedNotice(item: LivePaymentItem): Notice {
  return {
    code: "payment-failed",
    item: termsOf(item),
    message: `failed: ${printable(item.errorMessage ?? "Zuora gave no reason")}`,
    remedy: "Retry the payment in Zuora.",
  };
}

export function cancelledNotice(item: LivePaymentItem, { label }: DesiredItem, isRecurring: boolean): Notice {
  return {
    code: "item-cancelled",
    item: termsOf(item),
    message: "cancelled in Zuora, and will not be collected",
    remedy: isRecurring
      ? `To accept that, add "${label}" to skip and lower occurrences by one (and any totalAmount). To charge it at the end instead, only add it to skip.`
      : "To accept that, remove the item. To charge it after all, remove it, apply, and declare it again.",
  };
}

export function undeclaredNotice(item: LivePaymentItem, isRecurring: boolean): Notice {
  return {
    code: "settled-undeclared",
    item: termsOf(item),
    message: `${whatHappened(item)}, but the program never declared it`,
    remedy: isRecurring
      ? "To accept that, raise occurrences by one."
      : `To accept that, add ${itemLine(item)} to items.`,
  };
}
