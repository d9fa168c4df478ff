import type { Switches } from "../switches";
import { compareText, type Day } from "../tenant/calendar";
import { brokenRule, found } from "../tenant/errors";
import { sum, type Decimal } from "../tenant/money";
import type { PaymentItem, PaymentSchedule } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { MAX_ITEMS } from "./requests";

export interface LocatedItem {
  schedule: PaymentSchedule;
  item: PaymentItem;
}

const FINAL_STATUSES = new Set(["Processed", "Error", "Canceled"]);

export function findSchedule(tenant: Tenant, key: string): PaymentSchedule {
  return found(tenant.paymentSchedules.byKey(key), key);
}

export function locateItem(tenant: Tenant, itemId: string): LocatedItem | undefined {
  const schedule = tenant.paymentSchedules.get(tenant.scheduleIdOfItem(itemId));
  const item = schedule?.items.find(({ id }) => id === itemId);
  return schedule && item && { schedule, item };
}

export function isPending(item: PaymentItem): boolean {
  return item.status === "Pending";
}

export function byDate(left: PaymentItem, right: PaymentItem): number {
  return compareText(left.scheduledDate, right.scheduledDate) || left.number - right.number;
}

export function countWithStatus(items: readonly PaymentItem[], status: string): number {
  return items.filter((item) => item.status === status).length;
}

export function occurrencesOf(schedule: PaymentSchedule): number {
  return schedule.items.filter((item) => item.countsAsOccurrence).length;
}

/** Cancelled items count, as they do in Zuora's examples. */
export function totalAmountOf(schedule: PaymentSchedule): Decimal {
  return sum(schedule.items.filter((item) => item.countsAsOccurrence).map((item) => item.amount));
}

export function nextPaymentDateOf(schedule: PaymentSchedule): Day | null {
  return schedule.items.filter(isPending).sort(byDate)[0]?.scheduledDate ?? null;
}

export function nextItemNumber(schedule: PaymentSchedule): number {
  return (schedule.items.at(-1)?.number ?? 0) + 1;
}

/** Replaces the items that have the same ids as `changed`. */
export function withItems(schedule: PaymentSchedule, changed: readonly PaymentItem[]): PaymentSchedule {
  const byId = new Map(changed.map((item) => [item.id, item]));
  return { ...schedule, items: schedule.items.map((item) => byId.get(item.id) ?? item) };
}

export function withAddedItems(schedule: PaymentSchedule, added: readonly PaymentItem[]): PaymentSchedule {
  if (schedule.items.length + added.length > MAX_ITEMS) {
    throw brokenRule(`A payment schedule can have at most ${MAX_ITEMS} items.`);
  }
  return { ...schedule, items: [...schedule.items, ...added] };
}

export function withStatus(schedule: PaymentSchedule, switches: Switches): PaymentSchedule {
  return { ...schedule, status: statusOf(schedule, switches) };
}

export function save(tenant: Tenant, schedule: PaymentSchedule): PaymentSchedule {
  const saved = withStatus(schedule, tenant.switches);
  tenant.putPaymentSchedule(saved);
  return saved;
}

export function saveItem(tenant: Tenant, schedule: PaymentSchedule, item: PaymentItem): LocatedItem {
  return { schedule: save(tenant, withItems(schedule, [item])), item };
}

export function requireOpen(tenant: Tenant, schedule: PaymentSchedule): void {
  const { status, number } = schedule;
  if (
    status === "Canceled" ||
    (status === "Completed" && tenant.switches.completedScheduleUpdate === "refused")
  ) {
    throw brokenRule(`Payment schedule ${number} is ${status} and cannot be changed.`);
  }
}

function statusOf({ items, cancellation }: PaymentSchedule, switches: Switches): PaymentSchedule["status"] {
  if (items.some((item) => !FINAL_STATUSES.has(item.status))) return "Active";
  if (cancellation && !cancellation.isDeferred) return "Canceled";
  if (items.every((item) => item.status === "Canceled")) return switches.statusAfterItemsCancelled;
  return items.some((item) => item.status === "Error") ? switches.statusAfterFailedPayment : "Completed";
}
