import { invoice, payment } from "../support/world";

/** Short ways to write one-resource programs on the emulator's sample tenant, where today is 2026-12-01. */

export const [JAN, FEB, MAR, APR] = ["2027-01-15", "2027-02-15", "2027-03-15", "2027-04-15"];

export const at = (scheduledDate, amount = 100, more = {}) => ({ scheduledDate, amount, ...more });
export const on = (runDate, amount, more = {}) => ({ runDate, amount, ...more });

export const custom = (items, args = {}, options = {}) => ({
  plan: payment({ accountNumber: "A00000001", items, ...args }, options),
});

/** Four payments of 100, from January to April, unless `args` says otherwise. */
export const monthly = (args = {}, options = {}) => ({
  plan: payment(
    { accountNumber: "A00000001", startDate: JAN, period: "Monthly", occurrences: 4, amount: 100, ...args },
    options,
  ),
});

/** On an order worth 800. */
export const billing = (scheduleItems, args = {}, options = {}) => ({
  plan: invoice({ accountKey: "A00000003", orders: ["O-00001446"], scheduleItems, ...args }, options),
});

export const editItem = (world, date, body) =>
  world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(date).id}`, body);
export const closeItem = (world, date, how = "cancel") =>
  world.inZuora("PUT", `/v1/payment-schedule-items/${world.itemOn(date).id}/${how}`, {});

/** Sends the invoice schedule back whole, as Zuora's UI does, with `items` laid over its items by position. */
export function editInvoice(world, items, more = {}) {
  const { id, orders, scheduleItems } = world.invoice;
  const kept = scheduleItems.map((item, n) => ({
    id: item.id,
    runDate: item.runDate ?? undefined,
    amount: item.amount,
    ...items[n],
  }));
  return world.inZuora("PUT", `/v1/invoice-schedules/${id}`, {
    orders,
    scheduleItems: [...kept, ...items.slice(kept.length)],
    ...more,
  });
}

export const pendingOf = (world) =>
  world.payment.items
    .filter(({ status }) => status === "Pending")
    .map(({ scheduledDate, amount }) => `${scheduledDate} ${amount}`)
    .sort();

export const noticesIn = ({ reports }) => reports.plan.notices.map(({ code }) => code);
