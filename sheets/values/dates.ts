import { dateProblem, type IsoDate } from "../../provider/core/dates";
import { shown } from "../problems";
import { displayed, narrowed, type Cell } from "../table/table";
import { CellError, type Convention } from "./cell-error";

export const DATE_ORDERS = ["DMY", "MDY", "YMD"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const MONTHS =
  "January February March April May June July August September October November December".split(" ");

const ISO = /^\d{4}-\d\d-\d\d$/;
export const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
export const TIME =
  /(?:T|,? +)(\d{1,2})(?::(\d\d))(?::(\d\d)(?:\.(\d+))?)? ?([AP]M)?(?: ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?$/i;
const NUMERIC = /^(\d{1,4})([/.-]) ?(\d{1,2})\2 ?(\d{1,4})\.?$/;
const COMPACT = /^(2\d{3})(\d\d)(\d\d)$|^(\d{4})年(\d{1,2})月(\d{1,2})日$/;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[ /-]*([a-z]{3,9})\.?[ ,/-]*(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[ /-]*(\d{1,2})(?:st|nd|rd|th)?[ ,/-]+(\d{4}|\d\d)$/i;
const YEAR_THEN_NAME = /^(\d{4})[ /-]([a-z]{3,9})[ /-](\d{1,2})$/i;
const LONGEST_DATE = 60;

const WORDS: Record<DateOrder, string> = {
  DMY: "the day first",
  MDY: "the month first",
  YMD: "the year first",
};

/** A date's possible meanings. One that is written in only one way has no order. */
type Readings = { certain: string } | { byOrder: Partial<Record<DateOrder, string>> };

function iso(year: string = "", month: string | number = "", day: string = ""): string {
  return `${year.length === 2 ? "20" : ""}${year}-${String(month).padStart(2, "0")}-${day.padStart(2, "0")}`;
}

function monthNumber(name: string = ""): number {
  return MONTHS.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1;
}

function readingsOf(text: string): Readings | undefined {
  const [, first = "", mark, second = "", third = ""] = NUMERIC.exec(text) ?? [];
  if (first.length === 4) return third.length <= 2 ? { certain: iso(first, second, third) } : undefined;
  if (mark !== undefined) {
    if (first.length > 2 || third.length % 2 === 1) return undefined;
    const byOrder: Partial<Record<DateOrder, string>> = {};
    if (Number(second) <= 12) byOrder.DMY = iso(third, second, first);
    if (Number(first) <= 12) byOrder.MDY = iso(third, first, second);
    const isShortYear = third.length === 2;
    // 27-01-15 may have its year at either end. The countries that write dots put it last.
    if (isShortYear && first.length === 2 && Number(first) >= 20 && byOrder.DMY && mark !== ".")
      byOrder.YMD = iso(first, second, third);
    return { byOrder };
  }
  const compact = COMPACT.exec(text)?.slice(1).filter(Boolean);
  if (compact) return { certain: iso(...compact) };
  const [year, name, day] =
    pick(DAY_THEN_NAME.exec(text), 3, 2, 1) ??
    pick(NAME_THEN_DAY.exec(text), 3, 1, 2) ??
    pick(YEAR_THEN_NAME.exec(text), 1, 2, 3) ??
    [];
  return name === undefined || monthNumber(name) === 0
    ? undefined
    : { certain: iso(year, monthNumber(name), day) };
}

function pick(match: RegExpExecArray | null, ...groups: number[]): (string | undefined)[] | undefined {
  return match ? groups.map((group) => match[group]) : undefined;
}

function withoutTime(text: string): { day: string; isMidnight: boolean } {
  const [time = "", hour = "0", minute = "0", second = "0", fraction = "0", half] = TIME.exec(text) ?? [];
  const isHourZero = half === undefined ? Number(hour) === 0 : /a/i.test(half) && Number(hour) % 12 === 0;
  return {
    day: text.slice(0, text.length - time.length).replace(WEEKDAY, ""),
    isMidnight: isHourZero && Number(minute + second + fraction) === 0,
  };
}

function readingsIn(text: string): Readings | undefined {
  return text.length > LONGEST_DATE ? undefined : readingsOf(withoutTime(narrowed(text)).day);
}

export function looksLikeDate(cell: Cell | undefined): boolean {
  if (typeof cell !== "string") return cell?.kind === "date";
  return readingsIn(displayed(cell)) !== undefined;
}

/** The order that this date can only be in, if it has one. */
export function orderShownBy(text: string): DateOrder | undefined {
  const readings = ISO.test(text) ? undefined : readingsIn(text);
  const orders = readings && "byOrder" in readings ? Object.keys(readings.byOrder) : [];
  return orders.length === 1 ? (orders[0] as DateOrder) : undefined;
}

export function readDate(cell: Cell, order: Convention<DateOrder>): IsoDate | CellError {
  const text = displayed(cell);
  if (ISO.test(text)) return checked(text, text);
  if (typeof cell !== "string" && cell.kind === "number" && !COMPACT.test(text)) return serialError(text);
  const readings = readingsIn(text);
  if (!readings) {
    if (/^\d{5}([.,]0+)?$/.test(text)) return serialError(text);
    return new CellError(`${shown(text)} is not a date. Write it as 2027-01-15 or 15 Jan 2027.`);
  }
  if (!withoutTime(narrowed(text)).isMidnight) {
    return new CellError(
      `${shown(text)} has a time of day, so it may be another day in Zuora's time zone. Write the date alone. Run hour sets the hour.`,
    );
  }
  if ("certain" in readings) return checked(readings.certain, text);
  const { byOrder } = readings;
  const meanings = [...new Set(Object.values(byOrder))];
  const chosen = order.value && byOrder[order.value];
  if (chosen) return checked(chosen, text);
  if (meanings.length === 0) return checked("", text);
  if (order.isOption && order.value)
    return new CellError(
      `${shown(text)} does not have ${WORDS[order.value]}, as dateOrder says. Correct one of them.`,
    );
  if (meanings.length === 1 && order.contradiction === undefined) return checked(meanings.join(), text);
  const cure = "Write dates as 2027-01-15 or 15 Jan 2027";
  if (order.contradiction !== undefined)
    return new CellError(
      `${shown(text)} cannot be trusted: ${order.contradiction}. ${cure}, or all in one dateOrder.`,
    );
  const choices = Object.keys(byOrder).map((name) => `"${name}"`);
  return new CellError(
    `${shown(text)} could be ${meanings.map(spelt).join(" or ")}, and no other date in the file settles it. ` +
      `${cure}, or set dateOrder to ${choices.join(" or ")}.`,
  );
}

export function orderInWords(order: DateOrder): string {
  return WORDS[order];
}

function spelt(date: string): string {
  const [year, month, day] = date.split("-").map(Number);
  return `${day ?? ""} ${MONTHS[(month ?? 0) - 1] ?? "?"} ${year ?? ""}`;
}

function checked(date: string, text: string): IsoDate | CellError {
  const problem = dateProblem(date);
  if (problem === undefined) return date;
  const cause = problem.startsWith("is outside") ? problem : "is not a day of the calendar";
  return new CellError(`${shown(text)} ${cause}. Correct it.`);
}

function serialError(text: string): CellError {
  return new CellError(`${shown(text)} is a number, not a date. Format the cell as a date, and check it.`);
}

/** The entries of a cell that lists dates. A comma or a space divides them only where it is no part of one. */
export function datesListedIn(text: string): string[] {
  const divided = (part: string, dividers: RegExp[]): string[] => {
    const [divider, ...finer] = dividers;
    if (looksLikeDate(part) || !divider) return [part];
    const pieces = part.split(divider).flatMap((piece) => (piece.trim() ? divided(piece.trim(), finer) : []));
    return pieces.every(looksLikeDate) ? pieces : divided(part, finer);
  };
  return text
    .split(/[;|\r\n]/)
    .flatMap((part) => (part.trim() ? divided(part.trim(), [/(?<=\d{4}),/, /,/, / +/]) : []));
}
