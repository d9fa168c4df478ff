import { auditView, type AuditView } from "../api/audit";
import { documentSummary } from "../api/documents";
import * as invoice from "../invoice/schedule";
import * as invoiceViews from "../invoice/views";
import { occurrencesOf } from "../payment/schedule";
import * as paymentViews from "../payment/views";
import type { CustomFieldObject, CustomValue, CustomValues } from "../tenant/custom-fields";
import type {
  Account,
  Audit,
  BillingDocument,
  InvoiceSchedule,
  Order,
  PaymentSchedule,
} from "../tenant/records";
import type { PaymentItemRow } from "../tenant/replica";
import type { Table } from "../tenant/table";
import type { Tenant } from "../tenant/tenant";

/** How Object Query presents one kind of object. */
export interface QueryObject<Row extends { id: string }> {
  table: (tenant: Tenant) => Table<Row>;
  /** The index that `{key}` is looked up in, when it is not an id. */
  numberIndex?: string;
  audit: (row: Row) => Audit;
  /** The fields to filter and sort by, besides `id` and `updateddate`. */
  filters: Readonly<Record<string, (row: Row) => CustomValue>>;
  custom?: { object: CustomFieldObject; values: (row: Row) => CustomValues };
  record: (tenant: Tenant, row: Row) => object;
  /** By the name that `expand[]` takes, which is `key` in lower case. */
  expansions?: Readonly<Record<string, { key: string; records: (tenant: Tenant, row: Row) => object[] }>>;
}

export function isoAudit(tenant: Tenant, audit: Audit): AuditView {
  return auditView(audit, (moment) => tenant.clock.isoTimestamp(moment));
}

function documentId(documents: readonly BillingDocument[], type: BillingDocument["type"]): string | null {
  return documents[0]?.type === type ? documents[0].id : null;
}

export const paymentSchedules: QueryObject<PaymentSchedule> = {
  table: (tenant) => tenant.replica.paymentSchedules,
  numberIndex: "number",
  audit: (schedule) => schedule,
  filters: {
    number: (schedule) => schedule.number,
    accountid: (schedule) => schedule.account.id,
    invoiceid: (schedule) => documentId(schedule.documents, "Invoice"),
    debitmemoid: (schedule) => documentId(schedule.documents, "DebitMemo"),
    status: (schedule) => schedule.status,
    occurrences: occurrencesOf,
  },
  custom: { object: "PaymentSchedule", values: (schedule) => schedule.customFields },
  record: (tenant, schedule) => ({
    ...paymentViews.scheduleSummary(schedule),
    number: schedule.number,
    invoiceId: documentId(schedule.documents, "Invoice"),
    debitmemoId: documentId(schedule.documents, "DebitMemo"),
    paymentOptionId: paymentOptionId(schedule),
    ...tenant.customFields.PaymentSchedule.view(schedule.customFields),
  }),
};

export const paymentScheduleItems: QueryObject<PaymentItemRow> = {
  table: (tenant) => tenant.replica.paymentItems,
  audit: ({ item }) => item,
  filters: {
    number: ({ item }) => String(item.number),
    accountid: ({ schedule }) => schedule.account.id,
    invoiceid: ({ schedule }) => documentId(schedule.documents, "Invoice"),
    debitmemoid: ({ schedule }) => documentId(schedule.documents, "DebitMemo"),
    status: ({ item }) => item.status,
    paymentscheduleid: ({ schedule }) => schedule.id,
    scheduleddate: ({ item }) => item.scheduledDate,
    paymentid: ({ item }) => item.paymentIds[0] ?? null,
    cancellationreason: ({ item }) => item.cancellationReason,
  },
  custom: { object: "PaymentScheduleItem", values: ({ item }) => item.customFields },
  record: (tenant, { schedule, item }) => ({
    id: item.id,
    number: String(item.number),
    paymentScheduleId: schedule.id,
    accountId: schedule.account.id,
    invoiceId: documentId(schedule.documents, "Invoice"),
    debitmemoId: documentId(schedule.documents, "DebitMemo"),
    paymentOptionId: paymentOptionId(item),
    status: item.status,
    description: item.description,
    runHour: item.runHour,
    prepayment: schedule.prepayment,
    scheduledDate: item.scheduledDate,
    amount: Number(item.amount),
    balance: Number(item.balance),
    currency: item.currency,
    ...paymentViews.paymentMethodView(tenant, schedule.account, item),
    paymentId: item.paymentIds[0] ?? null,
    errorMessage: item.errorMessage,
    cancellationReason: item.cancellationReason,
    ...tenant.customFields.PaymentScheduleItem.view(item.customFields),
  }),
  expansions: {
    paymentscheduleitempayments: {
      key: "paymentScheduleItemPayments",
      records: (_, { item }) =>
        item.paymentIds.map((paymentId) => ({
          id: item.id.slice(0, 16) + paymentId.slice(16),
          paymentScheduleItemId: item.id,
          paymentId,
        })),
    },
  },
};

export const invoiceSchedules: QueryObject<InvoiceSchedule> = {
  table: (tenant) => tenant.replica.invoiceSchedules,
  numberIndex: "number",
  audit: (schedule) => schedule,
  filters: {
    number: (schedule) => schedule.number,
    accountid: (schedule) => schedule.account.id,
    status: invoice.statusOf,
    nextrundate: invoice.nextRunDateOf,
  },
  custom: { object: "InvoiceSchedule", values: (schedule) => schedule.customFields },
  record: (tenant, schedule) => ({
    ...invoiceViews.scheduleSummary(tenant, schedule),
    notes: schedule.notes ?? "",
    additionalSubscriptionsToBill: JSON.stringify(schedule.additionalSubscriptionsToBill),
  }),
  expansions: {
    invoicescheduleitems: {
      key: "invoiceScheduleItems",
      records: (tenant, schedule) =>
        schedule.items.map((item, index) => ({
          ...invoiceViews.itemView(tenant, item),
          invoiceScheduleId: schedule.id,
          sequenceNumber: index + 1,
          ...isoAudit(tenant, item),
        })),
    },
    invoiceschedulebookings: {
      key: "invoiceScheduleBookings",
      records: (tenant, schedule) =>
        schedule.bookings.map((booking) => ({
          ...booking,
          invoiceScheduleId: schedule.id,
          chargeNumbers: JSON.stringify(booking.chargeNumbers),
          ...isoAudit(tenant, schedule),
        })),
    },
  },
};

export const accounts: QueryObject<Account> = {
  table: (tenant) => tenant.accounts,
  numberIndex: "accountnumber",
  audit: (account) => account,
  filters: { accountnumber: (account) => account.accountNumber },
  record: (_, { id, accountNumber, name, currency }) => ({ id, accountNumber, name, currency }),
};

export function documents(type: BillingDocument["type"], numberField: string): QueryObject<BillingDocument> {
  return {
    table: (tenant) => tenant.documents[type],
    numberIndex: "number",
    audit: (document) => document,
    filters: {
      [numberField.toLowerCase()]: (document) => document.number,
      accountid: (document) => document.accountId,
      status: (document) => document.status,
      balance: (document) => Number(document.balance),
    },
    record: (_, document) => ({ ...documentSummary(document), [numberField]: document.number }),
  };
}

export const orders: QueryObject<Order> = {
  table: (tenant) => tenant.replica.orders,
  numberIndex: "ordernumber",
  audit: (order) => order,
  filters: {
    ordernumber: (order) => order.orderNumber,
    invoicescheduleid: (order) => order.invoiceScheduleId,
  },
  record: (_, { id, orderNumber, account, invoiceScheduleId }) => ({
    id,
    orderNumber,
    accountId: account.id,
    invoiceScheduleId,
  }),
};

/** Object Query names a payment option without showing it, so any id that is stable for its owner will do. */
function paymentOptionId(owner: Pick<PaymentSchedule, "id" | "paymentOption">): string | null {
  return owner.paymentOption.length === 0 ? null : owner.id.slice(16) + owner.id.slice(0, 16);
}
