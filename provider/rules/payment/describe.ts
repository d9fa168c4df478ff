import { argumentPath, changeOf, displayed, initialFields } from "../../core/fields";
import { compareText, type JsonObject } from "../../core/json";
import type { FieldChange, ItemChange } from "../../core/report";
import { termsOf, totalsOf, type ItemRecord, type Priced } from "../plan";
import { isEdited } from "./item-calls";
import type { LivePaymentItem } from "./live";
import {
  currencyOf,
  isCancelled,
  isPending,
  type DesiredItem,
  type Pairing,
  type PaymentContext,
  type PaymentPlan,
  type Step,
  type Update,
} from "./model";

const PRICE_FIELDS = new Set(["scheduledDate", "amount", "currency"]);

/** An item as it will be once every step is done. */
export interface Resulting extends Priced {
  date: string;
  isOwed: boolean;
  live?: LivePaymentItem;
}

function afterUpdate(step: Update): Resulting {
  const { desired, live, edits, link, unlink } = step;
  const currency = edits.find(({ field }) => field === "currency")?.to;
  return {
    date: isEdited(step, "scheduledDate") ? desired.date : live.date,
    amount: isEdited(step, "amount") ? desired.amount : live.amount,
    currency: typeof currency === "string" ? currency : live.currency,
    isOwed: live.paymentIds.length + link.length === unlink.length,
    live,
  };
}

function afterAdding(desired: DesiredItem, { accountCurrency }: PaymentContext): Resulting {
  const { date, amount, linkedPayments } = desired;
  return {
    date,
    amount,
    currency: currencyOf(desired, accountCurrency),
    isOwed: linkedPayments.length === 0,
  };
}

export function resultingItems(
  items: readonly LivePaymentItem[],
  steps: readonly Step[],
  context: PaymentContext,
): Resulting[] {
  const stepped = new Set(steps.map((step) => (step.action === "add" ? undefined : step.live)));
  return [
    ...items
      .filter((item) => !stepped.has(item) && !isCancelled(item))
      .map((live) => ({
        date: live.date,
        amount: live.amount,
        currency: live.currency,
        isOwed: isPending(live),
        live,
      })),
    ...steps.flatMap((step) => {
      if (step.action === "add") return afterAdding(step.desired, context);
      return step.action === "update" ? afterUpdate(step) : [];
    }),
  ];
}

function linkChange(before: readonly string[], after: readonly string[]): FieldChange[] {
  const [was, will] = [displayed(before.toSorted()), displayed(after.toSorted())];
  return was === will ? [] : [{ field: "linkedPayments", before: was, after: will, drift: false }];
}

function itemChange(step: Step, context: PaymentContext): ItemChange {
  if (step.action === "add") {
    const { key, fields, ownFields, linkedPayments } = step.desired;
    const own: JsonObject = Object.fromEntries(
      ownFields.filter((field) => field !== "currency").map((field) => [field, fields[field]]),
    );
    const details = [...initialFields(own), ...linkChange([], linkedPayments)];
    return {
      action: "add",
      name: key,
      after: termsOf(afterAdding(step.desired, context)),
      fields: details,
      drift: context.unchanged,
    };
  }
  const { id: itemId, paymentIds } = step.live;
  const before = termsOf(step.live);
  if (step.action !== "update")
    return { action: step.action, itemId, name: step.key, before, fields: [], drift: step.drift };
  const payments = [...paymentIds.filter((id) => !step.unlink.includes(id)), ...step.link];
  return {
    action: "update",
    itemId,
    name: step.desired.key,
    before,
    after: termsOf(afterUpdate(step)),
    fields: [
      ...step.edits.filter(({ field }) => !PRICE_FIELDS.has(field)).map(changeOf),
      ...linkChange(paymentIds, payments),
    ],
    drift: step.edits.some(({ drift }) => drift),
  };
}

/** The steps as a reader sees them, and the money before and after. */
export function describeSteps(
  items: readonly LivePaymentItem[],
  steps: readonly Step[],
  resulting: readonly Resulting[],
  context: PaymentContext,
): Pick<PaymentPlan, "items" | "totals" | "outcome"> {
  const dateOf = ({ before, after }: ItemChange): string => (before ?? after)?.date ?? "";
  return {
    items: steps.map((step) => itemChange(step, context)).sort((a, b) => compareText(dateOf(a), dateOf(b))),
    totals: totalsOf(
      items.filter(isPending),
      resulting.filter(({ isOwed }) => isOwed),
    ),
    outcome: resulting
      .map(({ date, amount }) => `${date} ${amount}`)
      .sort()
      .join(),
  };
}

export function recordOf(items: readonly LivePaymentItem[], { pairs, skippedInZuora }: Pairing): ItemRecord {
  const bound = pairs.flatMap(({ desired, live }) => (desired && live ? { desired, live } : []));
  const ids = new Set(bound.map(({ live }) => live.id));
  return {
    bindings: bound.map(({ desired, live }) => [desired.label, live.id, desired.date, desired.amount]),
    others: items.filter(({ id }) => !ids.has(id)).map(({ id }) => id),
    skippedInZuora,
  };
}

export function driftedArguments(steps: readonly Step[], isRecurring: boolean): PaymentPlan["drifted"] {
  const list = isRecurring ? "overrides" : "items";
  return steps.flatMap((step) => {
    if (step.action === "cancel") {
      const { date, amount } = step.live;
      return [{ path: [list, `${date}, added in Zuora`], value: { scheduledDate: date, amount } }];
    }
    if (step.action !== "update") return [];
    return step.edits.map(({ field, from }) => ({
      path: [list, step.desired.label, ...argumentPath(field)],
      value: from,
    }));
  });
}
