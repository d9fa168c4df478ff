// Schedules and orders are never changed in place: a write stores a new copy. That makes a refused request
// leave no trace, and lets a lagging Object Query keep showing an older copy.
import type { Day, Moment, Period } from "./calendar";
import type { CustomValues } from "./custom-fields";
import type { Decimal } from "./money";

export interface Audit {
  readonly createdAt: Moment;
  readonly createdById: string;
  readonly updatedAt: Moment;
  readonly updatedById: string;
}

export interface Account extends Audit {
  readonly id: string;
  readonly accountNumber: string;
  readonly name: string;
  readonly currency: string;
  readonly defaultPaymentMethodId: string;
  readonly defaultPaymentGatewayId: string;
}

/** Changed in place, by `Tenant.changeDocument` alone, so that the schedules which hold it see its balance. */
export interface BillingDocument extends Audit {
  readonly id: string;
  readonly number: string;
  readonly type: "Invoice" | "DebitMemo";
  readonly accountId: string;
  readonly currency: string;
  readonly status: "Posted" | "Draft" | "Canceled";
  readonly amount: Decimal;
  readonly balance: Decimal;
  readonly autoPay: boolean;
}

export interface Payment {
  readonly id: string;
  readonly accountId: string;
  readonly amount: Decimal;
  applications: readonly { document: BillingDocument; amount: Decimal }[];
  linkedItemId: string | null;
}

export interface Charge {
  readonly subscriptionId: string;
  readonly subscriptionNumber: string;
  readonly chargeNumber: string;
  readonly amount: Decimal;
  /** What is left of `amount` after products were removed. */
  readonly actualAmount: Decimal;
}

export interface Order extends Audit {
  readonly id: string;
  readonly orderNumber: string;
  readonly account: Account;
  readonly charges: readonly Charge[];
  readonly invoiceScheduleId: string | null;
}

export interface PaymentOption {
  readonly type?: string;
  readonly detail?: Readonly<Record<string, unknown>>;
}

/** The fields that a recurring schedule hands to its items. */
export interface ItemTerms {
  readonly amount: Decimal;
  readonly currency: string;
  readonly runHour: number;
  readonly paymentMethodId: string | null;
  readonly paymentGatewayId: string | null;
}

/** When something was cancelled, and by which user. */
export interface Cancellation {
  readonly at: Moment;
  readonly byId: string;
}

export interface ScheduleCancellation extends Cancellation {
  readonly cancelDate: Day;
  /** True until `cancelDate` comes, if the tenant waits for it. */
  readonly isDeferred: boolean;
}

export interface PaymentItem extends ItemTerms, Audit {
  readonly id: string;
  readonly number: number;
  readonly status: string;
  readonly scheduledDate: Day;
  readonly balance: Decimal;
  readonly description: string | null;
  readonly errorMessage: string | null;
  readonly paymentOption: readonly PaymentOption[];
  readonly paymentIds: readonly string[];
  readonly cancellationReason: string | null;
  readonly cancellation: Cancellation | null;
  readonly countsAsOccurrence: boolean;
  readonly customFields: CustomValues;
}

export interface Recurrence {
  readonly period: Period;
  /** The date from which the pending items were last laid out. */
  readonly anchor: Day;
  readonly terms: ItemTerms;
}

export interface PaymentSchedule extends Audit {
  readonly id: string;
  readonly number: string;
  readonly account: Account;
  readonly status: "Active" | "Canceled" | "Completed";
  /** Null for a custom schedule. */
  readonly recurrence: Recurrence | null;
  readonly startDate: Day;
  readonly recentPaymentDate: Day | null;
  readonly description: string | null;
  readonly documents: readonly BillingDocument[];
  readonly standalone: boolean;
  readonly prepayment: boolean;
  readonly paymentOption: readonly PaymentOption[];
  readonly cancellation: ScheduleCancellation | null;
  readonly customFields: CustomValues;
  readonly items: readonly PaymentItem[];
}

export interface InvoiceItem extends Audit {
  readonly id: string;
  readonly status: string;
  readonly name: string | null;
  readonly runDate: Day | null;
  readonly amount: Decimal;
  readonly actualAmount: Decimal;
  readonly percentage: Decimal | null;
  readonly targetDateForAdditionalSubscriptions: Day | null;
  readonly invoiceId: string | null;
  readonly customFields: CustomValues;
}

export interface SpecificSubscription {
  readonly orderKey: string;
  readonly subscriptionKey: string;
  readonly chargeNumbers?: readonly string[];
}

/** The charges of one subscription, in one order, that an invoice schedule bills. */
export interface Booking {
  readonly id: string;
  readonly orderId: string;
  readonly orderNumber: string;
  readonly subscriptionId: string;
  readonly subscriptionNumber: string;
  readonly chargeNumbers: readonly string[];
}

export interface InvoiceScope {
  readonly orders: readonly string[];
  readonly specificSubscriptions: readonly SpecificSubscription[];
  readonly bookings: readonly Booking[];
  readonly totalAmount: Decimal;
}

export interface InvoiceSchedule extends InvoiceScope, Audit {
  readonly id: string;
  readonly number: string;
  readonly account: Account;
  readonly paused: boolean;
  readonly nextRunDateOverride: Day | null;
  readonly additionalSubscriptionsToBill: readonly string[];
  readonly invoiceSeparately: boolean;
  readonly notes: string | null;
  readonly customFields: CustomValues;
  readonly items: readonly InvoiceItem[];
}

/** Money that was collected from, or billed to, a customer. */
export interface LedgerEntry {
  accountNumber: string;
  scheduleId: string;
  itemId: string;
  /** The day it happened, which for a backdated item is later than the item's own date. */
  date: string;
  /** A decimal string with the currency's number of decimals, such as `"249.50"`. */
  amount: string;
  currency: string;
}

/** A payment that was taken from a customer. */
export interface Collection extends LedgerEntry {
  /** The method that was charged: the item's own, or else the account's default. */
  paymentMethodId: string;
}
