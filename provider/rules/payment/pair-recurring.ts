import type { IsoDate } from "../../core/dates";
import type { Notice } from "../../core/report";
import { isPending, isSettled, termsOf } from "../items";
import { undeclaredNotice } from "../settled";
import { RECURRING_WORDS, theItem, whatHappened } from "../wording";
import type { LivePaymentSchedule } from "./live";
import {
  desiredPayment,
  type DesiredPayment,
  type Pairing,
  type PaymentContext,
  type PaymentPair,
} from "./model";
import { assignOriginalDates, type RecurringItem, type SortedItems } from "./original-dates";
import { Recurrence } from "./recurrence";
import type { RecurringDeclaration } from "./schema";
import { pricePayments, type OpenPayment } from "./shares";

/** Expands recurring terms into dated items, around what has already happened in Zuora. */
export function pairRecurring(
  terms: RecurringDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const recurrence = new Recurrence(terms.startDate, terms.period);
  const sorted = assignOriginalDates(terms, recurrence, live, context);
  const { used, skippedInZuora } = sorted;
  const dates = openDates(terms, recurrence, sorted, context);
  const { payments, surplus } = fillDates(dates, terms, sorted);
  const { amounts, share, refusals } = pricePayments(terms, payments, used, context);

  const open = payments.map(({ originalDate, item }, index): PaymentPair => {
    const override = terms.overrides?.[originalDate];
    const identity = {
      label: originalDate,
      date: override?.scheduledDate ?? originalDate,
      amount: amounts[index] ?? "0",
    };
    const was = item && isPending(item.live) ? lastDeclared(item, context) : undefined;
    return { desired: desiredPayment(terms, identity, override), live: item?.live, was };
  });
  const missing = payments.filter(({ item }) => !item).length;
  const dropped = surplus.map((item, index): PaymentPair => ({
    live: item.live,
    was: lastDeclared(item, context),
    skip: index < missing,
  }));
  const end = [...used.flatMap(({ originalDate }) => originalDate ?? []), ...dates].reduce(
    (latest, originalDate) => (originalDate > latest ? originalDate : latest),
    terms.startDate,
  );
  const skipNotices = skippedInZuora.filter((date) => date <= end).map((date) => skippedNotice(date, live));
  const history = reviewUsed(terms, used, context);
  return {
    pairs: [...used.map((item) => usedPair(terms, item, context)), ...open, ...dropped],
    refusals: [...history.refusals, ...strayDates(terms, recurrence, end, used, context), ...refusals],
    notices: [...history.notices, ...skipNotices],
    skippedInZuora,
    share,
  };
}

/** The original dates of the payments that are still to come. */
function openDates(
  terms: RecurringDeclaration,
  recurrence: Recurrence,
  sorted: SortedItems,
  { today, last }: PaymentContext,
): IsoDate[] {
  const { used, upcoming, hasNewRecurrence, skippedInZuora } = sorted;
  const occupied = new Set(hasNewRecurrence ? [] : upcoming.map(({ originalDate }) => originalDate));
  const closed = new Set<IsoDate | undefined>([...(terms.skip ?? []), ...skippedInZuora]);
  // An empty date behind this one was skipped, or lay before the terms changed. It is never filled in.
  let behind = "";
  for (const { live, originalDate = live.date } of used) {
    // A payment made under earlier terms takes the fillDates of the new date nearest to it.
    const nearest = recurrence.nearest(originalDate);
    if (!occupied.has(nearest)) closed.add(nearest);
    if (originalDate <= today && originalDate > behind) behind = originalDate;
  }
  for (const [originalDate] of hasNewRecurrence ? [] : (last?.record.bindings ?? [])) {
    if (originalDate > behind) behind = originalDate < today ? originalDate : today;
  }
  const dates: IsoDate[] = [];
  for (let index = 0; dates.length < terms.occurrences - used.length; index++) {
    const originalDate = recurrence.at(index);
    if (!closed.has(originalDate) && (originalDate >= behind || occupied.has(originalDate)))
      dates.push(originalDate);
  }
  return dates;
}

/** Items stay on their dates where they can. The rest fill the empty dates in order, and what remains is surplus. */
function fillDates(
  dates: IsoDate[],
  terms: RecurringDeclaration,
  sorted: SortedItems,
): { payments: OpenPayment[]; surplus: RecurringItem[] } {
  const { upcoming, hasNewRecurrence, unexplained } = sorted;
  const wanted = new Set<IsoDate | undefined>(hasNewRecurrence ? [] : dates);
  const skipped = new Set<IsoDate | undefined>(hasNewRecurrence ? [] : terms.skip);
  const staying = new Map(
    upcoming.filter(({ originalDate }) => wanted.has(originalDate)).map((item) => [item.originalDate, item]),
  );
  const loose = upcoming.filter(
    (item) => staying.get(item.originalDate) !== item && (hasNewRecurrence || isPending(item.live)),
  );
  const onSkippedDates = loose.filter(({ originalDate }) => skipped.has(originalDate));
  const free = loose.filter(({ originalDate }) => !skipped.has(originalDate));
  // With no record, a cancelled item may stand for any payment that is missing. Guessing so charges less.
  const shortfall = dates.length - staying.size - loose.length;
  const unplaced = unexplained.filter(
    (item) => staying.get(item.originalDate) !== item && !loose.includes(item),
  );
  free.push(...unplaced.slice(0, Math.max(0, shortfall)));
  const payments = dates.map((originalDate) => ({
    originalDate,
    item: staying.get(originalDate) ?? free.shift(),
  }));
  return { payments, surplus: [...onSkippedDates, ...free].filter(({ live }) => isPending(live)) };
}

function lastDeclared({ binding }: RecurringItem, { last }: PaymentContext): DesiredPayment | undefined {
  if (!binding || !last) return undefined;
  const [label, , date, amount] = binding;
  return desiredPayment(
    last.declaration,
    { label, date: date ?? label, amount },
    last.declaration.overrides?.[label],
  );
}

/** New terms pass a used item by. Only a new override asks for it to change. */
function usedPair(terms: RecurringDeclaration, item: RecurringItem, context: PaymentContext): PaymentPair {
  const { live, originalDate: label = live.date } = item;
  const was = lastDeclared(item, context);
  const override = terms.overrides?.[label];
  const before = was && context.last?.declaration.overrides?.[label];
  const date =
    (override?.scheduledDate === before?.scheduledDate ? undefined : override?.scheduledDate) ??
    was?.date ??
    live.date;
  const amount =
    (override?.amount === before?.amount ? undefined : override?.amount) ?? was?.amount ?? live.amount;
  return { desired: desiredPayment(terms, { label, date, amount }, override), live, was };
}

function reviewUsed(
  terms: RecurringDeclaration,
  used: RecurringItem[],
  { last }: PaymentContext,
): { refusals: string[]; notices: Notice[] } {
  const settled = used.filter(({ live }) => isSettled(live));
  const refusals: string[] = [];
  const notices: Notice[] = [];
  if (settled.length > terms.occurrences && terms.occurrences < (last?.declaration.occurrences ?? 0)) {
    refusals.push(
      `occurrences is ${terms.occurrences}, but ${settled.length} payments are settled. Restore occurrences: ${settled.length} or more.`,
    );
  } else
    notices.push(
      ...settled.slice(terms.occurrences).map(({ live }) => undeclaredNotice(live, RECURRING_WORDS)),
    );

  const skipped = new Set(terms.skip);
  for (const { live, originalDate = "" } of settled.filter((item) => skipped.has(item.originalDate ?? ""))) {
    const remedy = `Remove "${originalDate}" from skip.`;
    if (last && !last.declaration.skip?.includes(originalDate)) {
      refusals.push(`${theItem(live)} ${whatHappened(live)}, so it is too late to skip it. ${remedy}`);
    } else {
      const message = `${whatHappened(live)}, though the program skips it`;
      notices.push({ code: "settled-on-other-terms", item: termsOf(live), message, remedy });
    }
  }
  return { refusals, notices };
}

function strayDates(
  terms: RecurringDeclaration,
  recurrence: Recurrence,
  end: IsoDate,
  used: RecurringItem[],
  context: PaymentContext,
): string[] {
  const usedDates = new Set(used.flatMap(({ originalDate }) => originalDate ?? []));
  const named = [
    ...(terms.skip ?? []).map((date) => ({ list: "skip", date })),
    ...Object.keys(terms.overrides ?? {}).map((date) => ({ list: "overrides", date })),
  ];
  return named
    .filter(
      ({ date }) => date >= context.today && !usedDates.has(date) && !(date <= end && recurrence.has(date)),
    )
    .map(({ list, date }) => {
      const advice =
        date > end ? `The last is ${end}.` : `The nearest is ${recurrence.nearest(date) ?? terms.startDate}.`;
      return `${list}: ${date} is not one of the schedule's dates. ${advice} Correct it or remove it.`;
    });
}

function skippedNotice(date: IsoDate, live: LivePaymentSchedule | undefined): Notice {
  const item = live?.items.find((candidate) => candidate.date === date);
  return {
    code: "item-skipped",
    item: item && termsOf(item),
    message: `${item ? "" : `${date} was `}skipped in Zuora, which added a payment at the end`,
    remedy: `To accept that, add "${date}" to skip. To charge on that date after all, apply that and then remove it from skip.`,
  };
}
