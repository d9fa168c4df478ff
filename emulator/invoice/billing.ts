import Big from "big.js";
import { atHour, compareText, dayOf, nextFullHour, type Moment } from "../tenant/calendar";
import { brokenRule } from "../tenant/errors";
import { difference, inCurrencyFormat, isPositive, smaller, sum, type Decimal } from "../tenant/money";
import type { InvoiceItem, InvoiceSchedule } from "../tenant/records";
import { SYSTEM_USER_ID, type Tenant } from "../tenant/tenant";
import { wrongStatus } from "./operations";
import { isPending, nextRunDateOf, save, withItem } from "./schedule";
import { schedulesOn } from "./scope";

/** Does the work of every hourly scan for due items after now, up to and including `until`. */
export function runBilling(tenant: Tenant, until: Moment): void {
  const firstScan = nextFullHour(tenant.clock.now);
  for (const before of tenant.invoiceSchedules.all()) {
    let schedule = before;
    let at = firstScan;
    for (const item of before.paused ? [] : before.items.filter(isPending)) {
      const runDate = nextRunDateOf(schedule);
      if (runDate === null || item.runDate === null) break;
      if (atHour(runDate, 0) > at) at = atHour(runDate, 0);
      if (at > until) break;
      schedule = bill(tenant, schedule, item, at);
    }
    if (schedule !== before) save(tenant, schedule);
  }
  tenant.billings.sort((left, right) => compareText(left.date, right.date));
}

/** Bills the earliest pending item now, and returns it. */
export function execute(tenant: Tenant, schedule: InvoiceSchedule, itemId: string | undefined): InvoiceItem {
  const item = schedule.items.find(isPending);
  if (schedule.paused || !item) throw wrongStatus(schedule, "executed");
  if (itemId !== undefined && itemId !== item.id) {
    throw brokenRule(
      `Item ${itemId} is not the earliest pending item of invoice schedule ${schedule.number}.`,
    );
  }
  if (item.runDate === null) throw brokenRule(`Item ${item.id} has no run date and cannot be executed.`);
  save(tenant, bill(tenant, schedule, item, tenant.clock.now));
  return item;
}

/** Puts an item in any status, if there is one with this id. Back to `Pending` reverses its invoice. */
export function forceItemStatus(tenant: Tenant, itemId: string, status: string): boolean {
  const schedule = tenant.invoiceSchedules.get(tenant.scheduleIdOfItem(itemId));
  const item = schedule?.items.find(({ id }) => id === itemId);
  if (!schedule || !item) return false;
  save(
    tenant,
    withItem(schedule, { ...item, status, invoiceId: status === "Pending" ? null : item.invoiceId }),
  );
  return true;
}

/** Removes products worth `reduction` from an order, last charges first. */
export function shrinkOrder(tenant: Tenant, orderNumber: string, reduction: Decimal): void {
  const order = tenant.orders.byNumber(orderNumber);
  if (!order) throw new Error(`The tenant has no order ${orderNumber}.`);
  const worth = sum(order.charges.map((charge) => charge.actualAmount));
  if (new Big(reduction).gt(worth)) {
    throw new Error(`The order ${orderNumber} is worth ${worth}, so it cannot shrink by ${reduction}.`);
  }
  let left = difference(worth, reduction);
  const charges = order.charges.map((charge) => {
    const actualAmount = smaller(charge.actualAmount, left);
    left = difference(left, actualAmount);
    return { ...charge, actualAmount };
  });
  tenant.putOrder({ ...order, charges, ...tenant.touched() });
  for (const schedule of schedulesOn(tenant, order)) save(tenant, schedule);
}

function bill(tenant: Tenant, schedule: InvoiceSchedule, item: InvoiceItem, at: Moment): InvoiceSchedule {
  const { accountNumber, currency } = schedule.account;
  const invoiceId = isPositive(item.actualAmount) ? tenant.newId() : null;
  if (invoiceId !== null) {
    tenant.billings.push({
      accountNumber,
      scheduleId: schedule.id,
      itemId: item.id,
      date: dayOf(at),
      amount: inCurrencyFormat(item.actualAmount, currency),
      currency,
    });
  }
  const touched = { updatedAt: at, updatedById: SYSTEM_USER_ID };
  const billed = { ...item, status: "Processed", invoiceId, ...touched };
  return { ...withItem(schedule, billed), nextRunDateOverride: null, ...touched };
}
