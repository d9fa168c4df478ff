import { argumentPath, bodyOf, changeOf, displayed, initialFields, withoutBlanks } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import type { FieldChange, ItemChange } from "../../core/report";
import { byDate, isCancelled, removalOf, termsOf } from "../items";
import type { ItemRecord } from "../plan";
import type { LivePaymentItem } from "./live";
import {
  additions,
  currencyOf,
  type DesiredPayment,
  type ItemStep,
  type Pairing,
  type PaymentContext,
  type PaymentPair,
  type PaymentPlan,
  type Update,
} from "./model";

const PRICE_FIELDS = new Set(["scheduledDate", "amount", "currency"]);

function afterUpdate({ live, edits, laterEdits, link, unlink }: Update): LivePaymentItem {
  const {
    scheduledDate = live.date,
    amount = live.amount,
    currency = live.currency,
  } = bodyOf([...edits, ...laterEdits]) as Partial<Record<string, string>>;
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
function afterAdding(
  desired: DesiredPayment,
  inherited: JsonObject | undefined,
  { accountCurrency }: PaymentContext,
): LivePaymentItem {
  const [paymentIds, fields] = [desired.linkedPayments, { ...inherited, ...withoutBlanks(desired.fields) }];
  const status = paymentIds.length > 0 ? "Processed" : "Pending";
  return {
    ...desired,
    id: "",
    status,
    fields,
    currency: currencyOf({ ...desired, fields }, accountCurrency),
    paymentIds,
  };
}

export interface PaymentRow extends PaymentPair {
  after?: LivePaymentItem;
}

/** Each pair, with its item as it will be once every step is done. */
export function paymentLedger(
  { pairs, inherited }: Pairing,
  steps: readonly ItemStep[],
  context: PaymentContext,
): PaymentRow[] {
  const byLive = new Map(
    steps.flatMap((step) => (step.action === "add" ? [] : [[step.live, step] as const])),
  );
  const added = new Set(additions(steps));
  return pairs.map((pair) => {
    const { live, amountByTerms, dateByTerms } = pair;
    const step = live && byLive.get(live);
    const desired =
      pair.desired && dateByTerms !== undefined
        ? { ...pair.desired, date: dateByTerms, amount: amountByTerms ?? pair.desired.amount }
        : pair.desired;
    if (desired && added.has(desired)) return { desired, after: afterAdding(desired, inherited, context) };
    if (step) return { ...pair, desired, after: step.action === "update" ? afterUpdate(step) : undefined };
    return { ...pair, desired, after: live && !isCancelled(live) ? live : undefined };
  });
}

function linkChange(before: readonly string[], after: readonly string[]): FieldChange[] {
  const [was, will] = [displayed(before.toSorted()), displayed(after.toSorted())];
  return was === will ? [] : [{ field: "linkedPayments", before: was, after: will, drift: false }];
}

function itemChange(step: ItemStep, inherited: JsonObject | undefined, context: PaymentContext): ItemChange {
  if (step.action === "add") {
    const { key, fields, ownFields, linkedPayments } = step.desired;
    const own: JsonObject = Object.fromEntries(
      ownFields.filter((field) => field !== "currency").map((field) => [field, fields[field]]),
    );
    const added = afterAdding(step.desired, inherited, context);
    const method = added.fields.paymentMethodId;
    const details = [...initialFields(own), ...linkChange([], linkedPayments)];
    return {
      action: "add",
      name: key,
      after: termsOf(added),
      paymentMethod: typeof method === "string" && !("paymentMethodId" in own) ? method : undefined,
      fields: details,
      drift: context.unchanged,
    };
  }
  if (step.action !== "update") return { ...removalOf(step.live, step.action, step.drift), name: step.key };
  const { live, desired } = step;
  const edits = [...step.edits, ...step.laterEdits];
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

/** The steps as a reader sees them. */
export function describeSteps(
  steps: readonly ItemStep[],
  { inherited }: Pairing,
  context: PaymentContext,
): ItemChange[] {
  return steps
    .map((step) => itemChange(step, inherited, context))
    .sort((a, b) => byDate(a.before ?? a.after ?? {}, b.before ?? b.after ?? {}));
}

export function recordOf(
  items: readonly LivePaymentItem[],
  { pairs, skippedInZuora, addedForSkips }: Pairing,
): ItemRecord {
  const bound = pairs.flatMap(({ desired, live }) => (desired && live ? { desired, live } : []));
  const ids = new Set(bound.map(({ live }) => live.id));
  // Only the record knows the amount of an item that was deleted in Zuora, and the shares of a total depend on it.
  const present = new Set(items.map(({ id }) => id));
  return {
    bindings: bound.map(({ desired, live }) => [
      desired.label,
      live.id,
      desired.date,
      present.has(live.id) ? desired.amount : live.amount,
    ]),
    others: items.filter(({ id }) => !ids.has(id)).map(({ id }) => id),
    skippedInZuora,
    ...(addedForSkips && { addedForSkips }),
  };
}

export function driftedArguments(steps: readonly ItemStep[], isRecurring: boolean): PaymentPlan["drifted"] {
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
