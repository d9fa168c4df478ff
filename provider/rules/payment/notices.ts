import type { IsoDate } from "../../core/dates";
import type { FieldEdit } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { groupBy, sameMembers } from "../../core/lists";
import { exceeds, spoken } from "../../core/money";
import type { Notice, NoticeCode } from "../../core/report";
import { printable, quoted } from "../../core/text";
import { ItemNames } from "../item-names";
import { dateAndSize, isCancelled, isPending, termsOf } from "../items";
import type { DraftNotice } from "../plan";
import { CUSTOM_WORDS, heldRepair } from "../wording";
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

/** For the settled payments that brought in less than their amount, or more. */
export function paymentNotices(ledger: readonly PaymentRow[], declaration: PaymentDeclaration): Notice[] {
  const names = new ItemNames(ledger, CUSTOM_WORDS);
  const settled = ledger.flatMap((row) =>
    row.after && !isPending(row.after) ? { row, item: row.after } : [],
  );
  const byTerms = groupBy(settled, ({ item }) => dateAndSize(item));
  return settled.flatMap(({ row, item }) => {
    const hasTwin = item.id !== "" && byTerms.get(dateAndSize(item))?.length !== 1;
    return noticesOf(row, item, isRecurring(declaration) ? undefined : names).map((notice) =>
      hasTwin ? { ...notice, message: `${notice.message} (item id ${printable(item.id)})` } : notice,
    );
  });
}

/** `names` is absent for a recurring schedule, whose payments go by their original dates. */
function noticesOf(row: PaymentRow, item: LivePaymentItem, names: ItemNames | undefined): Notice[] {
  const { desired, live } = row;
  const declare = (value: string): string => {
    if (!desired) return `declare it with ${value}`;
    return names
      ? `add ${value} to ${names.theItem(row)}`
      : `declare overrides: { "${desired.label}": { ${value} } }`;
  };
  const notice = (code: NoticeCode, message: string, remedy: string): Notice[] => [
    { code, item: termsOf(item), message, remedy },
  ];
  const accept = (): string => declare("acceptUnpaid: true");
  const { status, balance = "0", paymentIds } = item;
  if (status === "Error") {
    const remedy = `If it has been paid or made up for in another way, or is written off, ${accept()}. Otherwise retry the payment in Zuora.`;
    return desired?.acceptUnpaid
      ? []
      : notice("payment-failed", `failed: ${printable(item.errorMessage ?? "Zuora gave no reason")}`, remedy);
  }
  if (status !== "Processed" || !live) return [];
  const isRelinked = !sameMembers(paymentIds, live.paymentIds);
  if (exceeds(balance, "0")) {
    const message = `counts as settled in Zuora, but ${spoken(balance, item.currency)} of it is unpaid and will not be collected`;
    const remedy = `Link a payment for the rest. Or ${accept()}, and declare a further payment if the rest is owed.`;
    return desired?.acceptUnpaid || isRelinked ? [] : notice("partly-paid", message, remedy);
  }
  if (desired?.acceptUnpaid) {
    const message =
      "was accepted as unpaid and has been paid in full, so whatever made up for it is paid twice";
    const name = names ? names.theItem(row) : `the override of "${desired.label}"`;
    return notice(
      "paid-twice",
      message,
      `Remove or refund the payment that made up for it, and remove acceptUnpaid from ${name}.`,
    );
  }
  // Zuora does not show the payments' amounts here, so only the program can say that they are parts of one.
  if (paymentIds.length < 2 || paymentIds.every((id) => desired?.linkedPayments.includes(id))) return [];
  const all = `linkedPayments: ${quoted(paymentIds.toSorted())}`;
  const remedy = `Unlink and refund the one too many. If they are parts of one payment, ${declare(all)}.`;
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
): DraftNotice {
  const overriddenOn = pairs.find((pair) => pair.desired === desired)?.overriddenOn;
  const override = overriddenOn === desired.label ? "its override" : `the override of "${overriddenOn}"`;
  const skip = `add "${desired.label}" to skip${overriddenOn ? ` and remove ${override}` : ""}`;
  const when = desired.date < context.today ? ", on a date that has not passed" : "";
  const charge = isRecurring(declaration)
    ? `To charge it at the end instead, only ${skip}.`
    : `To charge it after all, apply that, and then declare it again${when}.`;
  // Zuora may take no new items once nothing is pending.
  const isOpen = cancelDate === undefined && pairs.some(({ live }) => live && isPending(live));
  return {
    code: "item-cancelled",
    item: termsOf(item),
    message: `cancelled ${cancelledBy([item], context)}, and will not be collected`,
    difference: {
      itemIds: [item.id],
      instead:
        isOpen && isRecurring(declaration) ? withSkip(declaration, desired.label, overriddenOn) : undefined,
      otherwise: isOpen
        ? charge
        : "To charge it after all, do that and declare it under a new resource name.",
    },
  };
}

function withSkip(
  { skip = [], overrides = {} }: PaymentDeclaration,
  date: IsoDate,
  overriddenOn?: IsoDate,
): JsonObject {
  const others = Object.entries(overrides).filter(([originalDate]) => originalDate !== overriddenOn);
  return { skip: [...skip, date], overrides: Object.fromEntries(others) };
}

export function skippedNotice(
  date: IsoDate,
  live: LivePaymentSchedule | undefined,
  today: IsoDate,
  overrideMovesTo: IsoDate | undefined,
  canUndo: boolean,
): DraftNotice {
  const item = live?.items.find((candidate) => candidate.date === date && isCancelled(candidate));
  const otherwise =
    date > today
      ? `To charge on that date after all, apply that and then remove it from skip${overrideMovesTo ? ", and move the override back" : ""}.`
      : "The date has passed. To charge sooner, also give the last payment an earlier scheduledDate in overrides.";
  return {
    code: "item-skipped",
    item: item && termsOf(item),
    message: `${item ? "" : `${date} was `}skipped in Zuora, which added a payment at the end`,
    difference: { skippedDate: date, otherwise: canUndo || date <= today ? otherwise : undefined },
  };
}

export function heldNotice(
  { field, from, to }: FieldEdit,
  problem: string,
  live: LivePaymentItem,
): DraftNotice {
  const values = field === "scheduledDate" || field === "amount" ? {} : { [field]: from };
  const reason = `the program has ${field} ${quoted(to)}, but ${problem}`;
  return heldRepair(reason, { itemIds: [live.id], values }, termsOf(live));
}
