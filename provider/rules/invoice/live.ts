import type { IsoDate } from "../../core/dates";
import type { JsonObject } from "../../core/json";
import type { Money } from "../../core/money";
import type { LiveItem } from "../items";
import type { LiveSchedule } from "../rules";

/** Its `currency` is empty where the tenant has only the account's. */
export interface LiveInvoiceItem extends LiveItem {
  actualAmount?: Money;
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

export interface LiveInvoiceSchedule extends LiveSchedule, Scope {
  status: string;
  currency?: string;
  nextRunDate?: IsoDate;
  totalAmount: Money;
  actualAmount?: Money;
  billedAmount?: Money;
  unbilledAmount?: Money;
  fields: JsonObject;
  items: LiveInvoiceItem[];
}
