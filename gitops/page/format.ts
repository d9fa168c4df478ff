import { isMonth, periodName, type Month, type Period } from "../review/periods";
import { markup, type Markup } from "./markup";

const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const ISO_DATE = /(?<![\w"-])(\d{4})-(0[1-9]|1[0-2])-(\d\d)(?![\w"-])/g;

export const monthName = (month: Month): string => MONTH_NAMES[Number(month.slice(5)) - 1] ?? month;

/** `Jan 2027`, or `Overdue`. */
export const periodLabel = (period: Period): string =>
  isMonth(period) ? `${monthName(period)} ${period.slice(0, 4)}` : periodName(period);

/** Spells each date as `15 Jan 2027`, which reads the same in every country. A quoted one is code to copy. */
export function spelled(text: string): string {
  return text.replace(
    ISO_DATE,
    (date, year: string, _month, day: string) =>
      `${Number(day)}\u00a0${monthName(date.slice(0, 7) as Month)}\u00a0${year}`,
  );
}

export const dateLabel = (date: string | undefined): string =>
  date === undefined ? "No date" : spelled(date);

export const count = (number: number): string => number.toLocaleString("en");

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A signed figure, with a minus sign that is as wide as the plus. */
export const signed = (figure: string): string => figure.replace(/^-/, "−");

/** The old value is struck out, and the arrow says the same to whoever cannot see that. */
export function fromTo(before: string | undefined, after: string | undefined): Markup {
  if (after === undefined) return markup`<del>${before}</del>`;
  if (before === undefined || before === after) return markup`${after}`;
  return markup`<del>${before}</del> <ins>→ ${after}</ins>`;
}

/** For a sentence whose only numbers are counts. */
export const withSeparators = (text: string): string =>
  text.replace(/\d+/g, (digits) => count(Number(digits)));
