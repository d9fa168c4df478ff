import type { Input } from "@pulumi/pulumi";
import type { Amount, CustomFields, ScheduleArgs } from "./common-types";

/** Give `id` or `number`. */
export interface BillingDocumentArgs {
  /** Default: `Invoice`. */
  type?: Input<"Invoice" | "DebitMemo">;
  id?: Input<string>;
  number?: Input<string>;
}

/** Parameters for the payment gateway. Zuora's support must enable them on the tenant. */
export interface PaymentOptionArgs {
  type: Input<"GatewayOptions">;
  detail: Input<Record<string, Input<string>>>;
}

/** Set on a schedule, these apply to each item that does not set its own. */
interface PaymentDefaults {
  /** An ISO 4217 code. Default: the account's. */
  currency?: Input<string>;
  /** Default: the account's. Zuora cannot empty it again once it is set. */
  paymentMethodId?: Input<string>;
  /** Default: the account's, else the tenant's. */
  paymentGatewayId?: Input<string>;
  /** The hour of collection, 0 to 23, in the tenant's time zone. Default: 0. */
  runHour?: Input<number>;
  paymentOption?: Input<Input<PaymentOptionArgs>[]>;
}

/** What differs for one payment of a recurring schedule. */
export interface PaymentOverrideArgs extends PaymentDefaults {
  /** `YYYY-MM-DD` in the tenant's time zone. */
  scheduledDate?: Input<string>;
  amount?: Input<Amount>;
  /** Up to 255 characters. */
  description?: Input<string>;
  customFields?: Input<CustomFields>;
  /**
   * The ids of up to 10 existing payments that settle this item, so that Zuora does not collect it.
   * Removing an id unlinks that payment, and the item may become due again.
   */
  linkedPayments?: Input<Input<string>[]>;
  /**
   * Accepts that this payment failed, or was paid only in part, and ends its notice. Nothing is sent to
   * Zuora. Declare a further payment if the money is still owed.
   */
  acceptUnpaid?: Input<boolean>;
}

export interface PaymentScheduleItemArgs extends PaymentOverrideArgs {
  /** A name that follows the item through changes to its date and amount. Zuora never sees it. */
  key?: Input<string>;
  /** `YYYY-MM-DD` in the tenant's time zone. */
  scheduledDate: Input<string>;
  amount: Input<Amount>;
}

/** Give `items` for a custom schedule, or `startDate`, `period`, `occurrences` and an amount for a recurring one. */
export interface PaymentScheduleArgs extends ScheduleArgs, PaymentDefaults {
  /** Give this or `accountId`. Another account replaces the schedule. */
  accountNumber?: Input<string>;
  accountId?: Input<string>;
  /**
   * Default: derived from the resource's URN and account. Declaring one also says that a second schedule
   * with the same payments is meant.
   */
  paymentScheduleNumber?: Input<string>;
  /** Up to 255 characters. Zuora cannot change it on a custom schedule. */
  description?: Input<string>;
  /** The invoice or debit memo that the payments settle. Another one replaces the schedule. */
  billingDocument?: Input<BillingDocumentArgs>;
  /** Several, settled in order of due date. */
  billingDocuments?: Input<Input<BillingDocumentArgs>[]>;
  /** For tenants with Standalone Payment. A change replaces the schedule. */
  standalone?: Input<boolean>;
  /** For tenants with prepaid cash drawdown. A change replaces the schedule. */
  prepayment?: Input<boolean>;
  /**
   * Custom: the items must add up to it. Recurring: in place of `amount`, shared equally among the
   * payments, rounded down, with the remainder on the last.
   */
  totalAmount?: Input<Amount>;
  /** Up to 999, in any order. Keep collected items in the list. */
  items?: Input<Input<PaymentScheduleItemArgs>[]>;
  /** The first payment's date, `YYYY-MM-DD`. Months count from it, clamped to each month's end. */
  startDate?: Input<string>;
  period?: Input<"Monthly" | "Weekly" | "BiWeekly">;
  /** Puts every payment of a monthly schedule on its month's last day. `startDate` must be one. */
  monthEnd?: Input<boolean>;
  /**
   * The date of the next payment after a change of `startDate` or `period`: no pending payment comes before
   * it. Default: each settled payment takes the place of the new date nearest to it. It may stay afterwards.
   */
  nextDueDate?: Input<string>;
  /** The number of payments, settled ones included and skipped dates not. */
  occurrences?: Input<number>;
  /** The amount of each pending payment of a recurring schedule. */
  amount?: Input<Amount>;
  /** Original dates on which nothing is collected. Each adds a payment at the end. */
  skip?: Input<Input<string>[]>;
  /** Changes to single payments, by original date. */
  overrides?: Input<Record<string, Input<PaymentOverrideArgs>>>;
}

/** An item as Zuora had it at the last update or refresh. Amounts are decimal strings. */
export interface PaymentScheduleItem {
  readonly id: string;
  readonly key?: string;
  /** `Pending`, `Processed`, `Error`, `Canceled`, or any other that Zuora reports. */
  readonly status: string;
  readonly scheduledDate: string;
  readonly amount: string;
  readonly balance: string;
  readonly currency: string;
  readonly errorMessage?: string;
  readonly paymentIds: readonly string[];
}
