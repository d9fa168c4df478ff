import { nthDate, type IsoDate } from "../../core/dates";
import { bodyOf, clearsOf, withoutBlanks } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { exceeds, wireNumber } from "../../core/money";
import { isImminent } from "../calendar";
import type { DesiredPayment, ItemStep, PaymentCall, Update } from "./model";

/** How far off an item waits until its payment is linked. */
const PARKED_MONTHS = 120;

export function editOf(
  { edits }: Update,
  field: "scheduledDate" | "amount",
): { from: string; to: string } | undefined {
  return edits.find((edit) => edit.field === field) as { from: string; to: string } | undefined;
}

export function raisesAmount(update: Update): boolean {
  const amount = editOf(update, "amount");
  return amount !== undefined && exceeds(amount.to, amount.from);
}

export function lowersAmount(update: Update): boolean {
  const amount = editOf(update, "amount");
  return amount !== undefined && exceeds(amount.from, amount.to);
}

/** A link takes a payment off what is to be collected. One that raises the amount may not go before what pays for that. */
export function isPlainLink(update: Update): boolean {
  return update.link.length > 0 && update.unlink.length === 0 && !raisesAmount(update);
}

/** Lower comes first, so that a run cut short leaves the customer owing too little rather than too much. */
export function urgency(step: ItemStep): number {
  if (step.action !== "update") return { cancel: 1, skip: 2, add: 7 }[step.action];
  if (step.unlink.length > 0) return 8;
  if (isPlainLink(step)) return 0;
  const [date, amount] = [editOf(step, "scheduledDate"), editOf(step, "amount")];
  const isSooner = date !== undefined && date.to < date.from;
  if (lowersAmount(step)) return isSooner ? 4 : 3;
  if (amount && date && !isSooner) return 5;
  return amount || isSooner ? 6 : 3;
}

/** The calls for steps on existing items, in a safe order. */
export function itemCalls(steps: readonly ItemStep[], today: IsoDate): PaymentCall[] {
  return steps
    .toSorted((a, b) => urgency(a) - urgency(b))
    .flatMap((step): PaymentCall | [] => {
      if (step.action === "add") return [];
      const { id: itemId, date, status } = step.live;
      const due = status === "Pending" && date <= today;
      if (step.action !== "update") return { kind: `${step.action}-item`, itemId, due };
      const body: JsonObject = bodyOf(step.edits);
      if (typeof body.amount === "string") body.amount = wireNumber(body.amount);
      if (step.link.length > 0) body.linkPayments = step.link;
      if (step.unlink.length > 0) body.unlinkPayments = step.unlink;
      return { kind: "update-item", itemId, body, clears: clearsOf(`the item on ${date}`, step.edits), due };
    });
}

/**
 * An item cannot be linked until it exists. One that Zuora could collect meanwhile is created on a far-off
 * date, and the call that links it also moves it.
 */
export function newItemBody(
  { date, amount, fields, linkedPayments }: DesiredPayment,
  today: IsoDate,
): JsonObject {
  const isParked = linkedPayments.length > 0 && isImminent(date, today);
  return withoutBlanks({
    scheduledDate: isParked ? nthDate(today, { months: PARKED_MONTHS }, 1) : date,
    amount: wireNumber(amount),
    ...fields,
    // The one place where Zuora types the hour as a string.
    runHour: typeof fields.runHour === "number" ? String(fields.runHour) : undefined,
  });
}
