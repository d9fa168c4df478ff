import type { IsoDate } from "../../core/dates";
import type { JsonObject } from "../../core/json";
import type { LiveItem } from "../items";
import type { LiveSchedule } from "../rules";

export interface LivePaymentItem extends LiveItem {
  date: IsoDate;
  paymentIds: string[];
  errorMessage?: string;
  cancellationReason?: string;
  /** Object Query lacks it. */
  cancelledById?: string;
}

export interface BillingDocument {
  type?: string;
  id?: string;
  number?: string;
}

export interface LivePaymentSchedule extends LiveSchedule {
  accountId: string;
  status: string;
  isCustom: boolean;
  period?: string;
  startDate?: IsoDate;
  occurrences?: number;
  nextPaymentDate?: IsoDate;
  /** The date by which Zuora will have cancelled it. Object Query lacks it. */
  cancelDate?: IsoDate;
  /** In a bulk read, the user who changed it last, if it has changed since it was created. */
  lastEditedBy?: string;
  /** Object Query gives at most one, by id. */
  documents: BillingDocument[];
  standalone?: boolean;
  prepayment?: boolean;
  fields: JsonObject;
  items: LivePaymentItem[];
}
