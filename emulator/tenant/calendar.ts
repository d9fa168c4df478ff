import type { Switches } from "../switches";

/** `YYYY-MM-DD`. Dates in this form compare correctly as strings. */
export type Day = string;

/** `YYYY-MM-DDTHH:mm` on the tenant's wall clock. Also compares correctly as a string. */
export type Moment = string;

export type Period = "Monthly" | "Weekly" | "BiWeekly";

const DAY_MS = 86_400_000;

export function isDay(text: string): boolean {
  if (!/^[1-9]\d{3}-\d{2}-\d{2}$/.test(text)) return false;
  const time = Date.parse(text);
  return !Number.isNaN(time) && dayAt(time) === text;
}

export function dayOf(moment: Moment): Day {
  return moment.slice(0, 10);
}

export function atHour(day: Day, hour: number): Moment {
  return `${day}T${String(hour).padStart(2, "0")}:00`;
}

export function addDays(day: Day, days: number): Day {
  return dayAt(Date.parse(day) + days * DAY_MS);
}

/** The first time after `moment` that the wall clock shows `hour` o'clock. */
export function nextTimeAtHour(moment: Moment, hour: number): Moment {
  const sameDay = atHour(dayOf(moment), hour);
  return sameDay > moment ? sameDay : atHour(addDays(dayOf(moment), 1), hour);
}

export function nextFullHour(moment: Moment): Moment {
  return nextTimeAtHour(moment, (Number(moment.slice(11, 13)) + 1) % 24);
}

export function compareText(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}

/** Every date of a recurrence, starting with `anchor` itself. */
export function* recurringDays(
  anchor: Day,
  period: Period,
  monthEnds: Switches["monthEnds"],
): Generator<Day, never> {
  const anchorIsMonthEnd = addDays(anchor, 1).endsWith("-01");
  const wantedDay = monthEnds === "last-day" && anchorIsMonthEnd ? 31 : dayOfMonth(anchor);
  let day = anchor;
  for (;;) {
    yield day;
    if (period === "Monthly") day = inNextMonth(day, monthEnds === "drift" ? dayOfMonth(day) : wantedDay);
    else day = addDays(day, period === "Weekly" ? 7 : 14);
  }
}

function inNextMonth(day: Day, wantedDay: number): Day {
  const year = Number(day.slice(0, 4));
  const nextMonthIndex = Number(day.slice(5, 7));
  const length = new Date(Date.UTC(year, nextMonthIndex + 1, 0)).getUTCDate();
  return dayAt(Date.UTC(year, nextMonthIndex, Math.min(wantedDay, length)));
}

function dayOfMonth(day: Day): number {
  return Number(day.slice(8));
}

function dayAt(epochMs: number): Day {
  return new Date(epochMs).toISOString().slice(0, 10);
}
