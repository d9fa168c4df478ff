import { badValue, brokenRule, found } from "../tenant/errors";
import { leftAfter, sum } from "../tenant/money";
import type { Payment, PaymentItem } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { updated } from "../tenant/updates";
import { cancelled, newItem, updatedTerms } from "./item";
import { acceptedOptions } from "./options";
import type { ItemUpdateRequest, PaymentReferences } from "./requests";
import { nextItemNumber, save, saveItem, withAddedItems, withItems, type LocatedItem } from "./schedule";
import { daysAfterLastItem } from "./update";

const MAX_LINKED_PAYMENTS = 10;
const SKIP_REASON = "Skip Payment";

export function updateItem(tenant: Tenant, located: LocatedItem, request: ItemUpdateRequest): LocatedItem {
  const { linkPayments = [], unlinkPayments = [], fields__c, ...standardFields } = request;
  const editsFields = Object.keys({ ...standardFields, ...fields__c }).length > 0;
  let item = editsFields ? edited(tenant, located.item, request) : located.item;
  if (linkPayments.length + unlinkPayments.length > 0) {
    item = relink(tenant, { ...located, item }, idsOf(tenant, linkPayments), idsOf(tenant, unlinkPayments));
  }
  return saveItem(tenant, located.schedule, { ...item, ...tenant.touched() });
}

export function cancelItem(tenant: Tenant, { schedule, item }: LocatedItem): LocatedItem {
  requireStatus(item, ["Pending"], "canceled");
  return saveItem(tenant, schedule, cancelled(tenant, item));
}

/** Returns the item that takes the skipped one's place. */
export function skipItem(tenant: Tenant, { schedule, item }: LocatedItem): LocatedItem {
  if (!schedule.recurrence) throw brokenRule("Only an item of a recurring payment schedule can be skipped.");
  requireStatus(item, ["Pending"], "skipped");
  const scheduledDate = daysAfterLastItem(tenant, schedule, schedule.recurrence)();
  const replacement: PaymentItem = {
    ...newItem(tenant, schedule, { ...item, number: nextItemNumber(schedule), scheduledDate }),
    // Zuora's example shows the reason on the new, pending item too.
    cancellationReason: SKIP_REASON,
  };
  const skipped: PaymentItem = {
    ...cancelled(tenant, item, SKIP_REASON),
    countsAsOccurrence: tenant.switches.skipRaisesOccurrences,
  };
  const changed = withAddedItems(withItems(schedule, [skipped]), [replacement]);
  return { schedule: save(tenant, changed), item: replacement };
}

export function deleteItem(tenant: Tenant, { schedule, item }: LocatedItem): void {
  requireStatus(item, ["Canceled"], "deleted");
  save(tenant, { ...schedule, items: schedule.items.filter((other) => other !== item) });
}

/** Puts an item in any status. Back to `Pending` is a refund: its payments are undone. */
export function forceItemStatus(tenant: Tenant, { schedule, item }: LocatedItem, status: string): void {
  if (status !== "Pending") {
    const balance = status === "Processed" ? "0" : item.balance;
    const cancellation = status === "Canceled" ? tenant.cancelledNow() : null;
    saveItem(tenant, schedule, { ...item, status, balance, cancellation });
    return;
  }
  for (const payment of paymentsOf(tenant, item.paymentIds)) {
    for (const { document, amount } of payment.applications)
      tenant.changeDocument(document, { balance: sum([document.balance, amount]) });
    tenant.payments.delete(payment.id);
  }
  saveItem(tenant, schedule, {
    ...item,
    status,
    balance: item.amount,
    paymentIds: [],
    errorMessage: null,
    cancellationReason: null,
    cancellation: null,
  });
}

function edited(tenant: Tenant, item: PaymentItem, request: ItemUpdateRequest): PaymentItem {
  requireStatus(item, ["Pending"], "edited");
  const { clearedBy } = tenant.switches;
  const terms = updatedTerms(tenant, item, request);
  return {
    ...item,
    ...terms,
    balance: terms.amount,
    scheduledDate: request.scheduledDate ?? item.scheduledDate,
    description: updated(item.description, request.description, clearedBy),
    paymentOption: acceptedOptions(tenant, request.paymentOption) ?? item.paymentOption,
    customFields: tenant.customFields.PaymentScheduleItem.update(
      item.customFields,
      request.fields__c,
      clearedBy,
    ),
  };
}

/** Changes the payments themselves, so nothing may be refused after it. */
function relink(
  tenant: Tenant,
  { schedule, item }: LocatedItem,
  linkIds: readonly string[],
  unlinkIds: readonly string[],
): PaymentItem {
  requireStatus(item, ["Pending", "Processed"], "linked to a payment");
  const stranger = unlinkIds.find((id) => !item.paymentIds.includes(id));
  if (stranger !== undefined) throw brokenRule(`Payment ${stranger} is not linked to this item.`);
  const paymentIds = item.paymentIds.filter((id) => !unlinkIds.includes(id));
  for (const { id, accountId, linkedItemId, applications } of paymentsOf(tenant, linkIds)) {
    if (accountId !== schedule.account.id) throw brokenRule(`Payment ${id} belongs to another account.`);
    const { documents } = schedule;
    if (documents.length > 0 && applications.some(({ document }) => !documents.includes(document))) {
      throw brokenRule(`Payment ${id} is applied to another billing document than the item's.`);
    }
    if (paymentIds.includes(id) || (linkedItemId !== null && linkedItemId !== item.id)) {
      throw brokenRule(`Payment ${id} is already linked to a payment schedule item.`);
    }
    paymentIds.push(id);
  }
  if (paymentIds.length > MAX_LINKED_PAYMENTS) {
    throw brokenRule(`An item can have at most ${MAX_LINKED_PAYMENTS} linked payments.`);
  }
  const payments = paymentsOf(tenant, paymentIds);
  for (const payment of paymentsOf(tenant, unlinkIds)) payment.linkedItemId = null;
  for (const payment of payments) payment.linkedItemId = item.id;
  return {
    ...item,
    paymentIds,
    status: payments.length > 0 ? "Processed" : tenant.switches.statusAfterUnlink,
    balance: leftAfter(item.amount, sum(payments.map((payment) => payment.amount))),
  };
}

function idsOf({ switches }: Tenant, references: PaymentReferences): string[] {
  const form = switches.linkPaymentsForm;
  if (references.some((reference) => (typeof reference === "string") !== (form === "strings"))) {
    throw badValue(`Invalid value for 'linkPayments' or 'unlinkPayments': expected ${form}.`);
  }
  return references.map((reference) => (typeof reference === "string" ? reference : reference.paymentId));
}

function paymentsOf(tenant: Tenant, ids: readonly string[]): Payment[] {
  return ids.map((id) => found(tenant.payments.get(id), id));
}

function requireStatus(item: PaymentItem, allowed: readonly string[], action: string): void {
  if (!allowed.includes(item.status)) {
    throw brokenRule(`Payment schedule item ${item.id} is ${item.status} and cannot be ${action}.`);
  }
}
