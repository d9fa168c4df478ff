import type { IsoDate } from "../core/dates";
import { comparableText, editsFor } from "../core/fields";
import { compareText, type JsonObject } from "../core/json";
import { exceeds, fixed, type Money } from "../core/money";
import type { ItemChange, Terms } from "../core/report";

/** What an item is recognised by, whether it is declared or in Zuora. */
export interface Item {
  key?: string;
  /** Absent for an invoice milestone with no date yet. */
  date?: IsoDate;
  amount?: Money;
  percentage?: string;
  /** Those of its kind's field table, and custom fields, under Zuora's names. */
  fields: JsonObject;
  linkedPayments?: string[];
}

export interface DesiredItem extends Item {
  /** Its name in the stored map of items, or its original date on a recurring schedule. */
  label: string;
  /** The names of the fields that it declares itself, and does not take from its schedule. */
  ownFields: string[];
  acceptUnpaid?: boolean;
}

export interface LiveItem extends Item {
  id: string;
  /** Any text: a status that we do not know counts as settled. */
  status: string;
  amount: Money;
  currency: string;
  paymentIds?: string[];
  balance?: Money;
}

/** A declared item and the item in Zuora that stands for it. At least one of the two is there. */
export interface Pair<Desired = DesiredItem, Live = LiveItem> {
  desired?: Desired;
  live?: Live;
  /** What the item was declared as at the last apply. */
  was?: Desired;
  /** The date of `desired` is where Zuora put it, and so does not show that the program asks for that date. */
  hasZuorasDate?: boolean;
}

export const CANCELED = "Canceled";

export const isPending = ({ status }: { status: string }): boolean => status === "Pending";
export const isCancelled = ({ status }: { status: string }): boolean => status === CANCELED;
export const isSettled = (item: { status: string }): boolean => !isPending(item) && !isCancelled(item);

export function isUnpaid({ status, balance = "0" }: LiveItem): boolean {
  return status === "Error" || (status === "Processed" && exceeds(balance, "0"));
}

/** The percentage on a schedule of percentages, and otherwise the amount. */
export function sizeOf({ amount, percentage }: Pick<Item, "amount" | "percentage">): string {
  return percentage ?? amount ?? "0";
}

export function nameOf({ fields }: Item): string | undefined {
  return typeof fields.name === "string" ? comparableText(fields.name) : undefined;
}

/** Undated items come last. */
export function byDate(a: { date?: IsoDate }, b: { date?: IsoDate }): number {
  return compareText(a.date ?? "~", b.date ?? "~");
}

export function termsOf({ date, amount, percentage, currency }: Terms): Terms {
  const terms = { date, amount: amount && fixed(amount, currency), currency };
  return percentage === undefined ? terms : { ...terms, percentage: percentage.replace(/(\.\d)0$/, "$1") };
}

export function removalOf(
  item: LiveItem,
  action: "cancel" | "skip" | "remove",
  drift: boolean = false,
): ItemChange {
  return { action, itemId: item.id, before: termsOf(item), fields: [], drift };
}

export function dateAndSize(item: Item): string {
  return `${item.date ?? nameOf(item) ?? ""} ${sizeOf(item)}`;
}

export function isLinked(item: Item | undefined): boolean {
  return Boolean(item?.linkedPayments?.length);
}

export function hasLinksOf({ linkedPayments = [] }: Item, { paymentIds }: LiveItem): boolean {
  return linkedPayments.every((id) => paymentIds?.includes(id));
}

/** Whether the item in Zuora has every field and link that the declared one has. */
export function hasDetailsOf(item: DesiredItem, live: LiveItem): boolean {
  return hasLinksOf(item, live) && editsFor(item.fields, undefined, live.fields).length === 0;
}
