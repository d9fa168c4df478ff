import { compareText } from "../tenant/calendar";
import type { CustomValue } from "../tenant/custom-fields";
import { sum } from "../tenant/money";
import type { InvoiceItem, InvoiceSchedule, SpecificSubscription } from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import { isProcessed, nextRunDateOf, statusOf } from "./schedule";

/** An invoice schedule item as the v1 API returns it. */
export interface InvoiceScheduleItemView {
  id: string;
  status: string;
  name: string | null;
  runDate: string | null;
  amount: number;
  actualAmount: number;
  percentage: number | null;
  targetDateForAdditionalSubscriptions: string | null;
  invoiceId: string | null;
  creditMemoId: string | null;
  [customField: `${string}__c`]: CustomValue;
}

/** The fields that v1 and Object Query both give for a schedule. */
interface ScheduleSummary {
  id: string;
  number: string;
  accountId: string;
  status: string;
  nextRunDate: string | null;
  totalAmount: number;
  actualAmount: number;
  billedAmount: number;
  unbilledAmount: number;
  currency: string;
  [customField: `${string}__c`]: CustomValue;
}

/** An invoice schedule as the v1 API returns it. */
export interface InvoiceScheduleView extends ScheduleSummary {
  orders: readonly string[];
  specificSubscriptions: readonly SpecificSubscription[];
  additionalSubscriptionsToBill: readonly string[];
  invoiceSeparately: boolean;
  notes: string | null;
  scheduleItems: InvoiceScheduleItemView[];
}

export function scheduleSummary(tenant: Tenant, schedule: InvoiceSchedule): ScheduleSummary {
  const billed = sum(schedule.items.filter(isProcessed).map((item) => item.actualAmount));
  const unbilled = sum(schedule.items.filter((item) => !isProcessed(item)).map((item) => item.actualAmount));
  return {
    id: schedule.id,
    number: schedule.number,
    accountId: schedule.account.id,
    status: statusOf(schedule),
    nextRunDate: nextRunDateOf(schedule),
    totalAmount: Number(schedule.totalAmount),
    actualAmount: Number(
      tenant.switches.processedActualAmount === "zero" ? unbilled : sum([billed, unbilled]),
    ),
    billedAmount: Number(billed),
    unbilledAmount: Number(unbilled),
    currency: schedule.account.currency,
    ...tenant.customFields.InvoiceSchedule.view(schedule.customFields),
  };
}

export function scheduleView(
  tenant: Tenant,
  schedule: InvoiceSchedule,
  shownItems: readonly InvoiceItem[] = schedule.items,
): InvoiceScheduleView {
  const { orders, specificSubscriptions } =
    tenant.switches.orderKeys === "normalised" ? normalisedScope(schedule) : schedule;
  return {
    ...scheduleSummary(tenant, schedule),
    orders,
    specificSubscriptions,
    additionalSubscriptionsToBill: schedule.additionalSubscriptionsToBill,
    invoiceSeparately: schedule.invoiceSeparately,
    notes: schedule.notes,
    scheduleItems: shownItems.map((item) => itemView(tenant, item)),
  };
}

export function itemView(tenant: Tenant, item: InvoiceItem): InvoiceScheduleItemView {
  const isZeroed = isProcessed(item) && tenant.switches.processedActualAmount === "zero";
  return {
    id: item.id,
    status: item.status,
    name: item.name,
    runDate: item.runDate,
    amount: Number(item.amount),
    actualAmount: isZeroed ? 0 : Number(item.actualAmount),
    percentage: item.percentage === null ? null : Number(item.percentage),
    targetDateForAdditionalSubscriptions: item.targetDateForAdditionalSubscriptions,
    invoiceId: item.invoiceId,
    creditMemoId: null,
    ...tenant.customFields.InvoiceScheduleItem.view(item.customFields),
  };
}

/** Highest number first, because most callers send the lowest first. */
function normalisedScope(
  schedule: InvoiceSchedule,
): Pick<InvoiceSchedule, "orders" | "specificSubscriptions"> {
  const bookings = schedule.bookings.toSorted((left, right) =>
    compareText(right.orderNumber, left.orderNumber),
  );
  const narrowedKeys = new Set(schedule.specificSubscriptions.map(({ orderKey }) => orderKey.toLowerCase()));
  return {
    orders: [...new Set(bookings.map((booking) => booking.orderNumber))],
    specificSubscriptions: bookings
      .filter(
        ({ orderId, orderNumber }) =>
          narrowedKeys.has(orderId) || narrowedKeys.has(orderNumber.toLowerCase()),
      )
      .map(({ orderNumber, subscriptionNumber, chargeNumbers }) => ({
        orderKey: orderNumber,
        subscriptionKey: subscriptionNumber,
        chargeNumbers,
      })),
  };
}
