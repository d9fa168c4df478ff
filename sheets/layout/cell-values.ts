import type { Json } from "../../provider/core/json";
import { exceeds } from "../../provider/core/money";
import { joined, shown } from "../problems";
import { displayed, type Cell } from "../table/table";
import { CellError } from "../values/cell-error";
import { currenciesMeantBy } from "../values/currencies";
import { datesListedIn, readDate } from "../values/dates";
import { readQuantity, type Quantity } from "../values/numbers";
import { readPaymentOption, readSubscriptions } from "../values/structures";
import {
  brokenIn,
  flagIn,
  readCustomField,
  readFlag,
  readIdentifier,
  readList,
  readText,
} from "../values/text";
import type { ValueType } from "./columns";
import type { Conventions } from "./conventions";

const PERIODS: Record<string, RegExp> = {
  Weekly: /^(weekly|(every)?week)$/,
  BiWeekly: /^(biweekly|fortnightly|(every)?(2|two)weeks)$/,
  Monthly: /^(monthly|(every)?month)$/,
  Quarterly: /^(quarterly|(every)?quarter)$/,
  Yearly: /^(yearly|annual|annually|(every)?year)$/,
};

type Reader = (cell: Cell, conventions: Conventions) => Json | CellError;
type NumericType = "amount" | "percentage";

const wordIn = (cell: Cell): string =>
  displayed(cell)
    .toLowerCase()
    .replace(/[\s_-]/g, "");

const ofText =
  (read: (text: string) => Json | CellError): Reader =>
  (cell) => {
    const text = readText(cell);
    return text instanceof CellError ? text : read(text);
  };

const READERS: Record<Exclude<ValueType, NumericType>, Reader> = {
  identifier: readIdentifier,
  text: readText,
  list: readList,
  flag: readFlag,
  custom: readCustomField,
  paymentOption: ofText(readPaymentOption),
  subscriptions: ofText(readSubscriptions),
  date: (cell, { order }) => readDate(cell, order),
  dates: (cell, { order }) => {
    const flag = flagIn(cell);
    if (flag !== undefined) return flag;
    const entries = typeof cell === "string" ? datesListedIn(displayed(cell)) : [cell];
    const dates = entries.map((entry) => readDate(entry, order));
    return dates.find((date) => date instanceof CellError) ?? (dates as string[]);
  },
  count: ofText((text) => {
    const digits = /^\+?(\d{1,9})(?:[.,]0{1,2})?$/.exec(text)?.[1];
    return digits === undefined
      ? new CellError(`${shown(text)} is not a whole number. Write one.`)
      : Number(digits);
  }),
  currency: (cell) => {
    const text = displayed(cell);
    if (/^[a-z]{3}$/i.test(text)) return text.toUpperCase();
    const [only, other] = currenciesMeantBy(text) ?? [];
    if (only !== undefined && other === undefined) return only;
    return new CellError(`${shown(text)} is not a currency code. Write three letters, such as USD.`);
  },
  period: (cell) =>
    Object.keys(PERIODS).find((period) => PERIODS[period]?.test(wordIn(cell))) ??
    new CellError(`${shown(displayed(cell))} is not a period. Write ${joined(Object.keys(PERIODS), "or")}.`),
  documentType: (cell) =>
    ["Invoice", "DebitMemo"].find((type) => type.toLowerCase() === wordIn(cell)) ??
    new CellError(`${shown(displayed(cell))} is not a kind of document. Write Invoice or DebitMemo.`),
};

export function isNumeric(type: ValueType): type is NumericType {
  return type === "amount" || type === "percentage";
}

export function readValue(
  cell: Cell,
  type: Exclude<ValueType, NumericType>,
  conventions: Conventions,
): Json | CellError {
  return brokenIn(cell) ?? READERS[type](cell, conventions);
}

export function readNumeric(
  cell: Cell,
  type: NumericType,
  { mark }: Conventions,
  headingUnit: string | undefined,
): Quantity | CellError {
  const quantity = brokenIn(cell) ?? readQuantity(cell, mark);
  if (quantity instanceof CellError) return quantity;
  const { value, unit = headingUnit } = quantity;
  const text = (): string => shown(displayed(cell));
  if (type === "amount" && unit === "%")
    return new CellError("is a percentage, not an amount. Write the amount.");
  if (type === "percentage" && unit !== undefined && unit !== "%")
    return new CellError(`${text()} is in ${unit}, and so is not a percentage. Write it as 10%, say.`);
  if (value === "0" && typeof cell !== "string" && cell.kind === "number" && cell.isFormula)
    return new CellError("is a formula whose saved value is 0. Recalculate and save, or type the value.");
  if (value === "0" || value.startsWith("-"))
    return new CellError(`${text()} is not more than zero. Correct it, or delete the row if nothing is due.`);
  if (type === "percentage" && exceeds(value, "100"))
    return new CellError(`${value}% is more than 100%. Correct it.`);
  const columnCurrencies = headingUnit === undefined ? undefined : currenciesMeantBy(headingUnit);
  if (unit && columnCurrencies && !currenciesMeantBy(unit)?.some((code) => columnCurrencies.includes(code)))
    return new CellError(`is in ${unit}, but its heading says ${headingUnit ?? ""}. Correct one of them.`);
  return { value, unit };
}
