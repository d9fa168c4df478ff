import type { IsoDate } from "../../core/dates";
import type { FieldEdit } from "../../core/fields";
import { labelsOf } from "../../core/inputs";
import type { JsonObject } from "../../core/json";
import { fieldsIn } from "../field-table";
import { byDate, type DesiredItem, type Pair } from "../items";
import type { Plan, PlanContext } from "../plan";
import { INVOICE_ITEM_FIELDS, INVOICE_SCHEDULE_FIELDS } from "./fields";
import type { LiveInvoiceItem, LiveInvoiceSchedule } from "./live";
import type { InvoiceDeclaration } from "./schema";

export interface UpdateCall {
  kind: "update";
  body: JsonObject;
  clears: string[];
  whilePaused: boolean;
}

export type InvoiceCall =
  { kind: "create"; body: JsonObject } | UpdateCall | { kind: "pause" | "resume" | "delete" };

export type InvoicePlan = Plan<InvoiceCall>;
export type InvoiceContext = PlanContext<InvoiceDeclaration, InvoiceCall>;

/** The field that gives a schedule's items their size. */
export type Measure = "amount" | "percentage";

export type InvoicePair = Pair<DesiredItem, LiveInvoiceItem>;

/** An entry of the list that the schedule will hold. */
export interface Row {
  desired?: DesiredItem;
  live?: LiveInvoiceItem;
  date?: IsoDate;
  size: string;
  /** What differs from `live`, with `runDate` and the measure among it. */
  edits: FieldEdit[];
  drift: boolean;
}

export const PAUSED = "Paused";

export function measureOf(items: readonly { percentage?: string }[]): Measure {
  return items.some(({ percentage }) => percentage !== undefined) ? "percentage" : "amount";
}

/** By date, and undated ones in the declaration's order. */
export function declaredItems({ scheduleItems }: InvoiceDeclaration): DesiredItem[] {
  const labels = labelsOf(scheduleItems);
  return scheduleItems
    .map((item, index): DesiredItem => {
      const { key, runDate: date, amount, percentage } = item;
      const fields = { ...fieldsIn(INVOICE_ITEM_FIELDS, item), ...item.customFields };
      return {
        label: labels[index] ?? "",
        key,
        date,
        amount,
        percentage,
        fields,
        ownFields: Object.keys(fields),
      };
    })
    .sort(byDate);
}

export function scheduleFields(declaration: InvoiceDeclaration): JsonObject {
  return { ...fieldsIn(INVOICE_SCHEDULE_FIELDS, declaration), ...declaration.customFields };
}

/** Zuora names a schedule's currency only on a tenant that has several. */
export function withCurrency(
  live: LiveInvoiceSchedule,
  accountCurrency: string,
): LiveInvoiceSchedule & { currency: string } {
  const { currency = accountCurrency } = live;
  return { ...live, currency, items: live.items.map((item) => ({ ...item, currency })) };
}
