import { nthDate, type IsoDate } from "../../provider/core/dates";
import { isBlank, sameValue } from "../../provider/core/fields";
import { compareText, type JsonObject } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import { money, sum } from "../../provider/core/money";
import {
  byDate,
  isCancelled,
  isPending,
  ITEM_DEFAULTS,
  MAX_ITEMS,
  Recurrence,
  type LivePaymentItem,
  type LivePaymentSchedule,
} from "../../provider/rules";
import type { Revision } from "../../sheets/editing/row-edits";
import {
  argumentsOf,
  intervalOf,
  isExpanded,
  originalDates,
  type AgreementTerms,
} from "../../sheets/layout/instalments";
import { byFrequency, currentItems } from "../export/payment-details";
import { isPeriod, layoutsOf, type Layout } from "../export/recurring-layout";
import { standingItems } from "./listed-items";
import { defined, liveAmount, withLiveDetails, withLiveFields, withoutUnsharedDefaults } from "./live-values";
import type { Inspected } from "./schedule";

/** The original date, date and amount that an item in Zuora was last declared with. */
interface Declared {
  originalDate: IsoDate;
  date: IsoDate;
  amount: string;
}

/**
 * The ways to say with terms, skips and overrides what Zuora holds, plainest first. Zuora keeps no history, so an
 * edit to every payment and a change of the terms look the same.
 */
export function reviseAgreement(
  schedule: Inspected,
  terms: AgreementTerms,
  live: LivePaymentSchedule,
): Revision[] {
  const declared = declaredItems(schedule, terms, live);
  const { terms: shared, forItems } = withoutUnsharedDefaults(terms, live);
  const base = withLiveDefaults(withLiveFields(shared, ["description", "paymentOption"], live.fields), live);
  const { monthEnd, nextDueDate, ...undated } = base;
  const { period } = live;
  const readings = [
    ...keptLayouts(schedule, terms, live, declared).map((layout) => ({ base, layout, isKept: true })),
    ...(isPeriod(period) && !isExpanded(terms)
      ? layoutsOf(live, period).map((layout) => ({
          base: { ...undated, period, monthEnd: layout.monthEnd },
          layout,
          isKept: false,
        }))
      : []),
  ];
  const commonest = byFrequency(currentItems(live), ({ amount }) => amount)[0]?.[0];
  const currency = commonest?.currency ?? schedule.account.currency;

  const candidates = readings.flatMap(({ base: common, layout: { startDate, assigned, skip }, isKept }) => {
    const total = sum(assigned.map(([, { amount }]) => amount));
    const prices = [
      terms.totalAmount === undefined
        ? { amount: terms.amount }
        : { totalAmount: liveAmount(terms.totalAmount, total, currency) },
      { amount: liveAmount(terms.amount, commonest?.amount ?? "0", currency) },
    ];
    return prices.map((price, index) => {
      const overrides = assigned.flatMap(([originalDate, item]): [IsoDate, JsonObject][] => {
        const was = declared.get(item.id);
        const own = withLiveDetails(
          { ...forItems, ...terms.overrides?.[was?.originalDate ?? ""] },
          item,
          common,
          schedule.account.currency,
        );
        if (!(isKept && was?.date === item.date))
          own.scheduledDate = item.date === originalDate ? undefined : item.date;
        const usual = price.amount === undefined ? undefined : money(price.amount as string);
        const isAsDeclared =
          was?.amount === item.amount && (index === 0 || (isKept && !isPending(item) && !isExpanded(terms)));
        if (!isAsDeclared)
          own.amount = item.amount === usual ? undefined : liveAmount(own.amount, item.amount, item.currency);
        return Object.keys(defined(own)).length === 0 ? [] : [[originalDate, defined(own)]];
      });
      const revised = defined({
        ...{
          ...common,
          startDate,
          occurrences: assigned.length,
          amount: undefined,
          totalAmount: undefined,
          ...price,
        },
        skip: skip.length > 0 ? skip : undefined,
        overrides: overrides.length > 0 ? Object.fromEntries(overrides) : undefined,
      });
      return {
        terms: revised,
        cost: overrides.length + (isKept ? 0 : 1) + (index > 0 && terms.totalAmount !== undefined ? 1 : 0),
      };
    });
  });
  return candidates.sort((a, b) => a.cost - b.cost).map((candidate) => ({ terms: candidate.terms }));
}

/** By the id of the item in Zuora. */
function declaredItems(
  schedule: Inspected,
  terms: AgreementTerms,
  live: LivePaymentSchedule,
): Map<string, Declared> {
  if (!isExpanded(terms)) {
    const bindings = schedule.record?.bindings ?? [];
    return new Map(
      bindings.map(([originalDate, id, date, amount]) => [
        id,
        { originalDate, date: date ?? originalDate, amount },
      ]),
    );
  }
  const { args } = argumentsOf(terms) as { args: JsonObject };
  const [dates, items] = [originalDates(terms), args.items as { scheduledDate: IsoDate; amount: string }[]];
  return new Map(
    standingItems(schedule, args, live).flatMap(({ live: { id }, origin = -1 }): [string, Declared][] => {
      const [originalDate, item] = [dates[origin], items[origin]];
      return originalDate && item
        ? [[id, { originalDate, date: item.scheduledDate, amount: money(item.amount) }]]
        : [];
    }),
  );
}

/** A payment method, say, that every pending payment has changed to is the schedule's. */
function withLiveDefaults(terms: JsonObject, live: LivePaymentSchedule): JsonObject {
  const pending = live.items.filter(isPending);
  const changed = Object.keys(ITEM_DEFAULTS).flatMap((name) => {
    const value = pending[0]?.fields[name];
    const isShared =
      pending.length > 1 && !isBlank(value) && pending.every(({ fields }) => sameValue(fields[name], value));
    return name !== "paymentOption" && terms[name] !== undefined && isShared ? [[name, value]] : [];
  });
  return { ...terms, ...(Object.fromEntries(changed) as JsonObject) };
}

/** The same start and period. Each item keeps its original date, and a date that has lost its item is skipped. */
function keptLayouts(
  schedule: Inspected,
  terms: AgreementTerms,
  live: LivePaymentSchedule,
  declared: Map<string, Declared>,
): Layout[] {
  const { startDate, period, monthEnd, skip = [] } = terms;
  const recurrence = isPeriod(period) ? new Recurrence(startDate, period, monthEnd) : undefined;
  const dateAt = (index: number): IsoDate =>
    recurrence?.at(index) ?? nthDate(startDate, intervalOf(terms), index);

  const standing = live.items.filter((item) => !isCancelled(item)).sort(byDate);
  const assigned = new Map<IsoDate, LivePaymentItem>();
  const added: LivePaymentItem[] = [];
  for (const item of standing) {
    const was = declared.get(item.id);
    if (was) assigned.set(was.originalDate, item);
    else added.push(item);
  }
  const known = isExpanded(terms)
    ? originalDates(terms)
    : [...declared.values()].map(({ originalDate }) => originalDate);
  const vacated = [...known, ...(schedule.record?.skippedInZuora ?? [])].filter(
    (date) => !assigned.has(date),
  );
  const lastKnown = known.reduce((last, date) => (date > last ? date : last), "");
  const cancelled = new Set(live.items.filter(isCancelled).map(({ date }) => date));
  for (let index = 0; added.length > 0 && index < 2 * MAX_ITEMS; index++) {
    const date = dateAt(index);
    if (date <= lastKnown) continue;
    const own = added.findIndex((item) => item.date === date);
    // Zuora's replacement for a skipped payment may have been skipped in its turn.
    if (own < 0 && (skip.includes(date) || cancelled.has(date))) vacated.push(date);
    else assigned.set(date, added.splice(Math.max(own, 0), 1)[0] as LivePaymentItem);
  }
  const end = [...assigned.keys()].sort().at(-1) ?? "";
  const inOrder = [...assigned].sort(([a], [b]) => compareText(a, b));
  const skipped = unique([...skip, ...vacated])
    .filter((date) => !assigned.has(date))
    .sort();
  // A date after the last payment needs no skip while it is ahead. Once it has passed, it would count as a payment.
  return [end, schedule.today].map((limit) => ({
    ...{ startDate, assigned: inOrder },
    skip: skipped.filter((date) => date < end || date <= limit),
  }));
}
