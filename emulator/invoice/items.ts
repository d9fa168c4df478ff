import { isDeepStrictEqual } from "node:util";
import { requirePayable } from "../api/fields";
import { compareText } from "../tenant/calendar";
import { badValue, brokenRule, missingField } from "../tenant/errors";
import { difference, isPositive, percentOf, sum, type Decimal } from "../tenant/money";
import type { InvoiceItem } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { initial, updated } from "../tenant/updates";
import { MAX_ITEMS, type ItemRequest } from "./requests";
import { isPending } from "./schedule";

const AFTER_EVERY_DAY = "~";

/** The items that result from sending `requests` as the whole list, where `current` was the list before. */
export function replacedItems(
  tenant: Tenant,
  current: readonly InvoiceItem[],
  requests: readonly ItemRequest[],
): InvoiceItem[] {
  requireOneBasis(current, requests);
  const unlisted = new Map(current.map((item) => [item.id, item]));
  const listed = requests.map((request) => {
    if (request.id === undefined) return newItem(tenant, request);
    const item = unlisted.get(request.id);
    if (!item) throw badValue(`Item ${request.id} is not on this invoice schedule, or is listed twice.`);
    unlisted.delete(item.id);
    return isPending(item) ? editedItem(tenant, item, request) : resentItem(tenant, item, request);
  });
  requireChronological(listed);

  const omitted = [...unlisted.values()].filter((item) => !isPending(item));
  for (const item of omitted) refuseChangeUnlessIgnored(tenant, item, "left out");
  const fixed = tenant.switches.undatedItemOrder === "kept" ? current : [];
  const positions = new Map(fixed.map(({ id }, position) => [id, position]));
  const positionOf = ({ id }: InvoiceItem): number => positions.get(id) ?? fixed.length;
  const items = [...omitted, ...listed].sort(
    (left, right) =>
      compareText(left.runDate ?? AFTER_EVERY_DAY, right.runDate ?? AFTER_EVERY_DAY) ||
      positionOf(left) - positionOf(right),
  );
  if (items.length > MAX_ITEMS) throw brokenRule(`An invoice schedule can have at most ${MAX_ITEMS} items.`);
  return items;
}

/** Turns percentages into amounts, and checks that the items add up to `total`. */
export function pricedItems(items: readonly InvoiceItem[], total: Decimal, currency: string): InvoiceItem[] {
  const priced = items.some(isPercentage) ? withComputedAmounts(items, total, currency) : [...items];
  for (const item of priced) requirePayable(item.amount, currency);
  const planned = sum(priced.map((item) => item.amount));
  if (planned !== total || priced.length === 0) {
    throw brokenRule(`The items add up to ${planned}, but the total of the invoice schedule is ${total}.`);
  }
  return priced;
}

function withComputedAmounts(items: readonly InvoiceItem[], total: Decimal, currency: string): InvoiceItem[] {
  const percentages = items.map((item) => item.percentage ?? "0");
  if (!percentages.every(isPositive)) throw badValue("A percentage must be greater than 0.");
  if (sum(percentages) !== "100") throw brokenRule(`The percentages add up to ${sum(percentages)}, not 100.`);
  const rounded = items.map((item) =>
    isPending(item) ? { ...item, amount: percentOf(total, item.percentage ?? "0", currency) } : item,
  );
  const remainder = difference(total, sum(rounded.map((item) => item.amount)));
  const last = rounded.findLast(isPending);
  return rounded.map((item) => (item === last ? { ...item, amount: sum([item.amount, remainder]) } : item));
}

function newItem(tenant: Tenant, request: ItemRequest): InvoiceItem {
  const amount = initial(request.amount);
  const percentage = initial(request.percentage);
  if (amount === null && percentage === null) throw missingField("amount");
  return {
    id: tenant.newId(),
    status: "Pending",
    name: initial(request.name),
    runDate: initial(request.runDate),
    amount: amount ?? "0",
    actualAmount: "0",
    percentage,
    targetDateForAdditionalSubscriptions: initial(request.targetDateForAdditionalSubscriptions),
    invoiceId: null,
    customFields: tenant.customFields.InvoiceScheduleItem.create(request.fields__c),
    ...tenant.created(),
  };
}

function editedItem(tenant: Tenant, item: InvoiceItem, request: ItemRequest): InvoiceItem {
  const edited = merged(tenant, item, request);
  return isDeepStrictEqual(edited, item) ? item : { ...edited, ...tenant.touched() };
}

function resentItem(tenant: Tenant, item: InvoiceItem, request: ItemRequest): InvoiceItem {
  const isComplete = hasMoney(request) && initial(request.runDate) === item.runDate;
  if (!isComplete || !isDeepStrictEqual(merged(tenant, item, request), item)) {
    refuseChangeUnlessIgnored(tenant, item, "changed");
  }
  return item;
}

function merged(tenant: Tenant, item: InvoiceItem, request: ItemRequest): InvoiceItem {
  const { clearedBy, omittedInvoiceItemField } = tenant.switches;
  const keepsOmitted = omittedInvoiceItemField === "kept";
  if (!keepsOmitted && isPending(item) && !hasMoney(request)) throw missingField("amount");
  const field = (name: "name" | "runDate" | "targetDateForAdditionalSubscriptions"): string | null =>
    request[name] === undefined && !keepsOmitted ? null : updated(item[name], request[name], clearedBy);
  const fields = tenant.customFields.InvoiceScheduleItem;
  const customFields = keepsOmitted
    ? item.customFields
    : fields.namedIn(item.customFields, request.fields__c);
  return {
    ...item,
    name: field("name"),
    runDate: field("runDate"),
    targetDateForAdditionalSubscriptions: field("targetDateForAdditionalSubscriptions"),
    amount: request.amount ?? item.amount,
    percentage: request.percentage ?? item.percentage,
    customFields: fields.update(customFields, request.fields__c, clearedBy),
  };
}

function refuseChangeUnlessIgnored(tenant: Tenant, item: InvoiceItem, change: string): void {
  if (tenant.switches.processedInvoiceItemChange === "refused") {
    throw brokenRule(`Invoice schedule item ${item.id} is ${item.status} and cannot be ${change}.`);
  }
}

function requireOneBasis(current: readonly InvoiceItem[], requests: readonly ItemRequest[]): void {
  const sendsAmounts = requests.some((request) => initial(request.amount) !== null);
  const sendsPercentages = requests.some((request) => initial(request.percentage) !== null);
  if (sendsAmounts && sendsPercentages) throw badValue("Use either amounts or percentages, not both.");
  if (sendsAmounts && current.some(isPercentage)) {
    throw brokenRule("The amounts of a percentage-based invoice schedule cannot be edited.");
  }
  if (sendsPercentages && current.some((item) => !isPending(item) && !isPercentage(item))) {
    throw brokenRule("An invoice schedule that has billed amounts cannot change to percentages.");
  }
}

function requireChronological(items: readonly InvoiceItem[]): void {
  let previous: string | null = "";
  for (const { runDate } of items) {
    if (runDate !== null) {
      if (previous === null) throw brokenRule("An item with a run date cannot follow one without.");
      if (runDate <= previous) throw brokenRule(`The run date ${runDate} must be later than ${previous}.`);
    }
    previous = runDate;
  }
}

function hasMoney(request: ItemRequest): boolean {
  return initial(request.amount ?? request.percentage) !== null;
}

function isPercentage(item: InvoiceItem): boolean {
  return item.percentage !== null;
}
