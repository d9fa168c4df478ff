import { fromHundredths, plusAmount, plusDays, plusPeriods } from "../calendar";
import { isRecurring } from "../oracle/declared";
import { AMOUNTS, dateAhead, METHODS } from "./declarations";

// What a person does in Zuora. Each edit takes `{ sim, random, schedule, pending, settled }`. Zuora may refuse it.

const DAYS = [-20, -5, 5, 10, 31];
const PAYMENTS = "/v1/payment-schedules";
const INVOICES = "/v1/invoice-schedules";

export const itemPath = ({ id }) => `/v1/payment-schedule-items/${id}`;
const pathOf = ({ type, id }) => `${type === "PaymentSchedule" ? PAYMENTS : INVOICES}/${id}`;

const onPending = (edit) => (context) =>
  context.pending.length > 0 && edit(context.random.pickEarly(context.pending), context);
const onSettled = (edit) => (context) =>
  context.settled.length > 0 && edit(context.random.pick(context.settled), context);

export function link(sim, item, paymentId, field = "linkPayments") {
  const reference = sim.zuora.switches.linkPaymentsForm === "strings" ? paymentId : { paymentId };
  return sim.inZuora("PUT", itemPath(item), { [field]: [reference] });
}

export const retry = (sim, { id }) =>
  sim.inZuora("POST", "/v1/payment-schedule-items/retry-payment", { items: [{ id }] });

function payByCheque(item, { sim, schedule }, size = item.size) {
  return link(
    sim,
    item,
    sim.zuora.addPayment({ accountNumber: schedule.account, amount: fromHundredths(size) }).id,
  );
}

function onDocument(edit) {
  return (context) =>
    context.schedule.record.documents.length > 0 && edit(context.schedule.record.documents[0], context);
}

const PAYMENT_EDITS = {
  "move an item": onPending((item, { sim, random }) =>
    sim.inZuora("PUT", itemPath(item), { scheduledDate: plusDays(item.date, random.pick(DAYS)) }),
  ),
  async "move every item"({ sim, pending, schedule }) {
    const period = schedule.record.recurrence?.period ?? "Monthly";
    for (const item of pending)
      await sim.inZuora("PUT", itemPath(item), { scheduledDate: plusPeriods(item.date, period, 1) });
  },
  "change an amount": onPending((item, { sim, random }) =>
    sim.inZuora("PUT", itemPath(item), { amount: random.pick(AMOUNTS) }),
  ),
  async "shift money"({ sim, random, pending }) {
    const change = random.pick([-25, 25]);
    for (const [index, item] of pending.slice(0, 2).entries())
      await sim.inZuora("PUT", itemPath(item), {
        amount: plusAmount(fromHundredths(item.size), index === 0 ? change : -change),
      });
  },
  "change a method": onPending((item, { sim, random }) =>
    sim.inZuora("PUT", itemPath(item), { paymentMethodId: random.pick(METHODS) }),
  ),
  "change a currency": onPending((item, { sim }) => sim.inZuora("PUT", itemPath(item), { currency: "EUR" })),
  "cancel an item": onPending((item, { sim }) => sim.inZuora("PUT", `${itemPath(item)}/cancel`)),
  "cancel and delete an item": onPending(async (item, { sim }) => {
    await sim.inZuora("PUT", `${itemPath(item)}/cancel`);
    await sim.inZuora("DELETE", itemPath(item));
  }),
  "cancel the schedule": ({ sim, random, schedule }) =>
    sim.inZuora("PUT", `${pathOf(schedule)}/cancel`, {
      cancelDate: plusDays(sim.today, random.pick([0, 0, 60])),
    }),
  async "delete the schedule"({ sim, schedule }) {
    await sim.inZuora("PUT", `${pathOf(schedule)}/cancel`, { cancelDate: sim.today });
    await sim.inZuora("DELETE", pathOf(schedule));
  },
  "link a cheque": onPending(payByCheque),
  "link a small cheque": onPending((item, context) => payByCheque(item, context, 100)),
  "link a cheque to a paid item": onSettled(payByCheque),
  unlink: onSettled(
    (item, { sim }) => item.paymentIds.length > 0 && link(sim, item, item.paymentIds[0], "unlinkPayments"),
  ),
  refund: onSettled((item, { sim }) => sim.setItemStatus(item, "Pending")),
  "collect early": onPending((item, { sim }) => retry(sim, item)),
  retry: onSettled((item, { sim }) => item.status === "Error" && retry(sim, item)),
  "start processing": onPending((item, { sim }) => sim.setItemStatus(item, "Processing")),
  "decline the card": ({ sim, random, schedule }) => sim.decline(schedule.account, random.chance(0.8)),
  "pay the invoice by hand": onDocument(({ number, balance }, { sim, random, schedule }) => {
    const amount = Number(balance) > 100 && random.chance(0.5) ? plusAmount(balance, -100) : balance;
    sim.log(() => `in Zuora: ${amount} is paid on ${number}`);
    sim.zuora.addPayment({ accountNumber: schedule.account, amount, appliedTo: number });
  }),
  "cancel the invoice": onDocument((document, { sim }) => {
    sim.log(() => `in Zuora: ${document.number} is cancelled`);
    sim.tenant.changeDocument(document, { status: "Canceled" });
  }),
  "turn auto-pay on": onDocument(({ number }, { sim }) =>
    sim.inZuora("PUT", `/v1/invoices/${number}`, { autoPay: true }),
  ),
};

const addItem = ({ sim, schedule }, scheduledDate, amount) =>
  sim.inZuora("POST", `${pathOf(schedule)}/items`, { items: [{ scheduledDate, amount }] });

const CUSTOM_EDITS = {
  ...PAYMENT_EDITS,
  "add an item": (context) =>
    addItem(context, dateAhead(context.sim.today, context.random), context.random.pick(AMOUNTS)),
  "cancel an item and add it later": onPending(async (item, context) => {
    await addItem(context, plusDays(item.date, context.random.pick([0, 10])), fromHundredths(item.size));
    await context.sim.inZuora("PUT", `${itemPath(item)}/cancel`);
  }),
};

const changeTerms = (termsOf) => (context) =>
  context.sim.inZuora("PUT", pathOf(context.schedule), termsOf(context));

const RECURRING_EDITS = {
  ...PAYMENT_EDITS,
  skip: onPending((item, { sim }) => sim.inZuora("PUT", `${itemPath(item)}/skip`)),
  async "cancel one and skip the next"({ sim, pending }) {
    for (const [index, item] of pending.slice(0, 2).entries())
      await sim.inZuora("PUT", `${itemPath(item)}/${["cancel", "skip"][index]}`);
  },
  postpone: changeTerms(({ sim, pending, schedule }) => ({
    periodStartDate: plusPeriods(pending[0]?.date ?? sim.today, schedule.record.recurrence.period, 1),
  })),
  "change the period": changeTerms(({ sim, random }) => ({
    period: random.pick(["Weekly", "Monthly"]),
    periodStartDate: dateAhead(sim.today, random),
  })),
  "change the count": changeTerms(({ schedule, random }) => ({
    occurrences: schedule.record.items.length + random.pick([-1, 1]),
  })),
  "change every amount": changeTerms(({ random }) => ({ amount: random.pick(AMOUNTS) })),
};

/** Sends the whole schedule, as Zuora needs it, after `change` has edited the pending items. */
export function updateInvoiceSchedule(sim, schedule, change, fields = {}) {
  const { orders, items, notes, customFields, invoiceSeparately } = schedule.record;
  const rows = items.map(({ id, runDate, name, amount, percentage }) => ({
    id,
    runDate,
    name,
    ...(percentage === null ? { amount } : { percentage }),
  }));
  const isPending = (row) => items.find(({ id }) => id === row.id).status === "Pending";
  const pending = rows.filter(isPending);
  if (pending.length > 0) change(pending, "amount" in pending[0] ? "amount" : "percentage");
  const scheduleItems = [...rows.filter((row) => !isPending(row)), ...pending].sort((a, b) =>
    (a.runDate || "9").localeCompare(b.runDate || "9"),
  );
  return sim.inZuora("PUT", pathOf(schedule), {
    orders,
    notes,
    invoiceSeparately,
    ...customFields,
    scheduleItems,
    ...fields,
  });
}

const editMilestones = (change) => (context) =>
  updateInvoiceSchedule(context.sim, context.schedule, (rows, field) => change(rows, field, context));
const act =
  (method, action, body) =>
  ({ sim, schedule }) =>
    sim.inZuora(method, `${pathOf(schedule)}${action}`, body);

const INVOICE_EDITS = {
  "move a milestone": editMilestones((rows, _, { sim, random }) => {
    const row = random.pickEarly(rows);
    row.runDate = plusDays(row.runDate ?? sim.today, random.pick(DAYS));
  }),
  "move every milestone": editMilestones((rows) =>
    rows.forEach((row) => (row.runDate &&= plusPeriods(row.runDate, "Monthly", 1))),
  ),
  "shift money": editMilestones((rows, field) =>
    rows.slice(0, 2).forEach((row, index) => (row[field] = plusAmount(row[field], index === 0 ? 4 : -4))),
  ),
  split: editMilestones((rows, field, { sim }) => {
    rows[0][field] = plusAmount(rows[0][field], -3);
    rows.push({ runDate: plusDays(rows[0].runDate ?? sim.today, 2), [field]: 3 });
  }),
  merge: editMilestones(
    (rows, field) => rows.length > 1 && (rows[0][field] = plusAmount(rows[0][field], rows.pop()[field])),
  ),
  "set the next run date": ({ sim, random, schedule }) =>
    updateInvoiceSchedule(sim, schedule, () => undefined, {
      nextRunDate: plusDays(sim.today, random.between(1, 60)),
    }),
  pause: act("PUT", "/pause"),
  resume: act("PUT", "/resume"),
  "bill early": act("POST", "/execute", {}),
  "delete the schedule": act("DELETE", ""),
  "reverse an invoice": ({ sim, settled }) =>
    settled.length > 0 && sim.setItemStatus(settled.at(-1), "Pending"),
  "remove a product"({ sim, schedule }) {
    const [order] = schedule.record.orders;
    if (sim.tenant.orders.byNumber(order).charges[0].actualAmount !== "1200") return;
    sim.log(() => `in Zuora: ${order} shrinks by 100`);
    sim.zuora.shrinkOrder(order, 100);
  },
};

export async function editInZuora(sim, random) {
  const [tag] = sim.pickDeclared(random);
  const schedule = tag && sim.oracle.schedulesOf(tag).at(-1);
  if (!schedule) return;
  const inOrder = schedule.charges.toSorted((a, b) => (a.date ?? "9").localeCompare(b.date ?? "9"));
  const [pending, settled] = [true, false].map((isPending) =>
    inOrder.filter((charge) => charge.isPending === isPending),
  );
  const edits =
    schedule.type === "InvoiceSchedule"
      ? INVOICE_EDITS
      : schedule.record.recurrence
        ? RECURRING_EDITS
        : CUSTOM_EDITS;
  const [, edit] = sim.pickEnabled(edits, random);
  await edit({ sim, random, schedule, pending, settled });
}

/** Makes the declared schedule as a person would have, before there was a program. Returns its number. */
export async function createByHand(sim, { paused, skip, overrides, totalAmount, ...args }) {
  const { customFields, items, ...terms } = args;
  if (isRecurring(args) && (skip || overrides || totalAmount)) return undefined;
  const body = {
    ...terms,
    ...customFields,
    items: items?.map(({ key, ...item }) => ({ ...item, paymentMethodId: args.paymentMethodId })),
  };
  const made = await sim.inZuora("POST", args.orders ? INVOICES : PAYMENTS, {
    ...body,
    ...(args.billingDocument && { standalone: false }),
  });
  return made?.paymentScheduleNumber ?? made?.number;
}

/** Stops whatever the schedule would still charge. */
export async function endByHand(sim, schedule) {
  if (schedule.type === "InvoiceSchedule") {
    if (!(await sim.inZuora("DELETE", pathOf(schedule))))
      await sim.inZuora("PUT", `${pathOf(schedule)}/pause`);
  } else
    for (const item of schedule.charges.filter(({ isPending }) => isPending))
      await sim.inZuora("PUT", `${itemPath(item)}/cancel`);
}
