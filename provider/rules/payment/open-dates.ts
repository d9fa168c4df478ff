import type { IsoDate } from "../../core/dates";
import { groupBy, subtract } from "../../core/lists";
import { isPending } from "../items";
import type { LedgerRow } from "../ledger";
import type { PaymentContext } from "./model";
import type { AssignedItems, RecurringItem } from "./original-dates";
import { Recurrence } from "./recurrence";
import type { RecurringDeclaration } from "./schema";
import type { OpenPayment } from "./shares";

/** The original dates of the payments that are still to come, and the used items with any that they gain. */
export function openDates(
  declaration: RecurringDeclaration,
  recurrence: Recurrence,
  sorted: AssignedItems,
  { today, last, progress }: PaymentContext,
): { dates: IsoDate[]; used: RecurringItem[] } {
  const { used, upcoming, hasNewRecurrence, skippedInZuora } = sorted;
  if (progress?.first.ledger.length) return { dates: previewedDates(progress.first.ledger, used), used };
  const { nextDueDate = "" } = declaration;
  const occupied = new Set(
    hasNewRecurrence ? [] : upcoming.flatMap(({ originalDate }) => originalDate ?? []),
  );
  const closed = new Set([...(declaration.skip ?? []), ...skippedInZuora]);
  // An empty date before this one was skipped, or lay before the terms changed. It is never filled in.
  let earliest = "";
  const unplaced: RecurringItem[] = [];
  for (const item of used.toSorted((a, b) => Number(!a.originalDate) - Number(!b.originalDate))) {
    const date = item.originalDate ?? item.live.date;
    // A payment made under earlier terms takes the place of the new date nearest to it, unless the program names the next.
    const nearest = date < nextDueDate ? undefined : recurrence.nearest(date);
    if (nearest !== undefined && !occupied.has(nearest) && !closed.has(nearest)) closed.add(nearest);
    else if (item.originalDate === undefined) unplaced.push(item);
    if (date <= today && date > earliest) earliest = date;
  }
  for (const [date] of hasNewRecurrence ? [] : (last?.record.bindings ?? [])) {
    if (date > earliest) earliest = date < today ? date : today;
  }

  const needed = Math.max(0, declaration.occurrences - used.length);
  const lastOccupied = [...occupied].reduce((latest, date) => (date > latest ? date : latest), "");
  const dates: IsoDate[] = [];
  for (
    let index = 0;
    dates.length < needed || (unplaced.length > 0 && recurrence.at(index) <= lastOccupied);
    index++
  ) {
    const date = recurrence.at(index);
    if (!closed.has(date) && date >= nextDueDate && (date >= earliest || occupied.has(date)))
      dates.push(date);
  }
  // A settled payment whose original date is not known stands for an empty date, so that no pending one is moved there.
  const empty = dates
    .filter((date) => !occupied.has(date))
    .slice(0, Math.min(unplaced.length, dates.length - needed));
  return {
    dates: dates.filter((date) => !empty.includes(date)).slice(0, needed),
    used: used.map((item) => ({ ...item, originalDate: item.originalDate ?? empty[unplaced.indexOf(item)] })),
  };
}

/** A later round of an apply has the dates that its preview had, less those that have been used since. */
function previewedDates(ledger: readonly LedgerRow[], used: readonly RecurringItem[]): IsoDate[] {
  return subtract(
    ledger.flatMap(({ desired }) => desired?.label ?? []),
    used.map(({ originalDate, live }) => originalDate ?? live.date),
    String,
  ).sort();
}

/** Items stay on their dates where they can. The rest fill the empty dates in order, and what remains is surplus. */
export function fillDates(
  dates: IsoDate[],
  declaration: RecurringDeclaration,
  sorted: AssignedItems,
  { progress, last }: PaymentContext,
): { payments: OpenPayment[]; surplus: RecurringItem[] } {
  const { upcoming, hasNewRecurrence, unexplained } = sorted;
  const wanted = new Set<IsoDate | undefined>(hasNewRecurrence ? [] : dates);
  const skipped = new Set<IsoDate | undefined>(hasNewRecurrence ? [] : declaration.skip);
  const staying = new Map(
    upcoming.filter(({ originalDate }) => wanted.has(originalDate)).map((item) => [item.originalDate, item]),
  );
  // A payment that Zuora has added on the date of a cancelled one stays there, and the cancelled one gives way.
  // One that this apply has added is moved as its preview said.
  const givingWay = (progress ? [] : upcoming).flatMap((item) => {
    const holder =
      item.originalDate === undefined && isPending(item.live) ? staying.get(item.live.date) : undefined;
    if (!holder || isPending(holder.live)) return [];
    staying.set(item.live.date, item);
    return holder;
  });
  // It then stands for an empty date, unless the program now skips that date.
  const held = new Set(upcoming.map(({ originalDate }) => originalDate));
  const emptySkips = declaration.skip?.filter(
    (date) => !held.has(date) && !last?.declaration.skip?.includes(date),
  );
  const displaced = givingWay.slice(
    emptySkips?.filter((date) => date > (givingWay[0]?.originalDate ?? "")).length,
  );
  const placed = new Set(staying.values());
  const loose = upcoming.filter((item) => !placed.has(item) && (hasNewRecurrence || isPending(item.live)));
  const onSkippedDates = loose.filter(({ originalDate }) => skipped.has(originalDate));
  const free = [...loose.filter(({ originalDate }) => !skipped.has(originalDate)), ...displaced];
  const shortfall = Math.max(0, dates.length - staying.size - loose.length - displaced.length);
  const renamed = byDeclaredDate(
    dates.filter((date) => !staying.has(date)),
    upcoming.filter((item) => !placed.has(item) && !loose.includes(item) && !givingWay.includes(item)),
    declaration,
  ).slice(0, shortfall);
  for (const [date, item] of renamed) {
    staying.set(date, item);
    placed.add(item);
  }
  // With no record, a cancelled item may stand for any payment that is missing. Guessing so charges less.
  const unplaced = unexplained.filter((item) => !placed.has(item) && !loose.includes(item));
  free.push(...unplaced.slice(0, shortfall - renamed.length));
  const payments = dates.map((originalDate) => ({
    originalDate,
    item: staying.get(originalDate) ?? free.shift(),
  }));
  return { payments, surplus: [...onSkippedDates, ...free].filter(({ live }) => isPending(live)) };
}

/** The program may now give a cancelled item's date to another original date. It is still the same payment. */
function byDeclaredDate(
  emptyDates: readonly IsoDate[],
  cancelled: readonly RecurringItem[],
  { overrides }: RecurringDeclaration,
): [IsoDate, RecurringItem][] {
  const byDate = groupBy(cancelled, ({ live }) => live.date);
  return emptyDates.flatMap((date): [IsoDate, RecurringItem][] => {
    const item = byDate.get(overrides?.[date]?.scheduledDate ?? date)?.shift();
    return item ? [[date, item]] : [];
  });
}
