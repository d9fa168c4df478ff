import { auditView, type AuditView } from "../api/audit";
import { v1Timestamp } from "../tenant/clock";
import type { CustomValue } from "../tenant/custom-fields";
import type {
  Account,
  BillingDocument,
  Cancellation,
  PaymentItem,
  PaymentOption,
  PaymentSchedule,
} from "../tenant/records";
import type { Tenant } from "../tenant/tenant";
import {
  countWithStatus,
  nextPaymentDateOf,
  occurrencesOf,
  totalAmountOf,
  type LocatedItem,
} from "./schedule";

interface DocumentView {
  id: string;
  number: string;
  type: "Invoice" | "DebitMemo";
}

interface CancellationView {
  cancellationReason: string | null;
  cancelledById: string | null;
  cancelledOn: string | null;
}

/** A payment schedule item as the v1 API returns it. */
export interface PaymentScheduleItemView extends AuditView, CancellationView {
  id: string;
  number: string | number;
  paymentScheduleId: string;
  paymentScheduleNumber: string;
  accountId: string;
  status: string;
  scheduledDate: string;
  runHour: number;
  amount: number;
  balance: number;
  currency: string;
  paymentMethodId: string | null;
  paymentGatewayId: string | null;
  description: string | null;
  errorMessage: string | null;
  billingDocument: DocumentView | null;
  psiPayments: { paymentId: string }[];
  standalone: boolean;
  paymentOption: readonly PaymentOption[];
  [customField: `${string}__c`]: CustomValue;
}

/** A payment schedule as the v1 API returns it. */
export interface PaymentScheduleView extends AuditView, CancellationView {
  id: string;
  paymentScheduleNumber: string;
  accountId: string;
  accountNumber: string;
  status: string;
  isCustom: boolean;
  period: string | null;
  runHour: number;
  startDate: string;
  occurrences: number;
  totalAmount: number;
  nextPaymentDate: string | null;
  recentPaymentDate: string | null;
  totalPaymentsProcessed: number;
  totalPaymentsErrored: number;
  description: string | null;
  billingDocument: DocumentView | null;
  billingDocuments: DocumentView[];
  standalone: boolean;
  prepayment: boolean;
  paymentOption: readonly PaymentOption[];
  cancelDate: string | null;
  items: PaymentScheduleItemView[];
  [customField: `${string}__c`]: CustomValue;
}

/** The fields that v1 and Object Query both give for a schedule. */
export function scheduleSummary(
  schedule: PaymentSchedule,
): Pick<
  PaymentScheduleView,
  | "id"
  | "accountId"
  | "status"
  | "period"
  | "runHour"
  | "startDate"
  | "occurrences"
  | "totalAmount"
  | "nextPaymentDate"
  | "recentPaymentDate"
  | "totalPaymentsProcessed"
  | "totalPaymentsErrored"
  | "description"
  | "prepayment"
> {
  return {
    id: schedule.id,
    accountId: schedule.account.id,
    status: schedule.status,
    period: schedule.recurrence?.period ?? null,
    runHour: schedule.recurrence?.terms.runHour ?? 0,
    startDate: schedule.startDate,
    occurrences: occurrencesOf(schedule),
    totalAmount: Number(totalAmountOf(schedule)),
    nextPaymentDate: nextPaymentDateOf(schedule),
    recentPaymentDate: schedule.recentPaymentDate,
    totalPaymentsProcessed: countWithStatus(schedule.items, "Processed"),
    totalPaymentsErrored: countWithStatus(schedule.items, "Error"),
    description: schedule.description,
    prepayment: schedule.prepayment,
  };
}

export function scheduleView(
  tenant: Tenant,
  schedule: PaymentSchedule,
  shownItems: readonly PaymentItem[] = schedule.items,
): PaymentScheduleView {
  const billingDocuments = schedule.documents.map(documentView);
  return {
    ...scheduleSummary(schedule),
    paymentScheduleNumber: schedule.number,
    accountNumber: schedule.account.accountNumber,
    isCustom: schedule.recurrence === null,
    billingDocument: billingDocuments[0] ?? null,
    billingDocuments,
    standalone: schedule.standalone,
    paymentOption: schedule.paymentOption,
    cancelDate: schedule.cancellation?.cancelDate ?? null,
    ...cancellationView(schedule.cancellation, null),
    ...auditView(schedule),
    ...tenant.customFields.PaymentSchedule.view(schedule.customFields),
    items: shownItems.map((item) => itemView(tenant, { schedule, item })),
  };
}

export function itemView(tenant: Tenant, { schedule, item }: LocatedItem): PaymentScheduleItemView {
  const [document] = schedule.documents;
  return {
    id: item.id,
    number: tenant.switches.itemNumberType === "string" ? String(item.number) : item.number,
    paymentScheduleId: schedule.id,
    paymentScheduleNumber: schedule.number,
    accountId: schedule.account.id,
    status: item.status,
    scheduledDate: item.scheduledDate,
    runHour: item.runHour,
    amount: Number(item.amount),
    balance: Number(item.balance),
    currency: item.currency,
    ...paymentMethodView(tenant, schedule.account, item),
    description: item.description,
    errorMessage: item.errorMessage,
    billingDocument: document ? documentView(document) : null,
    psiPayments: item.paymentIds.map((paymentId) => ({ paymentId })),
    standalone: schedule.standalone,
    paymentOption: item.paymentOption,
    ...cancellationView(item.cancellation, item.cancellationReason),
    ...auditView(item),
    ...tenant.customFields.PaymentScheduleItem.view(item.customFields),
  };
}

export function paymentMethodView(
  tenant: Tenant,
  account: Account,
  item: PaymentItem,
): Pick<PaymentItem, "paymentMethodId" | "paymentGatewayId"> {
  const resolves = tenant.switches.omittedPaymentMethod === "resolved";
  return {
    paymentMethodId: item.paymentMethodId ?? (resolves ? account.defaultPaymentMethodId : null),
    paymentGatewayId: item.paymentGatewayId ?? (resolves ? account.defaultPaymentGatewayId : null),
  };
}

function cancellationView(
  cancellation: Cancellation | null,
  cancellationReason: string | null,
): CancellationView {
  return {
    cancellationReason,
    cancelledById: cancellation?.byId ?? null,
    cancelledOn: cancellation && v1Timestamp(cancellation.at),
  };
}

function documentView({ id, number, type }: BillingDocument): DocumentView {
  return { id, number, type };
}
