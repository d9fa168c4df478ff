import type { Notice } from "../../core/report";
import { printable } from "../../core/text";
import { termsOf } from "../items";
import type { LivePaymentItem } from "./live";
import type { DesiredPayment } from "./model";

export function failedNotice(item: LivePaymentItem): Notice {
  return {
    code: "payment-failed",
    item: termsOf(item),
    message: `failed: ${printable(item.errorMessage ?? "Zuora gave no reason")}`,
    remedy: "Retry the payment in Zuora.",
  };
}

export function cancelledNotice(
  item: LivePaymentItem,
  { label }: DesiredPayment,
  isRecurring: boolean,
): Notice {
  return {
    code: "item-cancelled",
    item: termsOf(item),
    message: "cancelled in Zuora, and will not be collected",
    remedy: isRecurring
      ? `To accept that, add "${label}" to skip and lower occurrences by one (and any totalAmount). To charge it at the end instead, only add it to skip.`
      : "To accept that, remove the item. To charge it after all, remove it, apply, and declare it again.",
  };
}
