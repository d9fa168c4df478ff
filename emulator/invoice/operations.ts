import { isDeepStrictEqual } from "node:util";
import { brokenRule, found, missingField } from "../tenant/errors";
import type { InvoiceSchedule } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { initial, updated } from "../tenant/updates";
import { pricedItems, replacedItems } from "./items";
import type { CreateRequest, UpdateRequest } from "./requests";
import { progressOf, save, statusOf } from "./schedule";
import { chargeKeys, relinkOrders, resolveScope } from "./scope";

export function createSchedule(tenant: Tenant, request: CreateRequest): InvoiceSchedule {
  const account = found(tenant.accountByKey(request.accountKey), request.accountKey);
  const id = tenant.newId();
  const scope = resolveScope(tenant, { id, account }, request.orders, request.specificSubscriptions ?? []);
  const items = replacedItems(tenant, [], request.scheduleItems ?? []);
  const schedule = save(tenant, {
    id,
    account,
    ...scope,
    items: pricedItems(items, scope.totalAmount, account.currency),
    customFields: tenant.customFields.InvoiceSchedule.create(request.fields__c),
    number: tenant.newNumber("IS-"),
    paused: false,
    nextRunDateOverride: null,
    additionalSubscriptionsToBill: request.additionalSubscriptionsToBill ?? [],
    invoiceSeparately: request.invoiceSeparately ?? tenant.switches.invoiceSeparatelyDefault,
    notes: initial(request.notes),
    ...tenant.created(),
  });
  relinkOrders(tenant, schedule.bookings);
  return schedule;
}

export function updateSchedule(
  tenant: Tenant,
  current: InvoiceSchedule,
  request: UpdateRequest,
): InvoiceSchedule {
  const { clearedBy, invoiceUpdateWhilePaused, omittedInvoiceField, nextRunDateAfterUpdate } =
    tenant.switches;
  if (
    progressOf(current) === "FullyProcessed" ||
    (current.paused && invoiceUpdateWhilePaused === "refused")
  ) {
    throw wrongStatus(current, "updated");
  }
  const base = omittedInvoiceField === "kept" ? current : withOmittedCleared(tenant, current, request);
  const specificSubscriptions = request.specificSubscriptions ?? base.specificSubscriptions;
  const scope = resolveScope(tenant, current, request.orders ?? base.orders, specificSubscriptions);
  const scopeChanges = !isDeepStrictEqual(chargeKeys(scope.bookings), chargeKeys(current.bookings));
  if (scopeChanges && statusOf(current) !== "Pending")
    throw wrongStatus(current, "given other orders or charges");

  const items = request.scheduleItems
    ? replacedItems(tenant, current.items, request.scheduleItems)
    : base.items;
  const keepsDates = current.items.every((old) =>
    items.some(({ id, runDate }) => id === old.id && runDate === old.runDate),
  );
  const keepsOverride = keepsDates && nextRunDateAfterUpdate === "kept";
  const schedule = save(tenant, {
    ...base,
    ...scope,
    bookings: scopeChanges ? scope.bookings : current.bookings,
    items: pricedItems(items, scope.totalAmount, current.account.currency),
    nextRunDateOverride: request.nextRunDate ?? (keepsOverride ? base.nextRunDateOverride : null),
    additionalSubscriptionsToBill:
      request.additionalSubscriptionsToBill ?? base.additionalSubscriptionsToBill,
    invoiceSeparately: request.invoiceSeparately ?? base.invoiceSeparately,
    notes: updated(base.notes, request.notes, clearedBy),
    customFields: tenant.customFields.InvoiceSchedule.update(base.customFields, request.fields__c, clearedBy),
    ...tenant.touched(),
  });
  relinkOrders(tenant, [...current.bookings, ...schedule.bookings]);
  return schedule;
}

export function setPaused(tenant: Tenant, schedule: InvoiceSchedule, paused: boolean): InvoiceSchedule {
  if (schedule.paused === paused) throw wrongStatus(schedule, paused ? "paused" : "resumed");
  return save(tenant, { ...schedule, paused, ...tenant.touched() });
}

export function deleteSchedule(tenant: Tenant, schedule: InvoiceSchedule): void {
  const status =
    tenant.switches.pausedInvoiceDelete === "allowed" ? progressOf(schedule) : statusOf(schedule);
  if (status !== "Pending") throw wrongStatus(schedule, "deleted");
  tenant.deleteInvoiceSchedule(schedule);
  relinkOrders(tenant, schedule.bookings);
}

export function wrongStatus(schedule: InvoiceSchedule, action: string): Error {
  return brokenRule(`Invoice schedule ${schedule.number} is ${statusOf(schedule)} and cannot be ${action}.`);
}

function withOmittedCleared(
  tenant: Tenant,
  schedule: InvoiceSchedule,
  request: UpdateRequest,
): InvoiceSchedule {
  if (!request.orders) throw missingField("orders");
  if (!request.scheduleItems) throw missingField("scheduleItems");
  return {
    ...schedule,
    specificSubscriptions: [],
    additionalSubscriptionsToBill: [],
    invoiceSeparately: tenant.switches.invoiceSeparatelyDefault,
    nextRunDateOverride: null,
    notes: request.notes === undefined ? null : schedule.notes,
    customFields: tenant.customFields.InvoiceSchedule.namedIn(schedule.customFields, request.fields__c),
  };
}
