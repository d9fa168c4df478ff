import { UserError } from "../../provider/core/errors";
import { compareText, type JsonObject } from "../../provider/core/json";
import { route } from "../../provider/zuora/client";
import { paymentSchedule, type PaymentItem, type PaymentSchedule } from "./replies";
import type { Sandbox } from "./sandbox";

/** One major unit is the least that every currency can carry. */
export function itemsOn(sandbox: Sandbox, ...days: string[]): JsonObject[] {
  return days.map((day) => ({ scheduledDate: sandbox.date(day), amount: 1 }));
}

export function monthly(sandbox: Sandbox, terms: JsonObject = {}): JsonObject {
  return { startDate: sandbox.date("01-15"), period: "Monthly", occurrences: 3, amount: 1, ...terms };
}

export function scheduleBody(
  sandbox: Sandbox,
  terms: JsonObject,
): JsonObject & { paymentScheduleNumber: string } {
  return { accountId: sandbox.account.id, paymentScheduleNumber: sandbox.newNumber(), ...terms };
}

export function create(sandbox: Sandbox, terms: JsonObject): Promise<PaymentSchedule> {
  return sandbox.write("POST", "/v1/payment-schedules", scheduleBody(sandbox, terms), paymentSchedule);
}

export function createCustom(sandbox: Sandbox, ...days: string[]): Promise<PaymentSchedule> {
  return create(sandbox, { items: itemsOn(sandbox, ...days) });
}

export function urlOf({ id }: PaymentSchedule): string {
  return route`/v1/payment-schedules/${id}`;
}

export function inDateOrder({ items }: PaymentSchedule): PaymentItem[] {
  return items.toSorted((a, b) => compareText(a.scheduledDate, b.scheduledDate));
}

/** By date, from 0. */
export function itemAt(schedule: PaymentSchedule, index: number): PaymentItem {
  const item = inDateOrder(schedule)[index];
  if (item) return item;
  throw new UserError(`Zuora shows too few items on ${schedule.paymentScheduleNumber}.`);
}

export function itemUrl(schedule: PaymentSchedule, index: number): string {
  return route`/v1/payment-schedule-items/${itemAt(schedule, index).id}`;
}
