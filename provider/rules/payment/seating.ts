import type { IsoDate } from "../../core/dates";
import { compareText } from "../../core/json";
import { groupBy } from "../../core/lists";
import type { Binding } from "../plan";
import { Grid } from "./grid";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { isCancelled, isPending, isSettled, itemsWithDeleted, type PaymentContext } from "./model";
import type { RecurringDeclaration } from "./schema";

/** An item of a recurring schedule, with the original date that it stands for, if one is known. */
export interface Seated {
  live: LivePaymentItem;
  slot?: IsoDate;
  binding?: Binding;
}

export interface Seating {
  /** These have used up an occurrence: settled, or cancelled in Zuora and past. */
  spent: Seated[];
  /** Pending, or cancelled in Zuora and still ahead, in order. New terms apply to these. */
  ahead: Seated[];
  /** Cancelled, with no record to say whether by the program or in Zuora. */
  unexplained: Seated[];
  skippedInZuora: IsoDate[];
  /** The start or the period has changed, so the slots in `ahead` belong to the old dates. */
  regridded: boolean;
}

/** Works out which original date each item in Zuora stands for. */
export function seat(
  terms: RecurringDeclaration,
  grid: Grid,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Seating {
  const { last, today } = context;
  const regridded = last
    ? last.declaration.startDate !== terms.startDate || last.declaration.period !== terms.period
    : live !== undefined && live.period !== terms.period;
  const bindings = new Map(last?.record.bindings.map((binding) => [binding[1], binding]));
  const others = new Set(last?.record.others);
  const items = itemsWithDeleted(live, context)
    .filter((item) => !(isCancelled(item) && others.has(item.id)))
    .map((item): Seated => ({
      live: item,
      binding: bindings.get(item.id),
      slot: bindings.get(item.id)?.[0],
    }));
  seatByDate(items, terms, grid, regridded);

  const declaredSkips = new Set(terms.skip);
  const cancelled = items.filter(
    ({ live: item, slot }) => isCancelled(item) && slot !== undefined && !declaredSkips.has(slot),
  );
  const skippedInZuora = (
    context.progress?.first.record.skippedInZuora ?? [
      ...(last?.record.skippedInZuora ?? []).filter((date) => grid.has(date)),
      ...newlySkipped(items, cancelled, terms, context),
    ]
  ).filter((date) => !declaredSkips.has(date));
  const withdrawn = new Set(cancelled.filter(({ slot = "" }) => !skippedInZuora.includes(slot)));
  const isSpent = (item: Seated): boolean =>
    isSettled(item.live) || (withdrawn.has(item) && item.binding !== undefined && item.binding[0] <= today);

  const inOrder = items.toSorted(
    (a, b) =>
      (regridded ? Number(!a.binding) - Number(!b.binding) : 0) ||
      compareText(a.slot ?? a.live.date, b.slot ?? b.live.date),
  );
  return {
    spent: inOrder.filter(isSpent),
    ahead: inOrder.filter((item) => !isSpent(item) && (isPending(item.live) || withdrawn.has(item))),
    unexplained: inOrder.filter(
      ({ live: item, slot = "" }) =>
        !last &&
        isCancelled(item) &&
        !declaredSkips.has(slot) &&
        !skippedInZuora.includes(slot) &&
        (context.recovering || !looksSkipped(item)),
    ),
    skippedInZuora,
    regridded,
  };
}

/** Gives each item that is not remembered the free slot that its date suggests. */
function seatByDate(items: Seated[], terms: RecurringDeclaration, grid: Grid, regridded: boolean): void {
  const overrides = terms.overrides ?? {};
  const movedTo = groupBy(Object.keys(overrides), (slot) => overrides[slot]?.scheduledDate);
  const taken = new Set(regridded ? [] : items.flatMap(({ slot }) => slot ?? []));
  for (const isNext of regridded ? [isSettled] : [isSettled, isPending, isCancelled]) {
    for (const item of items.filter(({ live, slot }) => slot === undefined && isNext(live))) {
      const { date, amount } = item.live;
      const free = [...(movedTo.get(date) ?? []), ...(grid.has(date) ? [date] : [])].filter(
        (slot) => !taken.has(slot),
      );
      item.slot = free.find((slot) => (overrides[slot]?.amount ?? terms.amount) === amount) ?? free[0];
      if (item.slot !== undefined) taken.add(item.slot);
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
  items: Seated[],
  cancelled: Seated[],
  terms: RecurringDeclaration,
  { last }: PaymentContext,
): IsoDate[] {
  const alive = items.filter(({ live }) => !isCancelled(live));
  const end = alive.reduce((latest, { live }) => (live.date > latest ? live.date : latest), "");
  const inside = cancelled.filter(({ binding, slot = "" }) => binding !== undefined || slot < end);
  const count = alive.length + inside.length;
  const before = last?.declaration.occurrences ?? terms.occurrences;
  const hasReplacement = alive.some(({ live, binding }) => !binding && looksSkipped(live));
  // A run that raised the occurrences and was cut short leaves more items too.
  const surplus = count === terms.occurrences && !hasReplacement ? 0 : count - before;
  return inside
    .filter(({ live }) => looksSkipped(live))
    .slice(0, Math.max(0, surplus))
    .flatMap(({ slot }) => slot ?? []);
}
