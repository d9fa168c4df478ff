import { precisionProblem, spoken, sum } from "../../core/money";
import { backdatingProblem, type Calendar } from "../calendar";
import { isPending } from "../items";
import type { LiveInvoiceSchedule } from "./live";
import { measureOf, type Measure, type Row } from "./model";
import type { Listing } from "./rows";
import { MAX_ITEMS } from "./schema";

function isEdited({ live, edits }: Row, field: string): boolean {
  return !live || edits.some((edit) => edit.field === field);
}

/** Why Zuora would not take an update, or should not be sent it. */
export function updateProblems(
  listing: Listing,
  live: LiveInvoiceSchedule & { currency: string },
  hasNewScope: boolean,
  calendar: Calendar,
): string[] {
  if (!live.items.some(isPending))
    return [
      "the schedule is fully billed, and Zuora takes no more changes to it. Restore the program, or remove the resource.",
    ];
  if (hasNewScope && !live.items.every(isPending))
    return [
      "billing has begun, so Zuora no longer changes orders or specificSubscriptions. Restore them, and bill the rest with another schedule.",
    ];
  return [
    ...rowProblems(listing.rows, measureOf(live.items), live.currency, calendar),
    ...listProblems(listing, live, hasNewScope, live.currency),
  ];
}

/** For new and changed items alike. */
export function rowProblems(
  rows: readonly Row[],
  measure: Measure,
  currency: string,
  calendar: Calendar,
): string[] {
  const lastBilled = rows.findLast(({ live }) => live && !isPending(live))?.date ?? "";
  return rows.flatMap((row) => {
    const { date, size } = row;
    const problems: string[] = [];
    const imprecise =
      measure === "amount" && currency !== "" && isEdited(row, "amount") && precisionProblem(size, currency);
    if (imprecise)
      problems.push(`the amount ${date === undefined ? "of an undated item" : `on ${date}`}: ${imprecise}.`);
    if (date === undefined || !isEdited(row, "runDate")) return problems;
    const backdated = backdatingProblem(date, calendar, "bill");
    if (backdated) problems.push(`runDate ${backdated}`);
    else if (date <= lastBilled) {
      problems.push(
        `runDate ${date} is not after ${lastBilled}, which is billed, and Zuora keeps items in date order. Choose a later date.`,
      );
    } else if (rows.some((other) => other !== row && other.date === date)) {
      problems.push(
        `runDate ${date} is taken by another item in Zuora, which allows one a date. Choose another.`,
      );
    }
    return problems;
  });
}

/** For the list as a whole. With new orders, only Zuora knows what the total must be. */
function listProblems(
  { rows, removed }: Listing,
  live: LiveInvoiceSchedule,
  hasNewScope: boolean,
  currency: string,
): string[] {
  if (rows.length > MAX_ITEMS) {
    return [
      `with its billed items the schedule would have ${rows.length}, and Zuora's limit is ${MAX_ITEMS}. Merge some.`,
    ];
  }
  const measure = measureOf(live.items);
  if (removed.length === 0 && !rows.some((row) => isEdited(row, measure))) return [];
  const total = sum(rows.map(({ size }) => size));
  if (measure === "percentage") {
    if (total !== "100")
      return [
        `with the items as Zuora has them, the percentages add up to ${total}. Make them add up to 100.`,
      ];
    const isRescaled = live.items.some(
      (item) => isPending(item) && (item.actualAmount ?? item.amount) !== item.amount,
    );
    const isFrozen = isRescaled && !live.items.every(isPending);
    return isFrozen
      ? ["an order changed the total after billing began, so Zuora has frozen the percentages. Restore them."]
      : [];
  }
  // Zuora does not say which total applies after an order change, and its samples disagree on actualAmount.
  const totals = [
    live.totalAmount,
    live.actualAmount,
    sum([live.billedAmount ?? "0", live.unbilledAmount ?? live.totalAmount]),
  ];
  if (hasNewScope || totals.includes(total)) return [];
  return [
    `the items would add up to ${spoken(total, currency)}, but the schedule's charges come to ${spoken(live.totalAmount, currency)}. ` +
      "Make the pending items take up the difference.",
  ];
}
