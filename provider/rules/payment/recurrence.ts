import { dayNumber, nthDate, type Interval, type IsoDate } from "../../core/dates";
import { stableJson } from "../../core/json";
import { remembered } from "../../core/lists";
import { isRecurring, type PaymentDeclaration, type Period, type RecurringDeclaration } from "./schema";

const INTERVALS: Record<Period, Interval> = {
  Monthly: { months: 1 },
  Weekly: { days: 7 },
  BiWeekly: { days: 14 },
};

const MEAN_MONTH_DAYS = 30.436875;

/** The dates that a start and a period give, without end. */
export class Recurrence {
  private readonly interval: Interval;
  private readonly dates = new Map<number, IsoDate>();

  constructor(
    private readonly start: IsoDate,
    period: Period,
    monthEnd?: boolean,
  ) {
    this.interval = monthEnd ? { months: 1, monthEnd } : INTERVALS[period];
  }

  at(index: number): IsoDate {
    return remembered(this.dates, index, () => nthDate(this.start, this.interval, index));
  }

  has(date: IsoDate): boolean {
    return this.nearest(date) === date;
  }

  /** Nothing for a date more than half a period before the start. */
  nearest(date: IsoDate): IsoDate | undefined {
    const index = this.indexNear(date);
    return index < 0 ? undefined : this.at(index);
  }

  firstAfter(date: IsoDate): IsoDate {
    let index = Math.max(0, this.indexNear(date));
    while (this.at(index) <= date) index++;
    return this.at(index);
  }

  private indexNear(date: IsoDate): number {
    return Math.round(
      (dayNumber(date) - dayNumber(this.start)) /
        ("days" in this.interval ? this.interval.days : MEAN_MONTH_DAYS),
    );
  }
}

export function recurrenceOf({ startDate, period, monthEnd }: RecurringDeclaration): Recurrence {
  return new Recurrence(startDate, period, monthEnd);
}

export function hasSameRecurrence(a: PaymentDeclaration, b: PaymentDeclaration): boolean {
  return a.startDate === b.startDate && a.period === b.period && Boolean(a.monthEnd) === Boolean(b.monthEnd);
}

/** Whether two recurring declarations differ only in how the payments are charged or described. */
export function hasSameDatesAndAmounts(a: PaymentDeclaration, b: PaymentDeclaration): boolean {
  const termsOf = ({
    nextDueDate,
    skip,
    occurrences,
    amount,
    totalAmount,
    overrides = {},
  }: PaymentDeclaration): string =>
    stableJson([
      { nextDueDate, skip, occurrences, amount, totalAmount },
      Object.entries(overrides).flatMap(([date, { scheduledDate, amount }]) =>
        (scheduledDate ?? amount) ? { date, scheduledDate, amount } : [],
      ),
    ]);
  return hasSameRecurrence(a, b) && termsOf(a) === termsOf(b);
}

/** The dates that `nextDueDate` passes over. An earlier schedule for the same plan has its payments on them. */
export function datesBeforeNextDue(declaration: PaymentDeclaration): IsoDate[] {
  if (!isRecurring(declaration)) return [];
  const { nextDueDate = "", occurrences, overrides } = declaration;
  const recurrence = recurrenceOf(declaration);
  const dates: IsoDate[] = [];
  while (dates.length < occurrences && recurrence.at(dates.length) < nextDueDate)
    dates.push(recurrence.at(dates.length));
  return dates.map((date) => overrides?.[date]?.scheduledDate ?? date);
}
