import type { IsoDate } from "../../provider/core/dates";
import type { Json } from "../../provider/core/json";
import type { ValueType } from "../layout/columns";
import { isAmbiguous } from "../values/numbers";
import { paymentOptionText, subscriptionsText } from "../values/structures";
import { escaped } from "../values/text";

/** How a file writes its dates and numbers. */
export interface Style {
  date: (date: IsoDate) => string;
  number: (decimal: string) => string;
  isCsv: boolean;
}

/** Needs no option to be read, whatever else is in the file. */
export const PLAIN_STYLE: Style = {
  date: (date) => date,
  number: (decimal) => (isAmbiguous(decimal) ? `${decimal}0` : decimal),
  isCsv: true,
};

/** The text that reads back as `value` in a column of this type. */
export function cellText(value: Json | undefined, type: ValueType, style: Style): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (type === "count" || (type === "custom" && typeof value === "number")) return JSON.stringify(value);
  if (type === "date") return style.date(value as string);
  if (type === "dates") return (value as string[]).map(style.date).join("; ");
  if (type === "amount") return style.number(value as string);
  if (type === "percentage") return style.number((value as string).replace(/(\.\d)0$/, "$1"));
  if (type === "paymentOption") return escaped(paymentOptionText(value), style.isCsv);
  if (type === "subscriptions") return escaped(subscriptionsText(value), style.isCsv);
  return escaped([value as string | string[]].flat().join("; "), style.isCsv);
}

export function csvField(text: string, delimiter: string, isAlwaysQuoted: boolean = false): string {
  const needsQuotes = isAlwaysQuoted || text.includes(delimiter) || /["\r\n]|^\s|\s$/.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}
