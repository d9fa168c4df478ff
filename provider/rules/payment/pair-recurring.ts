import type { IsoDate } from "../../core/dates";
import { sameValue } from "../../core/fields";
import { stableJson, type JsonObject } from "../../core/json";
import { groupBy } from "../../core/lists";
import { byDate, isCancelled, isPending } from "../items";
import { ITEM_DEFAULTS, PAYMENT_SCHEDULE_FIELDS } from "./fields";
import type { LivePaymentSchedule } from "./live";
import {
  desiredPayment,
  itemDefaults,
  type DesiredPayment,
  type Pairing,
  type PaymentContext,
  type PaymentPair,
} from "./model";
import { fillDates, openDates } from "./open-dates";
import { assignOriginalDates, type RecurringItem } from "./original-dates";
import { recurrenceOf } from "./recurrence";
import { reviewRecurring } from "./recurring-review";
import type { RecurringDeclaration } from "./schema";
import { pricePayments } from "./shares";

/** Expands recurring terms into dated items, around what has already happened in Zuora. */
export function pairRecurring(
  terms: RecurringDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const recurrence = recurrenceOf(terms);
  const assigned = assignOriginalDates(terms, recurrence, live, context);
  const { skippedInZuora } = assigned;
  const { dates, used } = openDates(terms, recurrence, assigned, context);
  const { payments, surplus } = fillDates(dates, terms, assigned);
  const copies = copiesOfSkipped(terms, skippedInZuora, [
    ...used.flatMap(({ originalDate }) => originalDate ?? []),
    ...dates,
  ]);
  const overrides = { ...terms.overrides };
  for (const [skipped, copy] of copies)
    overrides[copy] = { ...overrides[skipped], scheduledDate: undefined, linkedPayments: undefined };
  const { amounts, share, refusals } = pricePayments({ ...terms, overrides }, payments, used, context);

  const open = payments.map(({ originalDate: label, item }, index): PaymentPair => {
    const override = overrides[label];
    const identity = { label, date: override?.scheduledDate ?? label, amount: amounts[index] ?? "0" };
    const was = item && isPending(item.live) ? lastDeclared(item, context) : undefined;
    return { desired: desiredPayment(terms, identity, override), live: item?.live, was };
  });
  const kept = [...used.map((item) => usedPair(terms, item, context)), ...open];
  const dropped = surplus.map((item): PaymentPair => ({ live: item.live, was: lastDeclared(item, context) }));
  const missing = open.filter((pair) => !pair.live);
  const inherited =
    missing.length > 0 && live ? usualDefaults(terms, [...kept, ...dropped], context) : undefined;
  const replaced = dropped.slice(0, missing.length);
  for (const pair of replaced) pair.skip = inherited && isPlain(pair, inherited);
  // Zuora may close a schedule whose last pending item is cancelled, so that item is moved instead.
  const [vacancy, reused] = [missing[0], replaced[0]];
  if (
    vacancy &&
    reused &&
    ![...open.map(({ live: item }) => item && isPending(item)), ...replaced.map(({ skip }) => skip)].includes(
      true,
    )
  )
    Object.assign(vacancy, dropped.shift());

  const review = reviewRecurring({
    terms,
    recurrence,
    live,
    assigned: { ...assigned, used },
    copies,
    dates,
    context,
  });
  return {
    pairs: [...kept, ...dropped],
    refusals: [...review.refusals, ...refusals],
    notices: review.notices,
    skippedInZuora,
    share,
    inherited,
  };
}

/** An overridden payment that was skipped in Zuora keeps its override at the end of the schedule. By the skipped date. */
function copiesOfSkipped(
  { overrides = {} }: RecurringDeclaration,
  skipped: IsoDate[],
  originalDates: IsoDate[],
): Map<IsoDate, IsoDate> {
  const ends = originalDates.toSorted().slice(-skipped.length);
  return new Map(
    skipped.toSorted().flatMap((date, index) => {
      const copy = ends[index];
      return copy !== undefined && copy > date && overrides[date] && !overrides[copy]
        ? [[date, copy] as const]
        : [];
    }),
  );
}

/** The currency, method and so on of a payment that no override touches. Zuora shows them only on items. */
function usualDefaults(
  terms: RecurringDeclaration,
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
  return { ...usual, ...itemDefaults(terms) };
}

/** A skip copies the item to the end of the schedule, and Zuora cannot empty a payment method afterwards. */
function isPlain({ live, was }: PaymentPair, inherited: JsonObject): boolean {
  const isUsual = (field: string): boolean =>
    sameValue(live?.fields[field], inherited[field]) || was?.fields[field] !== undefined;
  return !was?.ownFields.length && Object.keys(inherited).every(isUsual);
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

/** New terms do not apply to an item that has used up its occurrence. Only a new override asks for it to change. */
function usedPair(terms: RecurringDeclaration, item: RecurringItem, context: PaymentContext): PaymentPair {
  const { live, originalDate: label = live.date } = item;
  const was = lastDeclared(item, context);
  const override = terms.overrides?.[label];
  const before = was && context.last?.declaration.overrides?.[label];
  const valueOf = (
    field: "scheduledDate" | "amount",
    byTerms: string | undefined,
    inZuora: string,
    asLast: string | undefined,
  ): string => {
    if ((override?.[field] ?? byTerms) === inZuora) return inZuora;
    return (override?.[field] === before?.[field] ? undefined : override?.[field]) ?? asLast ?? inZuora;
  };
  const amountByTerms = context.recovering ? (override?.amount ?? terms.amount) : undefined;
  const date = valueOf("scheduledDate", label, live.date, was?.date);
  // Holding rests on the guess that the amount was edited in Zuora, and the record must say so to the next run.
  const amount =
    (context.holdsRepairs ? amountByTerms : undefined) ??
    valueOf("amount", terms.amount, live.amount, was?.amount);
  return { desired: desiredPayment(terms, { label, date, amount }, override), live, was, amountByTerms };
}
