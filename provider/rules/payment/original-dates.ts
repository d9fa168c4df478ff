import type { IsoDate } from "../../core/dates";
import { compareText } from "../../core/json";
import { groupBy } from "../../core/lists";
import { isCancelled, isPending, isSettled } from "../items";
import { previewedLabels, type Binding } from "../plan";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { pairableItems, type PaymentContext } from "./model";
import { hasSameRecurrence, Recurrence } from "./recurrence";
import type { RecurringDeclaration } from "./schema";

/** An item of a recurring schedule, with the original date that it stands for, if one is known. */
export interface RecurringItem {
  live: LivePaymentItem;
  originalDate?: IsoDate;
  binding?: Binding;
}

export interface AssignedItems {
  /** These have used up an occurrence: settled, or cancelled in Zuora and past. */
  used: RecurringItem[];
  /** Pending, or cancelled in Zuora and still to come, in order. New terms apply to these. */
  upcoming: RecurringItem[];
  /** Cancelled, with no record to say whether by the program or in Zuora. */
  unexplained: RecurringItem[];
  skippedInZuora: IsoDate[];
  /** The start or the period has changed, so the original dates in `upcoming` are the old ones. */
  hasNewRecurrence: boolean;
}

/** Works out which original date each item in Zuora stands for. */
export function assignOriginalDates(
  declaration: RecurringDeclaration,
  recurrence: Recurrence,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): AssignedItems {
  const { last, today } = context;
  const hasNewRecurrence = last
    ? !hasSameRecurrence(last.declaration, declaration)
    : live !== undefined && live.period !== declaration.period;
  const bindings = new Map(last?.record.bindings.map((binding) => [binding[1], binding]));
  const previewed = previewedLabels(context);
  const items = pairableItems(live, context).map((item): RecurringItem => ({
    live: item,
    binding: bindings.get(item.id),
    originalDate: previewed.get(item.id) ?? bindings.get(item.id)?.[0],
  }));
  assignByLink(items, declaration);
  assignByDate(items, declaration, recurrence, hasNewRecurrence);
  if (context.recovering && !context.progress && !hasNewRecurrence)
    assignMovedAndCancelled(items, recurrence);

  const declaredSkips = new Set(declaration.skip);
  const cancelled = items.filter(
    ({ live: item, originalDate }) =>
      isCancelled(item) && originalDate !== undefined && !declaredSkips.has(originalDate),
  );
  const skippedInZuora = (
    context.progress?.first.record.skippedInZuora ?? [
      ...(last?.record.skippedInZuora ?? []).filter((date) => recurrence.has(date)),
      ...newlySkipped(items, cancelled, declaration, context),
    ]
  ).filter((date) => !declaredSkips.has(date));
  const cancelledInZuora = new Set(
    cancelled.filter(({ originalDate = "" }) => !skippedInZuora.includes(originalDate)),
  );
  const isOver = (item: RecurringItem): boolean =>
    isSettled(item.live) ||
    (cancelledInZuora.has(item) && item.binding !== undefined && item.binding[0] <= today);

  const rank = ({ live: { id }, binding }: RecurringItem): number =>
    previewed.has(id) ? 0 : binding ? 1 : 2;
  const inOrder = items.toSorted(
    (a, b) =>
      (hasNewRecurrence ? rank(a) - rank(b) : 0) ||
      compareText(a.originalDate ?? a.live.date, b.originalDate ?? b.live.date),
  );
  return {
    // One that was cancelled beyond the count is not missed.
    used: inOrder
      .filter(isOver)
      .filter((item, index) => isSettled(item.live) || index < declaration.occurrences),
    upcoming: inOrder.filter((item) => !isOver(item) && (isPending(item.live) || cancelledInZuora.has(item))),
    unexplained: inOrder.filter(
      ({ live: item, originalDate = "" }) =>
        !last &&
        isCancelled(item) &&
        !declaredSkips.has(originalDate) &&
        !skippedInZuora.includes(originalDate) &&
        (context.recovering || !looksSkipped(item)),
    ),
    skippedInZuora,
    hasNewRecurrence,
  };
}

/** An item that is not remembered, and has a payment that an override links, is that override's. */
function assignByLink(items: RecurringItem[], { overrides = {} }: RecurringDeclaration): void {
  const taken = new Set(items.map(({ originalDate }) => originalDate));
  for (const [date, { linkedPayments }] of Object.entries(overrides)) {
    if (!linkedPayments || taken.has(date)) continue;
    const item = items.find(({ live }) => linkedPayments.some((id) => live.paymentIds.includes(id)));
    if (item) item.originalDate ??= date;
  }
}

/** With the record lost, an empty date beside a cancelled item was probably that item's. Guessing so charges less. */
function assignMovedAndCancelled(items: RecurringItem[], recurrence: Recurrence): void {
  const unassigned = items.filter(({ originalDate }) => originalDate === undefined);
  if (!unassigned.every(({ live }) => isCancelled(live))) return;
  const taken = new Set(items.map(({ originalDate }) => originalDate));
  for (const item of unassigned) {
    const date = recurrence.nearest(item.live.date);
    if (!taken.has(date)) taken.add((item.originalDate = date));
  }
}

/** For each date that an override moves a payment to, the original dates of those payments. */
export function originalDatesMovedTo({ overrides = {} }: RecurringDeclaration): Map<IsoDate, IsoDate[]> {
  return groupBy(Object.keys(overrides), (originalDate) => overrides[originalDate]?.scheduledDate);
}

/** Gives each item that is not remembered the free original date that its date suggests. */
function assignByDate(
  items: RecurringItem[],
  declaration: RecurringDeclaration,
  recurrence: Recurrence,
  hasNewRecurrence: boolean,
): void {
  const overrides = declaration.overrides ?? {};
  const movedTo = originalDatesMovedTo(declaration);
  const taken = new Set(hasNewRecurrence ? [] : items.flatMap(({ originalDate }) => originalDate ?? []));
  for (const isNext of hasNewRecurrence ? [isSettled] : [isSettled, isPending, isCancelled]) {
    for (const item of items.filter(({ live, originalDate }) => originalDate === undefined && isNext(live))) {
      const { date, amount } = item.live;
      const free = [...(movedTo.get(date) ?? []), ...(recurrence.has(date) ? [date] : [])].filter(
        (originalDate) => !taken.has(originalDate),
      );
      item.originalDate =
        free.find((originalDate) => (overrides[originalDate]?.amount ?? declaration.amount) === amount) ??
        free[0];
      if (item.originalDate !== undefined) taken.add(item.originalDate);
    }
  }
}

function looksSkipped({ cancellationReason }: LivePaymentItem): boolean {
  return /skip/i.test(cancellationReason ?? "");
}

/**
 * A skip and a cancellation both leave a cancelled item, and Zuora's samples give both the same reason.
 * Only a skip also leaves one item more than the schedule had.
 */
function newlySkipped(
  items: RecurringItem[],
  cancelled: RecurringItem[],
  declaration: RecurringDeclaration,
  { last }: PaymentContext,
): IsoDate[] {
  const alive = items.filter(({ live }) => !isCancelled(live));
  const end = alive.reduce((latest, { live }) => (live.date > latest ? live.date : latest), "");
  const inside = cancelled.filter(
    ({ binding, originalDate = "" }) => binding !== undefined || originalDate < end,
  );
  const before = last?.declaration.occurrences ?? declaration.occurrences;
  // Of the cancelled items that the program now skips, each has been replaced, unless it lowers the count for it.
  const nowSkipped = items.filter(
    ({ live, binding }) => isCancelled(live) && binding && declaration.skip?.includes(binding[0]),
  );
  const replaced =
    nowSkipped.filter(({ live }) => looksSkipped(live)).length -
    Math.max(0, before - declaration.occurrences);
  const count = alive.length + inside.length + nowSkipped.length - Math.max(0, replaced);
  const hasReplacement = alive.some(({ live, binding }) => !binding && looksSkipped(live));
  // A run that raised the occurrences and was cut short leaves more items too.
  const surplus = count === declaration.occurrences && !hasReplacement ? 0 : count - before;
  return inside
    .filter(({ live }) => looksSkipped(live))
    .slice(0, Math.max(0, surplus))
    .flatMap(({ originalDate }) => originalDate ?? []);
}
