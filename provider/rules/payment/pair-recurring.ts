import type { IsoDate } from "../../core/dates";
import type { Notice } from "../../core/report";
import { termsOf } from "../plan";
import { Grid } from "./grid";
import type { LivePaymentSchedule } from "./live";
import {
  desiredItem,
  isPending,
  isSettled,
  type DesiredItem,
  type Pair,
  type Pairing,
  type PaymentContext,
} from "./model";
import type { RecurringDeclaration } from "./schema";
import { seat, type Seated, type Seating } from "./seating";
import { priceSlots, type Place } from "./shares";
import { theItem, undeclaredNotice, whatHappened } from "./wording";

/** Expands recurring terms into dated items, around what has already happened in Zuora. */
export function pairRecurring(
  terms: RecurringDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const grid = new Grid(terms.startDate, terms.period);
  const seating = seat(terms, grid, live, context);
  const { spent, skippedInZuora } = seating;
  const slots = openSlots(terms, grid, seating, context);
  const { places, surplus } = place(slots, terms, seating);
  const { amounts, share, refusals } = priceSlots(terms, places, spent, context);

  const open = places.map(({ slot, item }, index): Pair => {
    const override = terms.overrides?.[slot];
    const identity = { label: slot, date: override?.scheduledDate ?? slot, amount: amounts[index] ?? "0" };
    const was = item && isPending(item.live) ? lastDeclared(item, context) : undefined;
    return { desired: desiredItem(terms, identity, override), live: item?.live, was };
  });
  const emptyPlaces = places.filter(({ item }) => !item).length;
  const dropped = surplus.map((item, index): Pair => ({
    live: item.live,
    was: lastDeclared(item, context),
    skip: index < emptyPlaces,
  }));
  const end = [...spent.flatMap(({ slot }) => slot ?? []), ...slots].reduce(
    (latest, slot) => (slot > latest ? slot : latest),
    terms.startDate,
  );
  const skipNotices = skippedInZuora.filter((date) => date <= end).map((date) => skippedNotice(date, live));
  const history = reviewSpent(terms, spent, context);
  return {
    pairs: [...spent.map((item) => spentPair(terms, item, context)), ...open, ...dropped],
    refusals: [...history.refusals, ...strayDates(terms, grid, end, spent, context), ...refusals],
    notices: [...history.notices, ...skipNotices],
    skippedInZuora,
    share,
  };
}

/** The original dates of the payments that are still to come. */
function openSlots(
  terms: RecurringDeclaration,
  grid: Grid,
  seating: Seating,
  { today, last }: PaymentContext,
): IsoDate[] {
  const { spent, ahead, regridded, skippedInZuora } = seating;
  const occupied = new Set(regridded ? [] : ahead.map(({ slot }) => slot));
  const closed = new Set<IsoDate | undefined>([...(terms.skip ?? []), ...skippedInZuora]);
  // An empty date behind this one was skipped, or lay before the terms changed. It is never filled in.
  let behind = "";
  for (const { live, slot = live.date } of spent) {
    // A payment made under earlier terms takes the place of the new date nearest to it.
    const nearest = grid.nearest(slot);
    if (!occupied.has(nearest)) closed.add(nearest);
    if (slot <= today && slot > behind) behind = slot;
  }
  for (const [slot] of regridded ? [] : (last?.record.bindings ?? [])) {
    if (slot > behind) behind = slot < today ? slot : today;
  }
  const slots: IsoDate[] = [];
  for (let index = 0; slots.length < terms.occurrences - spent.length; index++) {
    const slot = grid.at(index);
    if (!closed.has(slot) && (slot >= behind || occupied.has(slot))) slots.push(slot);
  }
  return slots;
}

/** Items stay on their dates where they can. The rest fill the empty dates in order, and what remains is surplus. */
function place(
  slots: IsoDate[],
  terms: RecurringDeclaration,
  seating: Seating,
): { places: Place[]; surplus: Seated[] } {
  const { ahead, regridded, unexplained } = seating;
  const wanted = new Set<IsoDate | undefined>(regridded ? [] : slots);
  const skipped = new Set<IsoDate | undefined>(regridded ? [] : terms.skip);
  const staying = new Map(ahead.filter(({ slot }) => wanted.has(slot)).map((item) => [item.slot, item]));
  const loose = ahead.filter(
    (item) => staying.get(item.slot) !== item && (regridded || isPending(item.live)),
  );
  const onSkippedDates = loose.filter(({ slot }) => skipped.has(slot));
  const free = loose.filter(({ slot }) => !skipped.has(slot));
  // With no record, a cancelled item may stand for any payment that is missing. Guessing so charges less.
  const shortfall = slots.length - staying.size - loose.length;
  const unplaced = unexplained.filter((item) => staying.get(item.slot) !== item && !loose.includes(item));
  free.push(...unplaced.slice(0, Math.max(0, shortfall)));
  const places = slots.map((slot) => ({ slot, item: staying.get(slot) ?? free.shift() }));
  return { places, surplus: [...onSkippedDates, ...free].filter(({ live }) => isPending(live)) };
}

function lastDeclared({ binding }: Seated, { last }: PaymentContext): DesiredItem | undefined {
  if (!binding || !last) return undefined;
  const [label, , date, amount] = binding;
  return desiredItem(
    last.declaration,
    { label, date: date ?? label, amount },
    last.declaration.overrides?.[label],
  );
}

/** New terms pass a spent item by. Only a new override asks for it to change. */
function spentPair(terms: RecurringDeclaration, item: Seated, context: PaymentContext): Pair {
  const { live, slot: label = live.date } = item;
  const was = lastDeclared(item, context);
  const override = terms.overrides?.[label];
  const before = was && context.last?.declaration.overrides?.[label];
  const date =
    (override?.scheduledDate === before?.scheduledDate ? undefined : override?.scheduledDate) ??
    was?.date ??
    live.date;
  const amount =
    (override?.amount === before?.amount ? undefined : override?.amount) ?? was?.amount ?? live.amount;
  return { desired: desiredItem(terms, { label, date, amount }, override), live, was };
}

function reviewSpent(
  terms: RecurringDeclaration,
  spent: Seated[],
  { last }: PaymentContext,
): { refusals: string[]; notices: Notice[] } {
  const settled = spent.filter(({ live }) => isSettled(live));
  const refusals: string[] = [];
  const notices: Notice[] = [];
  if (settled.length > terms.occurrences && terms.occurrences < (last?.declaration.occurrences ?? 0)) {
    refusals.push(
      `occurrences is ${terms.occurrences}, but ${settled.length} payments are settled. Restore occurrences: ${settled.length} or more.`,
    );
  } else notices.push(...settled.slice(terms.occurrences).map(({ live }) => undeclaredNotice(live, true)));

  const skipped = new Set(terms.skip);
  for (const { live, slot = "" } of settled.filter((item) => skipped.has(item.slot ?? ""))) {
    const remedy = `Remove "${slot}" from skip.`;
    if (last && !last.declaration.skip?.includes(slot)) {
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
  grid: Grid,
  end: IsoDate,
  spent: Seated[],
  context: PaymentContext,
): string[] {
  const spentSlots = new Set(spent.flatMap(({ slot }) => slot ?? []));
  const named = [
    ...(terms.skip ?? []).map((date) => ({ list: "skip", date })),
    ...Object.keys(terms.overrides ?? {}).map((date) => ({ list: "overrides", date })),
  ];
  return named
    .filter(({ date }) => date >= context.today && !spentSlots.has(date) && !(date <= end && grid.has(date)))
    .map(({ list, date }) => {
      const advice =
        date > end ? `The last is ${end}.` : `The nearest is ${grid.nearest(date) ?? terms.startDate}.`;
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
