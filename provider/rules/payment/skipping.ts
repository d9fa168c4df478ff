import type { IsoDate } from "../../core/dates";
import { sameValue } from "../../core/fields";
import { stableJson, type JsonObject } from "../../core/json";
import { groupBy, unique } from "../../core/lists";
import { byDate, isCancelled, isPending } from "../items";
import { ITEM_DEFAULTS, PAYMENT_SCHEDULE_FIELDS } from "./fields";
import { itemDefaults, type Pairing, type PaymentContext, type PaymentPair } from "./model";
import type { Override, RecurringDeclaration } from "./schema";

/**
 * The original date of the payment that Zuora added for each skipped one. That is at the end only until the program
 * adds more, so it is remembered. `existing` are the original dates that have an item.
 */
export function paymentsAddedFor(
  skipped: readonly IsoDate[],
  existing: readonly IsoDate[],
  { last, progress }: PaymentContext,
): Record<IsoDate, IsoDate> {
  if (progress) return progress.first.record.addedForSkips ?? {};
  // An added payment may have been skipped in its turn.
  const dates = unique([...existing, ...skipped]);
  const known = Object.entries(last?.record.addedForSkips ?? {}).filter(
    ([date, added]) => skipped.includes(date) && dates.includes(added),
  );
  const others = skipped.filter((date) => !known.some(([one]) => one === date)).sort();
  const ends = dates
    .filter((date) => !known.some(([, added]) => added === date))
    .sort()
    .slice(-others.length);
  return Object.fromEntries([
    ...known,
    ...others.flatMap((date, index): [IsoDate, IsoDate][] => (ends[index] ? [[date, ends[index]]] : [])),
  ]);
}

/**
 * An overridden payment that was skipped in Zuora keeps its override on the payment that was added for it. `copies`
 * has the date that took each skipped one's override. `inZuora` gives each original date its item's date.
 */
export function afterSkipsInZuora(
  { overrides: declared = {} }: RecurringDeclaration,
  addedForSkips: Readonly<Record<IsoDate, IsoDate>>,
  inZuora: ReadonlyMap<IsoDate, IsoDate | undefined>,
): { copies: Map<IsoDate, IsoDate>; overrides: Record<IsoDate, Override> } {
  const [copies, overrides] = [new Map<IsoDate, IsoDate>(), { ...declared }];
  const finalOf = (date: IsoDate): IsoDate => {
    const added = addedForSkips[date] ?? "";
    return added > date ? finalOf(added) : date;
  };
  for (const date of Object.keys(addedForSkips).sort()) {
    const copy = finalOf(date);
    if (copy === date || declared[copy] || (overrides[copy] && !declared[date])) continue;
    // Zuora adds it after the last payment, which an override may have moved to this date or beyond.
    const isPassed = Object.values(declared).some(({ scheduledDate = "" }) => scheduledDate >= copy);
    const scheduledDate = isPassed ? inZuora.get(copy) : undefined;
    if (declared[date]) copies.set(date, copy);
    overrides[copy] = { ...declared[date], scheduledDate, linkedPayments: undefined };
  }
  return { copies, overrides };
}

/** Marks the `dropped` items that Zuora's skip can turn into the payments that are missing. The others are cancelled. */
export function withSkips(
  declaration: RecurringDeclaration,
  kept: PaymentPair[],
  dropped: PaymentPair[],
  context: PaymentContext,
): Pick<Pairing, "pairs" | "inherited"> {
  const missing = kept.filter(({ live }) => !live);
  if (missing.length === 0) return { pairs: [...kept, ...dropped] };
  const inherited = usualDefaults(declaration, [...kept, ...dropped], context);
  const marked = dropped.map((pair, index) => ({
    ...pair,
    skip: index < missing.length && isPlain(pair, inherited),
  }));
  const staysOpen = kept.some(({ live }) => live && isPending(live)) || marked.some(({ skip }) => skip);
  const [reused, ...rest] = marked;
  if (staysOpen || !reused) return { pairs: [...kept, ...marked], inherited };
  // Zuora may close a schedule whose last pending item is cancelled, so that item is moved instead.
  return {
    pairs: [...kept.map((pair) => (pair === missing[0] ? { ...pair, ...reused } : pair)), ...rest],
    inherited,
  };
}

/** The currency, method and so on of a payment that no override touches. Zuora shows them only on items. */
function usualDefaults(
  declaration: RecurringDeclaration,
  pairs: readonly PaymentPair[],
  { accountCurrency }: PaymentContext,
): JsonObject {
  const usual: JsonObject = { currency: accountCurrency };
  for (const field of Object.keys(ITEM_DEFAULTS).filter((name) => !(name in PAYMENT_SCHEDULE_FIELDS))) {
    const items = pairs.flatMap(({ desired, was, live }) =>
      live && !isCancelled(live) && !(was ?? desired)?.ownFields.includes(field) ? live : [],
    );
    const values = (items.some(isPending) ? items.filter(isPending) : items)
      .sort(byDate)
      .reverse()
      .map(({ fields }) => fields[field] ?? null);
    const [commonest] = [...groupBy(values, stableJson).values()].sort((a, b) => b.length - a.length);
    usual[field] = commonest?.[0] ?? usual[field];
  }
  return { ...usual, ...itemDefaults(declaration) };
}

/** A skip copies the item to the end of the schedule, and Zuora cannot empty a payment method afterwards. */
function isPlain({ live, was }: PaymentPair, inherited: JsonObject): boolean {
  const isUsual = (field: string): boolean =>
    sameValue(live?.fields[field], inherited[field]) || was?.fields[field] !== undefined;
  return !was?.ownFields.length && Object.keys(inherited).every(isUsual);
}
