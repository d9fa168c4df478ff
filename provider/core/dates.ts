import { Temporal } from "temporal-polyfill";
import { isObject } from "./json";

/** `YYYY-MM-DD` in the tenant's time zone. These compare correctly as text. */
export type IsoDate = string;

export type Interval = { days: number } | { months: number; monthEnd?: boolean };

const DAY_MS = 86_400_000;
const FIRST_YEAR = "1970";
const LAST_YEAR = "2999";

/** Days that every month has. Most dates pass here, with no call on the calendar. */
const SURELY_VALID = /^2\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/;

/** The first zone to reach each new day. A date that is past anywhere is past here. */
const EARLIEST_ZONE = "+14:00";

export function dayNumber(date: IsoDate): number {
  return Date.parse(date) / DAY_MS;
}

export function addDays(date: IsoDate, days: number): IsoDate {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** Counts from `start` each time, so a day clamped in February recovers in March. */
export function nthDate(start: IsoDate, interval: Interval, n: number): IsoDate {
  if ("days" in interval) return addDays(start, interval.days * n);
  const date = Temporal.PlainDate.from(start).add({ months: interval.months * n });
  return (interval.monthEnd ? date.with({ day: date.daysInMonth }) : date).toString();
}

export function isMonthEnd(date: IsoDate): boolean {
  return addDays(date, 1).endsWith("-01");
}

export function dateAt(epochMs: number, timeZone: string = EARLIEST_ZONE): IsoDate {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(epochMs))
    .toZonedDateTimeISO(timeZone)
    .toPlainDate()
    .toString();
}

export function isTimeZone(name: string): boolean {
  try {
    dateAt(0, name);
    return true;
  } catch {
    return false;
  }
}

export function dateProblem(value: unknown): string | undefined {
  // Pulumi hands a Date over as an empty object.
  if (isObject(value)) {
    return 'is not a date string. A Date is an instant, and its day depends on the time zone: write "YYYY-MM-DD"';
  }
  if (typeof value === "string" && SURELY_VALID.test(value)) return undefined;
  if (typeof value !== "string") return 'is not a date. Write it as "YYYY-MM-DD"';
  if (/^\d{1,2}[/.-]\d{1,2}[/.-]\d{2,4}$/.test(value)) {
    return 'could be day first or month first. Write it as "YYYY-MM-DD"';
  }
  if (/^\d{4}-\d\d-\d\d[T ]\d/.test(value)) return 'has a time of day. Write the date alone, as "YYYY-MM-DD"';
  if (!/^\d{4}-\d\d-\d\d$/.test(value)) return 'is not a date. Write it as "YYYY-MM-DD"';
  if (Number.isNaN(Date.parse(value)) || addDays(value, 0) !== value) return "is not a day of the calendar";
  const year = value.slice(0, 4);
  if (year < FIRST_YEAR || year > LAST_YEAR) return `is outside the years ${FIRST_YEAR} to ${LAST_YEAR}`;
  return undefined;
}
