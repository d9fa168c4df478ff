import type { Day } from "../tenant/calendar";
import { leftAfter, smaller, sum } from "../tenant/money";
import type { InvoiceItem, InvoiceSchedule } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { bookedCharges } from "./scope";

type Progress = "Pending" | "PartiallyProcessed" | "FullyProcessed";

export function isPending(item: InvoiceItem): boolean {
  return item.status === "Pending";
}

export function isProcessed(item: InvoiceItem): boolean {
  return item.status === "Processed";
}

export function progressOf({ items }: InvoiceSchedule): Progress {
  if (items.every(isProcessed)) return "FullyProcessed";
  return items.some(isProcessed) ? "PartiallyProcessed" : "Pending";
}

export function statusOf(schedule: InvoiceSchedule): Progress | "Paused" {
  return schedule.paused ? "Paused" : progressOf(schedule);
}

export function nextRunDateOf(schedule: InvoiceSchedule): Day | null {
  const next = schedule.items.find(isPending);
  return next ? (schedule.nextRunDateOverride ?? next.runDate) : null;
}

export function withItem(schedule: InvoiceSchedule, changed: InvoiceItem): InvoiceSchedule {
  return { ...schedule, items: schedule.items.map((item) => (item.id === changed.id ? changed : item)) };
}

/** Saves the schedule with what is left of its charges spread over the pending items, earliest first. */
export function save(tenant: Tenant, schedule: InvoiceSchedule): InvoiceSchedule {
  const worth = sum(bookedCharges(tenant, schedule.bookings).map((charge) => charge.actualAmount));
  const settled = schedule.items.filter((item) => !isPending(item));
  let left = leftAfter(worth, sum(settled.map((item) => item.actualAmount)));
  const items = schedule.items.map((item) => {
    if (!isPending(item)) return item;
    const actualAmount = smaller(item.amount, left);
    left = leftAfter(left, actualAmount);
    return { ...item, actualAmount };
  });
  const saved = { ...schedule, items };
  tenant.putInvoiceSchedule(saved);
  return saved;
}
