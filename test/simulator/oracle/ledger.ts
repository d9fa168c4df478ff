import { fromHundredths, hundredths } from "../calendar";

/** The custom field by which every schedule names the agreement that it was made for. */
export const AGREEMENT_FIELD = "Agreement__c";

const views = new WeakMap();

/**
 * Every schedule that the tenant holds, by id, read from its own records and not through the API.
 *
 * A schedule's `charges` are its items that are not cancelled. `size` is an amount or a percentage, in hundredths.
 * `isComing` says that Zuora will act on a pending one if nobody does anything.
 */
export function schedulesIn(tenant) {
  const schedules = new Map();
  const add = (record, view) => {
    if (!views.has(record)) views.set(record, view(record, tenant));
    schedules.set(record.id, views.get(record));
  };
  for (const record of tenant.paymentSchedules.all()) add(record, paymentView);
  for (const record of tenant.invoiceSchedules.all()) add(record, invoiceView);
  return schedules;
}

function common({ id, number, account, customFields }) {
  return { id, number, account: account.accountNumber, tag: customFields[AGREEMENT_FIELD] };
}

function paymentView(record, tenant) {
  const { cancellation, items } = record;
  const isToBeCancelled = ({ scheduledDate }) =>
    cancellation?.isDeferred && scheduledDate >= cancellation.cancelDate;
  const charge = (item) => ({
    id: item.id,
    date: item.scheduledDate,
    size: hundredths(item.amount),
    currency: item.currency,
    method: item.paymentMethodId ?? undefined,
    status: item.status,
    isPending: item.status === "Pending",
    isComing: item.status === "Pending" && !isToBeCancelled(item),
    paymentIds: item.paymentIds,
    paid: item.paymentIds.reduce((total, id) => total + hundredths(tenant.payments.get(id).amount), 0),
  });
  return {
    ...common(record),
    type: "PaymentSchedule",
    record,
    charges: items.filter(({ status }) => status !== "Canceled").map(charge),
  };
}

function invoiceView(record) {
  const next = record.items.find(({ status }) => status === "Pending");
  const charge = (item) => ({
    id: item.id,
    date: item.runDate ?? undefined,
    /** Set where Zuora will bill the item on another day than its own. */
    billedOn:
      (item === next && record.nextRunDateOverride !== item.runDate && record.nextRunDateOverride) ||
      undefined,
    size: hundredths(item.percentage ?? item.amount),
    isPercentage: item.percentage !== null,
    currency: record.account.currency,
    name: item.name ?? undefined,
    status: item.status,
    isPending: item.status === "Pending",
    isComing: item.status === "Pending" && !record.paused,
  });
  return { ...common(record), type: "InvoiceSchedule", record, charges: record.items.map(charge) };
}

export const termsOf = ({ date, size }) => `${date ?? "undated"} ${fromHundredths(size)}`;

export const listed = (charges) => charges.map(termsOf).sort().join(", ") || "nothing";

/** The members of `list` that are left when each of `others` has taken one like itself. */
export function without(list, others, keyOf = termsOf) {
  const keys = others.map(keyOf);
  return list.filter((member) => {
    const position = keys.indexOf(keyOf(member));
    if (position !== -1) keys.splice(position, 1);
    return position === -1;
  });
}
