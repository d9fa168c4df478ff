import type { IsoDate } from "../../core/dates";
import type { FieldEdit } from "../../core/fields";
import type { JsonObject } from "../../core/json";
import { isCurrency, type Money } from "../../core/money";
import type { Notice } from "../../core/report";
import type { Calendar } from "../calendar";
import { fieldsIn } from "../field-table";
import { CANCELED, isCancelled, type DesiredItem, type Pair } from "../items";
import { previewedLabels, type Binding, type Objections, type Plan, type PlanContext } from "../plan";
import { ITEM_DEFAULTS, PAYMENT_ITEM_FIELDS, PAYMENT_SCHEDULE_FIELDS } from "./fields";
import type { LivePaymentItem, LivePaymentSchedule } from "./live";
import { isRecurring, type Override, type PaymentDeclaration } from "./schema";

export interface DesiredPayment extends DesiredItem {
  date: IsoDate;
  amount: Money;
  linkedPayments: string[];
}

export interface PaymentPair extends Pair<DesiredPayment, LivePaymentItem> {
  /** The live item is on a skipped date, and Zuora's replacement for it is needed. */
  skip?: boolean;
  /** With the record lost: what the terms give for a settled item, which may have had other terms. */
  amountByTerms?: Money;
  /** The date that the terms give a used item. The last check counts it there, and not where Zuora has it. */
  dateByTerms?: IsoDate;
  /** The date in `overrides` that applies to it. That is an earlier one if Zuora's skip made this payment. */
  overriddenOn?: IsoDate;
}

/** Which declared item is which item in Zuora. */
export interface Pairing extends Objections {
  /** The objections that are about settled payments, and so hold for a cancelled schedule too. */
  ofSettled?: Objections;
  pairs: PaymentPair[];
  skippedInZuora: IsoDate[];
  addedForSkips?: Record<IsoDate, IsoDate>;
  /** A recurring schedule's amount, before overrides. */
  share?: Money;
  /** What an item that Zuora adds to a recurring schedule has, where the program is silent. */
  inherited?: JsonObject;
}

export interface Update {
  action: "update";
  desired: DesiredPayment;
  live: LivePaymentItem;
  /** `scheduledDate` and `amount` are among them. */
  edits: FieldEdit[];
  /** Made in a later call, if unlinking makes the item pending again. */
  laterEdits: FieldEdit[];
  link: string[];
  unlink: string[];
}

export type ItemStep =
  | Update
  | { action: "add"; desired: DesiredPayment }
  | { action: "cancel" | "skip"; live: LivePaymentItem; key?: string; drift: boolean };

/** `due` marks an item that Zuora may collect at any moment. */
export type PaymentCall =
  | { kind: "create"; body: JsonObject }
  | { kind: "update-schedule"; body: JsonObject; clears: string[] }
  | { kind: "cancel-schedule"; cancelDate: IsoDate }
  | { kind: "add-items"; body: JsonObject }
  | { kind: "update-item"; itemId: string; body: JsonObject; clears: string[]; due: boolean }
  | { kind: "cancel-item" | "skip-item"; itemId: string; due: boolean };

export type PaymentPlan = Plan<PaymentCall>;
export type PaymentContext = PlanContext<PaymentDeclaration, PaymentCall>;

export type Calls = Pick<PaymentPlan, "calls" | "laterCalls"> & { risk?: Notice };

export function desiredPayment(
  declaration: PaymentDeclaration,
  identity: Pick<DesiredPayment, "label" | "key" | "date" | "amount">,
  own: Override = {},
): DesiredPayment {
  const declared = { ...own.customFields, ...fieldsIn(PAYMENT_ITEM_FIELDS, own) };
  const fields = { ...itemDefaults(declaration), ...declared };
  const { linkedPayments = [], acceptUnpaid } = own;
  return { ...identity, fields, ownFields: Object.keys(declared), linkedPayments, acceptUnpaid };
}

/** A payment of a recurring schedule, as the last apply declared it. */
export function lastDeclared(
  binding: Binding | undefined,
  { last }: PaymentContext,
): DesiredPayment | undefined {
  if (!binding || !last) return undefined;
  const [label, , date, amount] = binding;
  return desiredPayment(
    last.declaration,
    { label, date: date ?? label, amount },
    last.declaration.overrides?.[label],
  );
}

/** A recurring schedule holds its `paymentOption` itself. On a custom one it would override the items'. */
export function itemDefaults(declaration: PaymentDeclaration): JsonObject {
  const { paymentOption, ...others } = fieldsIn(ITEM_DEFAULTS, declaration);
  return isRecurring(declaration) ? others : { ...others, paymentOption };
}

export function scheduleFields(declaration: PaymentDeclaration): JsonObject {
  const { paymentOption, ...others } = fieldsIn(PAYMENT_SCHEDULE_FIELDS, declaration);
  return { ...others, ...(isRecurring(declaration) && { paymentOption }), ...declaration.customFields };
}

export function additions(steps: readonly ItemStep[]): DesiredPayment[] {
  return steps.flatMap((step) => (step.action === "add" ? step.desired : []));
}

export function currencyOf({ fields }: DesiredPayment, fallback: string): string {
  return isCurrency(fields.currency) ? fields.currency : fallback;
}

/**
 * The items that a declared one may stand for. Cancelled ones that this apply or an earlier one has
 * left unpaired are not among them, and a remembered item that was deleted in Zuora counts as cancelled.
 */
export function pairableItems(
  live: LivePaymentSchedule | undefined,
  { last, accountCurrency, progress }: PaymentContext,
): LivePaymentItem[] {
  const items = live?.items ?? [];
  const present = new Set(items.map(({ id }) => id));
  const previewed = previewedLabels({ progress });
  const dropped = progress && [
    ...progress.first.record.others,
    ...(last?.record.bindings ?? []).flatMap(([, id]) => (previewed.has(id) ? [] : id)),
    ...progress.first.items.flatMap(({ after, itemId }) => (after ? [] : (itemId ?? []))),
    ...progress.attempts.flatMap(({ call, result }) =>
      call.kind === "skip-item" && result !== "rejected" ? call.itemId : [],
    ),
  ];
  const unpaired = (last?.record.others ?? []).filter((id) => !previewed.has(id));
  const others = new Set([...unpaired, ...(dropped ?? [])]);
  const blank = {
    status: CANCELED,
    currency: items[0]?.currency ?? accountCurrency,
    fields: {},
    paymentIds: [],
  };
  return [
    ...items.filter((item) => !(isCancelled(item) && others.has(item.id))),
    ...(last?.record.bindings ?? []).flatMap(([, id, date, amount]) =>
      present.has(id) || others.has(id) ? [] : { ...blank, id, date: date ?? "", amount },
    ),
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
