import type { IsoDate } from "../../core/dates";
import { sameMembers } from "../../core/lists";
import { exceeds, spoken, sum } from "../../core/money";
import type { Notice, NoticeCode } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { isCancelled, isPending, termsOf } from "../items";
import type { PaymentRow } from "./describe";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import type { DesiredPayment, PaymentContext, PaymentPair } from "./model";
import { isRecurring, type PaymentDeclaration } from "./schema";

/** What a payment's place in its schedule makes of a remedy. */
export interface Surroundings {
  declaration: PaymentDeclaration;
  pairs: readonly PaymentPair[];
  /** The day from which Zuora will collect nothing more. */
  cancelDate?: IsoDate;
  context: PaymentContext;
}

function declare(value: string, { label }: DesiredPayment, declaration: PaymentDeclaration): string {
  return isRecurring(declaration)
    ? `declare overrides: { "${label}": { ${value} } }`
    : `add ${value} to the item`;
}

/** For a settled payment that brought in less than its amount, or more. */
export function paymentNotices(
  { desired, live, after: item }: PaymentRow,
  declaration: PaymentDeclaration,
): Notice[] {
  if (!item) return [];
  const notice = (code: NoticeCode, message: string, remedy: string): Notice[] => [
    { code, item: termsOf(item), message, remedy },
  ];
  const accept = desired
    ? declare("acceptUnpaid: true", desired, declaration)
    : "declare it with acceptUnpaid: true";
  const { status, balance = "0", paymentIds } = item;
  if (status === "Error") {
    const remedy = `If it has been paid or made up for in another way, or is written off, ${accept}. Otherwise retry the payment in Zuora.`;
    return desired?.acceptUnpaid
      ? []
      : notice("payment-failed", `failed: ${printable(item.errorMessage ?? "Zuora gave no reason")}`, remedy);
  }
  if (status !== "Processed" || !live) return [];
  const isRelinked = !sameMembers(paymentIds, live.paymentIds);
  if (exceeds(balance, "0")) {
    const message = `counts as settled in Zuora, but ${spoken(balance, item.currency)} of it is unpaid and will not be collected`;
    const remedy = `Link a payment for the rest. Or ${accept}, and declare a further payment if the rest is owed.`;
    return desired?.acceptUnpaid || isRelinked ? [] : notice("partly-paid", message, remedy);
  }
  if (desired?.acceptUnpaid) {
    const message =
      "was accepted as unpaid and has been paid in full, so whatever made up for it is paid twice";
    return notice(
      "paid-twice",
      message,
      "Remove or refund the payment that made up for it, and remove acceptUnpaid.",
    );
  }
  // Zuora does not show the payments' amounts here, so only the program can say that they are parts of one.
  if (paymentIds.length < 2 || paymentIds.every((id) => desired?.linkedPayments.includes(id))) return [];
  const all = `linkedPayments: ${quoted(paymentIds.toSorted())}`;
  const remedy = `Unlink and refund the one too many. If they are parts of one payment, ${desired ? declare(all, desired, declaration) : `declare it with ${all}`}.`;
  return notice("paid-twice", `has ${paymentIds.length} payments, so it may be paid twice`, remedy);
}

/** `in Zuora`, unless the stack's own API user did it. */
export function cancelledBy(items: readonly LivePaymentItem[], { userId, last }: PaymentContext): string {
  const ids = items.flatMap(({ cancelledById }) => cancelledById?.replaceAll("-", "") ?? []);
  if (userId !== undefined && ids.includes(userId))
    return "by this stack's API user, when it was removed from a program";
  return last || (userId !== undefined && ids.length > 0)
    ? "in Zuora"
    : "in Zuora, or when it was removed from a program";
}

export function cancelledNotice(
  item: LivePaymentItem,
  desired: DesiredPayment,
  { declaration, pairs, cancelDate, context }: Surroundings,
): Notice {
  const { totalAmount } = declaration;
  // A recurring schedule's total is shared out around what Zuora has settled. A custom one's is the sum of its items.
  const others = pairs.flatMap(({ desired: other, live }) => {
    if (!other || other === desired) return [];
    return isRecurring(declaration) && live && !isPending(live) ? live.amount : other.amount;
  });
  const lowered = totalAmount === undefined ? "" : `, and set totalAmount to "${sum(others)}"`;
  const overriddenOn = pairs.find((pair) => pair.desired === desired)?.overriddenOn;
  const override = overriddenOn === desired.label ? "its override" : `the override of "${overriddenOn}"`;
  const skip = `add "${desired.label}" to skip${overriddenOn ? `, remove ${override}` : ""}`;
  const when = desired.date < context.today ? ", on a date that has not passed" : "";
  const [accept, charge] = isRecurring(declaration)
    ? [`${skip} and lower occurrences by one${lowered}`, `To charge it at the end instead, only ${skip}.`]
    : [`remove the item${lowered}`, `To charge it after all, apply that, and then declare it again${when}.`];
  // Zuora may take no new items once nothing is pending.
  const isOpen = cancelDate === undefined && pairs.some(({ live }) => live && isPending(live));
  return {
    code: "item-cancelled",
    item: termsOf(item),
    message: `cancelled ${cancelledBy([item], context)}, and will not be collected`,
    remedy: `To accept that, ${others.length === 0 ? "remove the resource" : accept}. ${isOpen ? charge : "To charge it after all, do that and declare it under a new resource name."}`,
  };
}

export function skippedNotice(
  date: IsoDate,
  live: LivePaymentSchedule | undefined,
  today: IsoDate,
  overrideMovesTo: IsoDate | undefined,
): Notice {
  const item = live?.items.find((candidate) => candidate.date === date && isCancelled(candidate));
  const otherwise =
    date > today
      ? `To charge on that date after all, apply that and then remove it from skip${overrideMovesTo ? ", and move the override back" : ""}.`
      : "The date has passed. To charge sooner, also give the last payment an earlier scheduledDate in overrides.";
  return {
    code: "item-skipped",
    item: item && termsOf(item),
    message: `${item ? "" : `${date} was `}skipped in Zuora, which added a payment at the end`,
    remedy: `To accept that, add "${date}" to skip${overrideMovesTo ? `, and move its override to "${overrideMovesTo}" without any scheduledDate` : ""}. ${otherwise}`,
  };
}
