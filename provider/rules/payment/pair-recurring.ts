import type { IsoDate } from "../../core/dates";
import { isPending } from "../items";
import { previewedItems } from "../plan";
import type { LivePaymentSchedule } from "./live";
import { desiredPayment, lastDeclared, type Pairing, type PaymentContext, type PaymentPair } from "./model";
import { fillDates, openDates } from "./open-dates";
import { assignOriginalDates, type RecurringItem } from "./original-dates";
import { recurrenceOf } from "./recurrence";
import { reviewRecurring } from "./recurring-review";
import type { Override, RecurringDeclaration } from "./schema";
import { pricePayments } from "./shares";
import { afterSkipsInZuora, paymentsAddedFor, withSkips } from "./skipping";

/** Expands recurring terms into dated items, around what has already happened in Zuora. */
export function pairRecurring(
  declaration: RecurringDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): Pairing {
  const recurrence = recurrenceOf(declaration);
  const assigned = assignOriginalDates(declaration, recurrence, live, context);
  const { skippedInZuora } = assigned;
  const { dates, used } = openDates(declaration, recurrence, assigned, context);
  const { payments, surplus } = fillDates(dates, declaration, assigned, context);
  const previewed = previewedItems(context);
  const inZuora = new Map([
    ...used.flatMap(({ originalDate, live: { date } }) =>
      originalDate ? [[originalDate, date] as const] : [],
    ),
    ...payments.map(
      ({ originalDate, item }) =>
        [originalDate, previewed.get(originalDate)?.date ?? item?.live.date] as const,
    ),
  ]);
  const existing = [...inZuora].flatMap(([originalDate, date]) => (date ? originalDate : []));
  const addedForSkips = paymentsAddedFor(skippedInZuora, existing, context);
  const { copies, overrides } = afterSkipsInZuora(declaration, addedForSkips, inZuora);
  const { amounts, share, refusals } = pricePayments({ ...declaration, overrides }, payments, used, context);

  const open = payments.map(({ originalDate: label, item }, index): PaymentPair => {
    const override = overrides[label];
    const identity = { label, date: override?.scheduledDate ?? label, amount: amounts[index] ?? "0" };
    const was = item && isPending(item.live) ? lastDeclared(item.binding, context) : undefined;
    const overriddenOn = declaration.overrides?.[label]
      ? label
      : [...copies].find(([, copy]) => copy === label)?.[0];
    const hasZuorasDate = identity.date !== (declaration.overrides?.[label]?.scheduledDate ?? label);
    return {
      desired: desiredPayment(declaration, identity, override),
      live: item?.live,
      was,
      overriddenOn,
      hasZuorasDate,
    };
  });
  const kept = [...used.map((item) => usedPair(declaration, item, used, context)), ...open];
  const dropped = surplus.map((item): PaymentPair => ({
    live: item.live,
    was: lastDeclared(item.binding, context),
  }));
  const { pairs, inherited } = withSkips(declaration, kept, dropped, context);
  const review = reviewRecurring({
    declaration,
    recurrence,
    live,
    assigned: { ...assigned, used },
    copies,
    dates,
    context,
  });
  return {
    pairs,
    refusals: [...review.refusals, ...refusals],
    notices: review.notices,
    ofSettled: review.ofSettled,
    skippedInZuora,
    ...(skippedInZuora.length > 0 && { addedForSkips }),
    share,
    inherited,
  };
}

/** New terms do not apply to an item that has used up its occurrence. Only a new override asks for it to change. */
function usedPair(
  declaration: RecurringDeclaration,
  item: RecurringItem,
  used: readonly RecurringItem[],
  context: PaymentContext,
): PaymentPair {
  const { live, originalDate: label = live.date } = item;
  const was = lastDeclared(item.binding, context);
  const override = ownOverride(declaration.overrides?.[label], item, used);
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
  const amountByTerms = context.recovering ? (override?.amount ?? declaration.amount) : undefined;
  const date = valueOf("scheduledDate", label, live.date, was?.date);
  // Holding rests on the guess that the amount was edited in Zuora, and the record must say so to the next run.
  const amount =
    (context.holdsRepairs ? amountByTerms : undefined) ??
    valueOf("amount", declaration.amount, live.amount, was?.amount);
  return {
    desired: desiredPayment(declaration, { label, date, amount }, override),
    live,
    was,
    amountByTerms,
    dateByTerms: override?.scheduledDate ?? label,
    overriddenOn: override && label,
  };
}

/** Settled items with no original date go by their own, so two may share an override. Its links are only one's. */
function ownOverride(
  override: Override | undefined,
  item: RecurringItem,
  used: readonly RecurringItem[],
): Override | undefined {
  if (!override?.linkedPayments) return override;
  const labelOf = ({ originalDate, live }: RecurringItem): IsoDate => originalDate ?? live.date;
  const others = used.filter((other) => other !== item && labelOf(other) === labelOf(item));
  const linkedPayments = override.linkedPayments.filter(
    (id) => !others.some(({ live }) => live.paymentIds.includes(id)),
  );
  return { ...override, linkedPayments };
}
