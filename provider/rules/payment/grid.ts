import { dayNumber, nthDate, type IsoDate, type Step } from "../../core/dates";
import { remembered } from "../../core/lists";
import type { Period } from "./schema";

const STEPS: Record<Period, Step> = { Monthly: { months: 1 }, Weekly: { days: 7 }, BiWeekly: { days: 14 } };

const MEAN_MONTH_DAYS = 30.436875;

/** The dates that a start and a period give, without end. */
export class Grid {
  private readonly step: Step;
  private readonly dates = new Map<number, IsoDate>();

  constructor(
    private readonly start: IsoDate,
    period: Period,
  ) {
    this.step = STEPS[period];
  }

  at(index: number): IsoDate {
    return remembered(this.dates, index, () => nthDate(this.start, this.step, index));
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
      (dayNumber(date) - dayNumber(this.start)) / ("days" in this.step ? this.step.days : MEAN_MONTH_DAYS),
    );
  }
}
