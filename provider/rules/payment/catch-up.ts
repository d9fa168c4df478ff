import type { IsoDate } from "../../core/dates";
import { groupBy } from "../../core/lists";
import { holdsExactly } from "../held-as-declared";
import { dateAndSize, isCancelled, isPending, isSettled, type Item } from "../items";
import type { Binding } from "../plan";
import { pairTwins } from "../twins";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { desiredPayment, lastDeclared, type PaymentContext } from "./model";
import { originalDatesMovedTo } from "./original-dates";
import { hasSameRecurrence, recurrenceOf } from "./recurrence";
import type { Override, RecurringDeclaration } from "./schema";

type Last = NonNullable<PaymentContext["last"]>;

/**
 * Zuora outranks state. State names each item of a recurring schedule by its original date, and those names are
 * out of date if Zuora has moved the items to where the program now wants them: the program was changed to match
 * Zuora, or a run stopped before it saved state. Returns the context with the names brought up to date.
 */
export function caughtUp(
  declaration: RecurringDeclaration,
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): PaymentContext {
  const { last } = context;
  if (!last || !live) return context;
  const bindings = new Map(last.record.bindings.map((binding) => [binding[1], binding]));
  const standing = live.items.filter((item) => !isCancelled(item));
  const dates = originalDatesOf(declaration);
  const isAsNamed = ({ id, date }: LivePaymentItem): boolean =>
    bindings.get(id)?.[2] === date && dates.has(bindings.get(id)?.[0] ?? "");
  if (context.unchanged && standing.every(isAsNamed)) return context;

  const labels = originalDatesIfExact(declaration, dates, standing, bindings, context);
  if (labels) {
    const overrides: Record<IsoDate, Override> = {};
    const renamed = [...labels].flatMap(([{ id, date }, label]): Binding[] => {
      const [former, , , amount] = bindings.get(id) ?? [];
      if (former === undefined || amount === undefined) return [];
      overrides[label] = {
        ...last.declaration.overrides?.[former],
        scheduledDate: declaration.overrides?.[label]?.scheduledDate,
      };
      return [[label, id, date, amount]];
    });
    const { startDate, period, monthEnd, occurrences, skip } = declaration;
    const asLast = { ...last.declaration, startDate, period, monthEnd, occurrences, skip, overrides };
    const others = live.items.filter(isCancelled).map(({ id }) => id);
    return {
      ...context,
      last: { declaration: asLast, record: { bindings: renamed, others, skippedInZuora: [] } },
    };
  }
  if (hasSameRecurrence(last.declaration, declaration)) return context;
  return { ...context, last: withSettledRenamed(declaration, standing.filter(isSettled), last) };
}

/** Under a new recurrence, a settled item takes the original date that the program gives to its date in Zuora. */
function withSettledRenamed(
  declaration: RecurringDeclaration,
  settled: readonly LivePaymentItem[],
  { declaration: before, record }: Last,
): Last {
  const [recurrence, movedTo] = [recurrenceOf(declaration), originalDatesMovedTo(declaration)];
  const dateById = new Map(settled.map(({ id, date }) => [id, date]));
  const overrides = { ...before.overrides };
  const bindings = record.bindings.map((binding): Binding => {
    const [former, id, lastDate, amount] = binding;
    const date = dateById.get(id);
    if (date === undefined) return binding;
    if (date !== lastDate && recurrence.has(date)) return [date, id, date, amount];
    const label = recurrence.has(former) ? undefined : movedTo.get(date)?.shift();
    if (label === undefined || !recurrence.has(label)) return binding;
    overrides[label] ??= { ...overrides[former], scheduledDate: date };
    return [label, id, date, amount];
  });
  return { declaration: { ...before, overrides }, record: { ...record, bindings } };
}

/** Those that the terms give, whatever has happened in Zuora. */
function originalDatesOf(declaration: RecurringDeclaration): Set<IsoDate> {
  const [recurrence, skipped] = [recurrenceOf(declaration), new Set(declaration.skip)];
  const dates = new Set<IsoDate>();
  for (let index = 0; dates.size < declaration.occurrences; index++)
    if (!skipped.has(recurrence.at(index))) dates.add(recurrence.at(index));
  return dates;
}

/** Each item's original date, if the items are on exactly the dates that the terms give, but for any that will be cancelled. */
function originalDatesIfExact(
  declaration: RecurringDeclaration,
  dates: ReadonlySet<IsoDate>,
  standing: readonly LivePaymentItem[],
  bindings: ReadonlyMap<string, Binding>,
  context: PaymentContext,
): Map<LivePaymentItem, IsoDate> | undefined {
  if (standing.length < declaration.occurrences) return undefined;
  const wanted = [...dates].map((label) => {
    const override = declaration.overrides?.[label];
    const { scheduledDate: date = label, amount = declaration.amount ?? "0" } = override ?? {};
    return desiredPayment(declaration, { label, date, amount }, override);
  });
  const wantedDates = new Set(wanted.map(({ date }) => date));
  const items = standing.filter(
    (item) => !isPending(item) || bindings.has(item.id) || wantedDates.has(item.date),
  );
  if (items.length !== declaration.occurrences) return undefined;
  const keyOf = holdsExactly(wanted, items) ? dateAndSize : ({ date }: Item) => date;
  const inZuora = groupBy(items, keyOf);
  const labels = new Map<LivePaymentItem, IsoDate>();
  for (const [key, payments] of groupBy(wanted, keyOf)) {
    const twins = inZuora.get(key) ?? [];
    if (twins.length !== payments.length) return undefined;
    const candidates = twins.map((live) => ({ live, was: lastDeclared(bindings.get(live.id), context) }));
    for (const [{ label }, { live }] of pairTwins(payments, candidates)) {
      if (isPending(live) && label < (declaration.nextDueDate ?? "")) return undefined;
      labels.set(live, label);
    }
  }
  return labels;
}
