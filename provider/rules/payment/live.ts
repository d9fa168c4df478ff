import type { IsoDate } from "../../core/dates";
import type { JsonObject } from "../../core/json";
import type { Money } from "../../core/money";

export interface LivePaymentItem {
  id: string;
  /** Any text: a status that we do not know counts as settled. */
  status: string;
  date: IsoDate;
  amount: Money;
  balance?: Money;
  currency: string;
  /** What an item update can set besides the date and amount, under Zuora's names. */
  fields: JsonObject;
  paymentIds: string[];
  errorMessage?: string;
  cancellationReason?: string;
}

export interface BillingDocument {
  type?: string;
  id?: string;
  number?: string;
}

export interface LivePaymentSchedule {
  id: string;
  number: string;
  accountId: string;
  status: string;
  isCustom: boolean;
  period?: string;
  startDate?: IsoDate;
  occurrences?: number;
  nextPaymentDate?: IsoDate;
  /** Undefined in a bulk read, which lacks it. */
  documents?: BillingDocument[];
  standalone?: boolean;
  prepayment?: boolean;
  /** `description`, `paymentOption` and custom fields. */
  fields: JsonObject;
  items: LivePaymentItem[];
}
