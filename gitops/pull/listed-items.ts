import type { JsonObject } from "../../provider/core/json";
import { sameMembers } from "../../provider/core/lists";
import { money, sum } from "../../provider/core/money";
import {
  byDate,
  isCancelled,
  labelsOf,
  PAUSED,
  type LiveInvoiceSchedule,
  type LivePaymentSchedule,
  type LiveSchedule,
} from "../../provider/rules";
import type { Revision } from "../../sheets/editing/row-edits";
import { isZuoraId } from "../../sheets/layout/draft";
import { defined, liveAmount, withLiveDetails, withLiveFields, withoutUnsharedDefaults } from "./live-values";
import { rulesOf, type Inspected } from "./schedule";

interface Standing<Item> {
  live: Item;
  /** Its position among the declared items, unless it was added in Zuora. */
  origin?: number;
}

/** Zuora's items that are not cancelled: the declared ones in their order, and then the new ones by date. */
export function standingItems<Live extends LiveSchedule>(
  schedule: Inspected,
  args: JsonObject,
  live: Live,
): Standing<Live["items"][number]>[] {
  const rules = rulesOf(schedule);
  const declared = ((rules.parse(args).value as JsonObject | undefined)?.[rules.itemsName] ??
    []) as JsonObject[];
  const free = new Map(live.items.filter((item) => !isCancelled(item)).map((item) => [item.id, item]));
  const take = (id: string | undefined): Live["items"][number] | undefined => {
    const item = free.get(id ?? "");
    free.delete(id ?? "");
    return item;
  };
  const ids = new Map(schedule.record?.bindings.map(([label, id]) => [label, id]));
  const bound = labelsOf(declared).map((label) => take(ids.get(label)));
  // An item that was cancelled and added again, or that Zuora gave a new id, keeps its row.
  const kept = declared.flatMap(({ scheduledDate, runDate, name }, origin) => {
    const date = scheduledDate ?? runDate;
    const isTwin = (item: Live["items"][number]): boolean =>
      date === undefined
        ? item.date === undefined && (item.fields.name ?? undefined) === name
        : item.date === date;
    const item = bound[origin] ?? take([...free.values()].find(isTwin)?.id);
    return item ? { live: item, origin } : [];
  });
  return [...kept, ...[...free.values()].sort(byDate).map((item) => ({ live: item }))];
}

export function reviseCustom(
  schedule: Inspected,
  declared: JsonObject,
  live: LivePaymentSchedule,
): Revision[] {
  const { terms, forItems } = withoutUnsharedDefaults(declared, live);
  const old = terms.items as JsonObject[];
  const standing = standingItems(schedule, declared, live);
  const items = standing.map(({ live: item, origin = -1 }) => ({
    ...withLiveDetails({ ...forItems, ...old[origin] }, item, terms, schedule.account.currency),
    scheduledDate: item.date,
    amount: liveAmount(old[origin]?.amount, item.amount, item.currency),
  }));
  const origins = standing.map(({ origin }) => origin);
  const base = { ...withLiveFields(terms, ["description"], live.fields), items };
  if (terms.totalAmount === undefined) return [{ terms: base, origins }];
  const total = sum(standing.map(({ live: item }) => item.amount));
  // A total leaves out a failed payment that was made up for, and cannot add up several currencies.
  const totals = [
    terms.totalAmount,
    liveAmount(terms.totalAmount, total, standing[0]?.live.currency ?? ""),
    undefined,
  ];
  return totals.map((totalAmount) => ({ terms: defined({ ...base, totalAmount }), origins }));
}

export function reviseInvoices(
  schedule: Inspected,
  terms: JsonObject,
  live: LiveInvoiceSchedule,
): Revision[] {
  const old = terms.scheduleItems as JsonObject[];
  const standing = standingItems(schedule, terms, live);
  const scheduleItems = standing.map(({ live: item, origin = -1 }) => {
    const own = old[origin] ?? { name: item.fields.name ?? undefined };
    const { amount, percentage } = item;
    return defined({
      ...withLiveFields(own, ["name", "targetDateForAdditionalSubscriptions"], item.fields),
      runDate: item.date,
      amount:
        percentage === undefined
          ? liveAmount(own.amount, amount, live.currency ?? schedule.account.currency)
          : undefined,
      percentage:
        percentage && own.percentage && money(own.percentage as string) === percentage
          ? own.percentage
          : percentage,
    });
  });
  const isPaused = live.status === PAUSED;
  const base = defined({
    ...withLiveFields(terms, ["notes", "invoiceSeparately", "additionalSubscriptionsToBill"], live.fields),
    paused: isPaused || (terms.paused === undefined ? undefined : false),
    scheduleItems,
  });
  const origins = standing.map(({ origin }) => origin);
  const orders = terms.orders as string[];
  const scope = {
    orders: sameMembers(orders, live.orders) || orders.some(isZuoraId) ? orders : live.orders,
    specificSubscriptions:
      live.specificSubscriptions.length > 0
        ? live.specificSubscriptions.map((entry) => defined({ ...entry }))
        : undefined,
  };
  return [base, defined({ ...base, ...scope })].map((one) => ({ terms: one, origins }));
}
