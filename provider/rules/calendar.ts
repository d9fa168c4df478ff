import { addDays, type IsoDate } from "../core/dates";
import { counted } from "../core/text";

export interface Calendar {
  today: IsoDate;
  noticeDays?: number;
  /** Exempt from both guards. */
  allowed: ReadonlySet<IsoDate>;
}

export function backdatingProblem(
  date: IsoDate,
  { today, allowed }: Calendar,
  verb: "collect" | "bill",
): string | undefined {
  if (date >= today || allowed.has(date)) return undefined;
  return (
    `${date} is before today (${today}), so Zuora would ${verb} it at once. ` +
    `Choose a later date, or add "${date}" to allowBackdated if that is meant.`
  );
}

/** `zuora:noticeDays`, for a payment that is added, raised or brought forward. */
export function advanceWarningProblem(
  date: IsoDate,
  { today, noticeDays, allowed }: Calendar,
): string | undefined {
  if (!noticeDays || allowed.has(date)) return undefined;
  const earliest = addDays(today, noticeDays);
  if (date >= earliest) return undefined;
  return (
    `${date} gives the customer less than the ${counted(noticeDays, "day")} of notice that zuora:noticeDays asks for. ` +
    `Choose ${earliest} or later, or add "${date}" to allowBackdated.`
  );
}

/** Zuora may act on such an item before a second call can correct it. */
export function isImminent(date: IsoDate, today: IsoDate): boolean {
  return date <= addDays(today, 1);
}

/** A run may stop after any write, and nobody come back for a month. Zuora would then act on such an item. */
export function isDueWithinMonth(date: IsoDate, today: IsoDate): boolean {
  return date <= addDays(today, 31);
}

export function newPaymentProblem(date: IsoDate, calendar: Calendar): string | undefined {
  return backdatingProblem(date, calendar, "collect") ?? advanceWarningProblem(date, calendar);
}
