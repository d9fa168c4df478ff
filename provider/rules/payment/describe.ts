import { argumentPath, bodyOf, changeOf, displayed, initialFields } from "../../core/fields";
import { compareText, type JsonObject } from "../../core/json";
import type { FieldChange, ItemChange } from "../../core/report";
import { isCancelled, isPending, removalOf, termsOf, totalsOf } from "../items";
import type { ItemRecord } from "../plan";
import type { LivePaymentItem } from "./live";
import {
  additions,
  currencyOf,
  type DesiredPayment,
  type Pairing,
  type PaymentContext,
  type PaymentPlan,
  type Step,
  type Update,
} from "./model";

const PRICE_FIELDS = new Set(["scheduledDate", "amount", "currency"]);

function afterUpdate({ live, edits, link, unlink }: Update): LivePaymentItem {
  const {
    scheduledDate = live.date,
    amount = live.amount,
    currency = live.currency,
  } = bodyOf(edits) as Partial<Record<string, string>>;
  const paymentIds = [...live.paymentIds.filter((id) => !unlink.includes(id)), ...link];
  return {
    ...live,
    date: scheduledDate,
    amount,
    currency,
    paymentIds,
    status: paymentIds.length > 0 ? "Processed" : "Pending",
  };
}

/** Its id is empty, since Zuora has yet to give it one. */
function afterAdding(desired: DesiredPayment, { accountCurrency }: PaymentContext): LivePaymentItem {
  const { linkedPayments: paymentIds } = desired;
  const status = paymentIds.length > 0 ? "Processed" : "Pending";
  return { ...desired, id: "", status, currency: currencyOf(desired, accountCurrency), paymentIds };
}

/** The items that are not cancelled, as they will be once every step is done. */
export function resultingItems(
  items: readonly LivePaymentItem[],
  steps: readonly Step[],
  context: PaymentContext,
): LivePaymentItem[] {
  const stepped = new Set(steps.map((step) => (step.action === "add" ? undefined : step.live)));
  return [
    ...items.filter((item) => !stepped.has(item) && !isCancelled(item)),
    ...steps.flatMap((step) => (step.action === "update" ? afterUpdate(step) : [])),
    ...additions(steps).map((desired) => afterAdding(desired, context)),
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
  if (step.action !== "update") return { ...removalOf(step.live, step.action, step.drift), name: step.key };
  const { live, desired, edits } = step;
  const after = afterUpdate(step);
  const details = edits.filter(({ field }) => !PRICE_FIELDS.has(field)).map(changeOf);
  return {
    action: "update",
    itemId: live.id,
    name: desired.key,
    before: termsOf(live),
    after: termsOf(after),
    fields: [...details, ...linkChange(live.paymentIds, after.paymentIds)],
    drift: edits.some(({ drift }) => drift),
  };
}

/** The steps as a reader sees them, and the money before and after. */
export function describeSteps(
  items: readonly LivePaymentItem[],
  steps: readonly Step[],
  resulting: readonly LivePaymentItem[],
  context: PaymentContext,
): Pick<PaymentPlan, "items" | "totals" | "outcome"> {
  const dateOf = ({ before, after }: ItemChange): string => (before ?? after)?.date ?? "";
  return {
    items: steps.map((step) => itemChange(step, context)).sort((a, b) => compareText(dateOf(a), dateOf(b))),
    totals: totalsOf(items.filter(isPending), resulting.filter(isPending)),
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
