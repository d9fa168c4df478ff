import { atHour, compareText, dayOf, nextTimeAtHour, type Moment } from "../tenant/calendar";
import { difference, inCurrencyFormat, isPositive, smaller, sum, type Decimal } from "../tenant/money";
import type { BillingDocument, Payment, PaymentItem, PaymentSchedule } from "../tenant/records";
import { SYSTEM_USER_ID, type Tenant } from "../tenant/tenant";
import type { RetryEntry } from "./requests";
import { isPending, save, withItems, type LocatedItem } from "./schedule";

interface Attempt extends LocatedItem {
  at: Moment;
}

/** Does the work of every hourly payment run after now, up to and including `until`. */
export function runPayments(tenant: Tenant, until: Moment): void {
  const attempts: Attempt[] = [];
  for (const schedule of tenant.paymentSchedules.all()) {
    for (const item of schedule.items.filter(isPending)) {
      const at = dueAt(item, tenant.clock.now);
      if (at <= until) attempts.push({ schedule, item, at });
    }
  }
  // In order of time, because schedules can draw on the same document's balance.
  attempts.sort((left, right) => compareText(left.at, right.at));
  const results = new Map<PaymentSchedule, PaymentItem[]>();
  for (const attempt of attempts) {
    const items = results.get(attempt.schedule) ?? [];
    items.push(collect(tenant, attempt));
    results.set(attempt.schedule, items);
  }
  for (const [schedule, items] of results) saveResults(tenant, schedule, items);
}

export function retryPayment(
  tenant: Tenant,
  { schedule, item }: LocatedItem,
  entry: RetryEntry,
): LocatedItem {
  const { paymentMethodId = item.paymentMethodId, paymentGatewayId = item.paymentGatewayId } = entry;
  const retried = { ...item, paymentMethodId, paymentGatewayId };
  const result = collect(tenant, { schedule, item: retried, at: tenant.clock.now });
  return { schedule: saveResults(tenant, schedule, [result]), item: result };
}

/** A backdated item is collected when its run hour next comes round. */
function dueAt(item: PaymentItem, now: Moment): Moment {
  const scheduled = atHour(item.scheduledDate, item.runHour);
  return scheduled > now ? scheduled : nextTimeAtHour(now, item.runHour);
}

function collect(tenant: Tenant, { schedule, item, at }: Attempt): PaymentItem {
  const { account } = schedule;
  const documents = schedule.standalone ? [] : schedule.documents;
  const attempted = { ...item, errorMessage: null, updatedAt: at, updatedById: SYSTEM_USER_ID };
  const owed = documents.length === 0 ? item.amount : sum(documents.map(({ balance }) => balance));
  if (!isPositive(owed)) {
    const status = tenant.switches.statusWhenDocumentIsPaid;
    return {
      ...attempted,
      status,
      cancellation: status === "Canceled" ? { at, byId: SYSTEM_USER_ID } : null,
    };
  }
  const errorMessage = tenant.declineMessageByAccountId.get(account.id);
  if (errorMessage !== undefined) return { ...attempted, status: "Error", errorMessage };

  const amount = smaller(item.amount, owed);
  const id = tenant.newId();
  const applications = settle(tenant, documents, amount, at);
  tenant.payments.set(id, { id, accountId: account.id, amount, applications, linkedItemId: item.id });
  tenant.collections.push({
    accountNumber: account.accountNumber,
    scheduleId: schedule.id,
    itemId: item.id,
    date: dayOf(at),
    amount: inCurrencyFormat(amount, item.currency),
    currency: item.currency,
    paymentMethodId: item.paymentMethodId ?? account.defaultPaymentMethodId,
  });
  return { ...attempted, status: "Processed", balance: difference(item.amount, amount), paymentIds: [id] };
}

function settle(
  tenant: Tenant,
  documents: readonly BillingDocument[],
  paid: Decimal,
  at: Moment,
): Payment["applications"] {
  let left = paid;
  return documents.map((document) => {
    const amount = smaller(left, document.balance);
    const balance = difference(document.balance, amount);
    tenant.changeDocument(document, { balance, updatedAt: at, updatedById: SYSTEM_USER_ID });
    left = difference(left, amount);
    return { document, amount };
  });
}

function saveResults(
  tenant: Tenant,
  schedule: PaymentSchedule,
  items: readonly PaymentItem[],
): PaymentSchedule {
  const lastPaid = items.findLast((item) => item.paymentIds.length > 0);
  return save(tenant, {
    ...withItems(schedule, items),
    recentPaymentDate: lastPaid ? dayOf(lastPaid.updatedAt) : schedule.recentPaymentDate,
    updatedAt: items.at(-1)?.updatedAt ?? schedule.updatedAt,
    updatedById: SYSTEM_USER_ID,
  });
}
