/**
 * What a run will do to one schedule, as plain data. Previews print it and saved plans store it, so its
 * shape is part of the plan format. Amounts are decimal strings, or `[secret]`.
 */

export const SECRET = "[secret]";

export interface Terms {
  /** Absent for a milestone with no date yet. */
  date?: string;
  /** Absent for a percentage of a total that Zuora has yet to compute. */
  amount?: string;
  percentage?: string;
  /** Empty while the account is not known. */
  currency: string;
}

export interface FieldChange {
  field: string;
  /** Ready to display. Absent means empty. */
  before?: string;
  after?: string;
  /** The change undoes an edit made in Zuora. */
  drift: boolean;
}

export interface ItemChange {
  /** Payment items are cancelled or skipped. Invoice items are removed. */
  action: "add" | "update" | "cancel" | "skip" | "remove";
  itemId?: string;
  /** The item's key or name. */
  name?: string;
  before?: Terms;
  after?: Terms;
  /** What an added payment is charged to, unless that is the account's default or is among `fields`. Only shown. */
  paymentMethod?: string;
  fields: FieldChange[];
  drift: boolean;
}

export type NoticeCode =
  | "payment-failed"
  | "item-cancelled"
  | "item-skipped"
  | "settled-on-other-terms"
  | "settled-undeclared"
  | "settled-unchanged"
  | "link-removed"
  | "repair-held"
  | "schedule-cancelled"
  | "schedule-deleted"
  | "paused-in-zuora"
  | "ordinary-billing"
  | "left-paused"
  | "if-replaced"
  | "overdue-on-resume"
  | "partly-paid"
  | "paid-twice"
  | "undeclared-currency"
  | "cancel-date-set"
  | "next-run-date-set"
  | "document-missing"
  | "document-short"
  | "document-auto-pay"
  | "document-not-applied"
  | "documents-unreadable"
  | "no-effect"
  | "uneven-gap"
  | "other-payments"
  | "order-differs"
  | "amount-adjusted"
  | "number-not-derived"
  | "if-interrupted";

/** Something to know that is not a change. */
export interface Notice {
  code: NoticeCode;
  item?: Terms;
  message: string;
  /** What a person should do about it. Absent when the notice only informs. */
  remedy?: string;
}

/** What is still to be collected or billed. */
export interface Total {
  currency: string;
  before: string;
  after: string;
}

/** An item that is not cancelled. `paused` is pending on a paused invoice schedule. */
export interface LedgerItem extends Terms {
  /** Absent for an item that is yet to be added. */
  id?: string;
  /** The item's key or name. */
  name?: string;
  status: "pending" | "paused" | "settled" | "failed";
}

/** Every item of a schedule, by date, as Zuora has it and as it will be. */
export interface Ledger {
  before: LedgerItem[];
  after: LedgerItem[];
}

export interface Changes {
  items: ItemChange[];
  fields: FieldChange[];
  notices: Notice[];
  totals: Total[];
}

export interface ScheduleReport extends Changes {
  urn: string;
  name: string;
  kind: "payment" | "invoice";
  /**
   * `adopt` takes over a schedule that Zuora already has. `forget` drops one from the stack and leaves it in
   * Zuora. `unknown` waits on a value from another resource.
   */
  action: "none" | "create" | "adopt" | "update" | "replace" | "remove" | "forget" | "unknown";
  /** Zuora's id, once the schedule exists. */
  id?: string;
  number?: string;
  account: string;
  /** The account's name. It is only shown, and never compared. */
  customer?: string;
  /** Where a spreadsheet declares the schedule, such as `plans.csv, rows 2 to 5`. It is only shown. */
  source?: string;
  /** Absent in plans of earlier releases. */
  ledger?: Ledger;
  /** Writes. Zuora may need a few more, where it lays a recurring schedule out in its own way. */
  calls: number;
}
