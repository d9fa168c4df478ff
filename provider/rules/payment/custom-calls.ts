import type { IsoDate } from "../../core/dates";
import { bodyOf, clearsOf, sameValue, type FieldEdit } from "../../core/fields";
import { itemCalls, newItemBody, urgency } from "./item-calls";
import {
  additions,
  type Calls,
  type DesiredPayment,
  type ItemStep,
  type PaymentCall,
  type PaymentPair,
} from "./model";

export function linksAfterAdding(added: readonly DesiredPayment[]): number {
  return added.filter(({ linkedPayments }) => linkedPayments.length > 0).length;
}

export function customCalls(
  steps: readonly ItemStep[],
  pairs: readonly PaymentPair[],
  scheduleEdits: FieldEdit[],
  today: IsoDate,
): Calls {
  const added = additions(steps);
  const isAfterAdding = (step: ItemStep): boolean => step.action === "update" && step.unlink.length > 0;
  const calls: PaymentCall[] = [
    ...itemCalls(
      steps.filter((step) => !isAfterAdding(step)),
      today,
    ),
    ...(added.length > 0
      ? [{ kind: "add-items" as const, body: { items: added.map((item) => newItemBody(item, today)) } }]
      : []),
    ...itemCalls(steps.filter(isAfterAdding), today),
  ];
  if (scheduleEdits.length === 0) return { calls, laterCalls: linksAfterAdding(added) };

  // Zuora copies a schedule's custom fields down to its items, so the items are read again afterwards.
  const stepped = new Set(
    steps.flatMap((step) => (step.action === "add" || urgency(step) === 0 ? [] : step.live)),
  );
  const overwritten = pairs.filter(
    ({ desired, live }) =>
      live?.status === "Pending" &&
      !stepped.has(live) &&
      scheduleEdits.some(
        ({ field, to }) => desired?.fields[field] !== undefined && !sameValue(desired.fields[field], to),
      ),
  );
  return {
    calls: [
      {
        kind: "update-schedule",
        body: bodyOf(scheduleEdits),
        clears: clearsOf("the schedule", scheduleEdits),
      },
    ],
    laterCalls: calls.length + linksAfterAdding(added) + overwritten.length,
  };
}
