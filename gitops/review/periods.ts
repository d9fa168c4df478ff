import { compareText } from "../../provider/core/json";
import { SECRET, type LedgerItem } from "../../provider/core/report";

/** Money that belongs to no month, in the order in which it is listed. */
const APART = {
  later: "Later",
  overdue: "Overdue",
  failed: "Failed",
  paused: "Paused",
  undated: "No date yet",
  "secret-date": "Date is secret",
  "not-itemised": "Not itemised",
  "not-expected": "Not expected",
};

export type Month = `${number}-${number}`;

/** A month such as `2027-01`, or the reason why an amount is in none. */
export type Period = Month | keyof typeof APART;

const APART_ORDER = Object.keys(APART);

export const isMonth = (period: string): period is Month => /^\d{4}-\d\d$/.test(period);

export const monthOf = (date: string): Month => date.slice(0, 7) as Month;

export const periodName = (period: Period): string => (isMonth(period) ? period : APART[period]);

/** Months in order, then the rest. */
export function byPeriod(a: Period, b: Period): number {
  return APART_ORDER.indexOf(a) - APART_ORDER.indexOf(b) || compareText(a, b);
}

/** Where an item that is not settled counts. */
export function periodOf({ date, status }: Pick<LedgerItem, "date" | "status">, today: string): Period {
  if (status === "failed" || status === "paused") return status;
  if (date === undefined) return "undated";
  if (date === SECRET) return "secret-date";
  return date < today ? "overdue" : monthOf(date);
}

const monthNumber = (month: Month): number => Number(month.slice(0, 4)) * 12 + Number(month.slice(5)) - 1;

export function monthsFrom(first: Month, count: number): Month[] {
  return Array.from({ length: count }, (_, step) => {
    const number = monthNumber(first) + step;
    return `${Math.floor(number / 12)}-${String((number % 12) + 1).padStart(2, "0")}` as Month;
  });
}

/** Both ends are included. */
export function monthsBetween(first: Month, last: Month): Month[] {
  return monthsFrom(first, monthNumber(last) - monthNumber(first) + 1);
}
