import type { IsoDate } from "../../core/dates";
import type { FieldEdit } from "../../core/fields";
import { labelsOf } from "../../core/inputs";
import { compareText, type JsonObject } from "../../core/json";
import { fixed, spoken, type Money } from "../../core/money";
import type { Terms } from "../../core/report";
import type { Likeness } from "../match";
import type { Plan, PlanContext } from "../plan";
import type { LiveInvoiceItem } from "./live";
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

export interface DesiredItem extends Likeness {
  label: string;
  /** `name`, `targetDateForAdditionalSubscriptions` and custom fields. */
  fields: JsonObject;
}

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

export const isPending = ({ status }: LiveInvoiceItem): boolean => status === "Pending";

export function measureOf(items: readonly { percentage?: string }[]): Measure {
  return items.some(({ percentage }) => percentage !== undefined) ? "percentage" : "amount";
}

export function sizeOf(item: LiveInvoiceItem): string {
  return item.percentage ?? item.amount;
}

/** Undated items come last. */
export function byDate(a: { date?: IsoDate }, b: { date?: IsoDate }): number {
  return compareText(a.date ?? "~", b.date ?? "~");
}

export function declaredItems({ scheduleItems }: InvoiceDeclaration): DesiredItem[] {
  const labels = labelsOf(scheduleItems);
  return scheduleItems
    .map(
      (
        { key, runDate, amount, percentage, name, targetDateForAdditionalSubscriptions, customFields },
        index,
      ) => ({
        label: labels[index] ?? "",
        key,
        name,
        date: runDate,
        size: amount ?? percentage ?? "0",
        fields: { name, targetDateForAdditionalSubscriptions, ...customFields },
      }),
    )
    .sort((a, b) => byDate(a, b) || compareText(a.label, b.label));
}

export function invoiceTerms(
  date: IsoDate | undefined,
  amount: Money | undefined,
  percentage: string | undefined,
  currency: string,
): Terms {
  return {
    date,
    amount: amount && fixed(amount, currency),
    percentage: percentage?.replace(/(\.\d)0$/, "$1"),
    currency,
  };
}

export function liveTerms({ date, amount, percentage }: LiveInvoiceItem, currency: string): Terms {
  return invoiceTerms(date, amount, percentage, currency);
}

export function theItem({ date, amount }: LiveInvoiceItem, currency: string): string {
  return `the item of ${spoken(amount, currency)} ${date === undefined ? "with no date" : `on ${date}`}`;
}
