import type { IsoDate } from "../../core/dates";
import type { FieldEdit } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { isCurrency, type Money } from "../../core/money";
import type { Notice } from "../../core/report";
import type { Calendar } from "../calendar";
import type { Binding, Plan, PlanContext } from "../plan";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { isRecurring, type Override, type PaymentDeclaration } from "./schema";

export interface DesiredItem {
  /** Its name in a custom schedule's `items` map, or its original date on a recurring schedule. */
  label: string;
  key?: string;
  date: IsoDate;
  amount: Money;
  /** Under Zuora's names, with the schedule's defaults filled in. */
  fields: JsonObject;
  /** The names of those that the item declares itself. */
  ownFields: string[];
  linkedPayments: string[];
}

/** At least one of `desired` and `live` is there. */
export interface Pair {
  desired?: DesiredItem;
  live?: LivePaymentItem;
  /** What the live item was last declared as. */
  was?: DesiredItem;
  /** The live item is on a skipped date, and Zuora's replacement for it is needed. */
  skip?: boolean;
}

/** Which declared item is which item in Zuora. */
export interface Pairing {
  pairs: Pair[];
  refusals: string[];
  notices: Notice[];
  skippedInZuora: IsoDate[];
  /** A recurring schedule's amount, before overrides. */
  share?: Money;
}

export interface Update {
  action: "update";
  desired: DesiredItem;
  live: LivePaymentItem;
  /** `scheduledDate` and `amount` are among them. */
  edits: FieldEdit[];
  link: string[];
  unlink: string[];
}

export type Step =
  | Update
  | { action: "add"; desired: DesiredItem }
  | { action: "cancel" | "skip"; live: LivePaymentItem; key?: string; drift: boolean };

/** `due` marks an item that Zuora may collect at any moment. */
export type PaymentCall =
  | { kind: "create"; body: JsonObject }
  | { kind: "update-schedule"; body: JsonObject; clears: string[] }
  | { kind: "cancel-schedule"; cancelDate: IsoDate }
  | { kind: "add-items"; items: JsonObject[] }
  | { kind: "update-item"; itemId: string; body: JsonObject; clears: string[]; due: boolean }
  | { kind: "cancel-item" | "skip-item"; itemId: string; due: boolean };

export type PaymentPlan = Plan<PaymentCall>;
export type PaymentContext = PlanContext<PaymentDeclaration, PaymentCall>;

export const CANCELED = "Canceled";

export function standingOf({ status }: LivePaymentItem): "pending" | "cancelled" | "settled" {
  if (status === "Pending") return "pending";
  return status === CANCELED ? "cancelled" : "settled";
}

export const isPending = (item: LivePaymentItem): boolean => standingOf(item) === "pending";
export const isSettled = (item: LivePaymentItem): boolean => standingOf(item) === "settled";
export const isCancelled = (item: LivePaymentItem): boolean => standingOf(item) === "cancelled";

export const DEFAULTED_FIELDS = [
  "currency",
  "paymentMethodId",
  "paymentGatewayId",
  "runHour",
  "paymentOption",
] as const;
const OWN_FIELDS = [...DEFAULTED_FIELDS, "description"] as const;

export function desiredItem(
  declaration: PaymentDeclaration,
  { label, key, date, amount }: Pick<DesiredItem, "label" | "key" | "date" | "amount">,
  own: Override = {},
): DesiredItem {
  const { currency, paymentMethodId, paymentGatewayId, runHour } = declaration;
  // A recurring schedule holds its paymentOption itself. On a custom one it would override the items'.
  const paymentOption = isRecurring(declaration) ? undefined : declaration.paymentOption;
  const fields: JsonObject = { currency, paymentMethodId, paymentGatewayId, runHour, paymentOption };
  const declared: JsonObject = { ...own.customFields };
  for (const field of OWN_FIELDS) {
    if (own[field] !== undefined) declared[field] = own[field];
  }
  return {
    label,
    key,
    date,
    amount,
    fields: Object.assign(fields, declared),
    ownFields: Object.keys(declared),
    linkedPayments: own.linkedPayments ?? [],
  };
}

export function currencyOf({ fields }: DesiredItem, fallback: string): string {
  return isCurrency(fields.currency) ? fields.currency : fallback;
}

/** The schedule's items, plus a cancelled stand-in for each remembered item that was deleted in Zuora. */
export function itemsWithDeleted(
  live: LivePaymentSchedule | undefined,
  context: PaymentContext,
): LivePaymentItem[] {
  const items = live?.items ?? [];
  const present = new Set(items.map(({ id }) => id));
  const currency = items[0]?.currency ?? context.accountCurrency;
  const standIn = ([, id, date, amount]: Binding): LivePaymentItem => ({
    id,
    status: CANCELED,
    date: date ?? "",
    amount,
    currency,
    fields: {},
    paymentIds: [],
  });
  return [
    ...items,
    ...(context.last?.record.bindings ?? []).filter(([, id]) => !present.has(id)).map(standIn),
  ];
}

export function calendarOf(
  declaration: PaymentDeclaration,
  { today, noticeDays, progress }: PaymentContext,
): Calendar {
  return {
    today,
    noticeDays,
    allowed: new Set([...(declaration.allowBackdated ?? []), ...(progress?.first.approvedDates ?? [])]),
  };
}
