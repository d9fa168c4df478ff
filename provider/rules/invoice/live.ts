import type { IsoDate } from "../../core/dates";
import type { JsonObject } from "../../core/json";
import type { Money } from "../../core/money";

export interface LiveInvoiceItem {
  id: string;
  /** Any text: everything but `Pending` counts as settled. */
  status: string;
  date?: IsoDate;
  amount: Money;
  percentage?: string;
  actualAmount?: Money;
  /** `name`, `targetDateForAdditionalSubscriptions` and custom fields. */
  fields: JsonObject;
  invoiceId?: string;
  creditMemoId?: string;
}

export interface SpecificSubscription {
  orderKey: string;
  subscriptionKey: string;
  chargeNumbers?: string[];
}

/** The charges that a schedule bills. */
export interface Scope {
  orders: string[];
  specificSubscriptions: SpecificSubscription[];
}

export interface LiveInvoiceSchedule extends Scope {
  id: string;
  number: string;
  accountId?: string;
  status: string;
  currency?: string;
  nextRunDate?: IsoDate;
  totalAmount: Money;
  actualAmount?: Money;
  billedAmount?: Money;
  unbilledAmount?: Money;
  /** `notes`, `invoiceSeparately`, `additionalSubscriptionsToBill` and custom fields. */
  fields: JsonObject;
  items: LiveInvoiceItem[];
}
