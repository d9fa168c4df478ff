import type { Input } from "@pulumi/pulumi";
import type { Amount, CustomFields, ScheduleArgs } from "./common-types";

export interface SpecificSubscriptionArgs {
  /** One of `orders`, spelt the same way. */
  orderKey: Input<string>;
  /** The subscription's number. */
  subscriptionKey: Input<string>;
  /** Default: all of its charges. */
  chargeNumbers?: Input<Input<string>[]>;
}

/** Give `amount` or `percentage`, the same one on every item. */
export interface InvoiceScheduleItemArgs {
  /** A name that follows the item through changes to its date and amount. Zuora never sees it. */
  key?: Input<string>;
  /** `YYYY-MM-DD` in the tenant's time zone. Omit it for a milestone with no date yet, which is not billed. */
  runDate?: Input<string>;
  /** The amounts must add up to the value of the schedule's charges. */
  amount?: Input<Amount>;
  /** The percentages must add up to 100. */
  percentage?: Input<number | string>;
  /** Up to 100 characters. */
  name?: Input<string>;
  /** Selects the charges of `additionalSubscriptionsToBill` that go out with this item. */
  targetDateForAdditionalSubscriptions?: Input<string>;
  customFields?: Input<CustomFields>;
}

export interface InvoiceScheduleArgs extends ScheduleArgs {
  /** The account's id or number. Another account replaces the schedule. */
  accountKey: Input<string>;
  /** Up to 10 order numbers or ids. They can change until the first item is billed. */
  orders: Input<Input<string>[]>;
  /** Narrows an order to these subscriptions or charges. An order not named here is billed whole. */
  specificSubscriptions?: Input<Input<SpecificSubscriptionArgs>[]>;
  /** Up to 600 subscription numbers whose regular charges are billed along with the items. */
  additionalSubscriptionsToBill?: Input<Input<string>[]>;
  /** Puts the schedule's lines on an invoice of their own. */
  invoiceSeparately?: Input<boolean>;
  /** Up to 255 characters. */
  notes?: Input<string>;
  /** Stops Zuora's scheduler. An ordinary bill run can still bill a paused schedule. */
  paused?: Input<boolean>;
  /** Up to 50, in any order, one a date. Keep billed items in the list. */
  scheduleItems: Input<Input<InvoiceScheduleItemArgs>[]>;
}

/** An item as Zuora had it at the last update or refresh. Amounts are decimal strings. */
export interface InvoiceScheduleItem {
  readonly id: string;
  readonly key?: string;
  readonly name?: string;
  /** `Pending`, `Executing`, `Processed`, or any other that Zuora reports. */
  readonly status: string;
  readonly runDate?: string;
  readonly amount: string;
  /** What will really be billed, after changes to the orders. */
  readonly actualAmount: string;
  readonly invoiceId?: string;
  readonly creditMemoId?: string;
}
