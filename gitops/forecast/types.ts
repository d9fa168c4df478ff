import type { ScheduleReport, Terms } from "../../provider/core/report";
import type { Period } from "../review/periods";
import type { Target } from "../review/saved-plan";

/** An item that is not cancelled. Its date and amount are the expected ones, and either may be `[secret]`. */
export interface ForecastItem extends Terms {
  name?: string;
  /** The row that it counts in. Absent once it is settled. */
  period?: Period;
  /** What the schedule itself says. */
  scheduled: Terms;
  /** Why less is expected than is scheduled, or on another day. */
  reason?: string;
}

export interface ForecastSchedule extends Pick<
  ScheduleReport,
  "name" | "kind" | "number" | "account" | "customer"
> {
  items: ForecastItem[];
  /** What could make the forecast wrong for this schedule. */
  caveats: string[];
}

export interface ForecastRow {
  /** A month such as `2027-01`, or a word such as `overdue` for what is kept apart. More words may be added. */
  period: Period;
  currency: string;
  kind: "collect" | "bill";
  /** A decimal string, with the currency's decimals. */
  amount: string;
  /** How many items `amount` leaves out, because theirs is secret. */
  secretItems: number;
}

/** What Zuora will collect and bill for a stack. Plain JSON that holds no secret. */
export interface Forecast extends Target {
  /** The tenant's date. Its month is the first. */
  date: string;
  /** How many months it covers. */
  months: number;
  /** For each currency and kind: every month, then whatever is kept apart. */
  rows: ForecastRow[];
  schedules: ForecastSchedule[];
}
