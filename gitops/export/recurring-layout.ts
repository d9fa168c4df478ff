import { dayNumber, isMonthEnd, nthDate, type Interval, type IsoDate } from "../../provider/core/dates";
import { compareText } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import {
  isCancelled,
  isPending,
  MAX_ITEMS,
  Recurrence,
  type LivePaymentItem,
  type LivePaymentSchedule,
  type Period,
} from "../../provider/rules";
import { byFrequency, currentItems, standingItems } from "./payment-details";

/** A reading of a recurring schedule's items as a start date, skips and moves. */
export interface Layout {
  startDate: IsoDate;
  monthEnd?: true;
  /** Each item that is not cancelled, with the original date that it stands for, in order of those dates. */
  assigned: [originalDate: IsoDate, item: LivePaymentItem][];
  skip: IsoDate[];
}

const INTERVALS: Record<Period, Interval> = {
  Monthly: { months: 1 },
  Weekly: { days: 7 },
  BiWeekly: { days: 14 },
};
const RHYTHMS_TRIED = 3;

export function isPeriod(period: string | undefined): period is Period {
  return period !== undefined && Object.hasOwn(INTERVALS, period);
}

/** Plainest first. Zuora keeps no history of a schedule's terms, so they are inferred from its items. */
export function layoutsOf(live: LivePaymentSchedule, period: Period): Layout[] {
  // The planner assigns settled items first, which decides who is who among items on one date.
  const items = standingItems(live).sort(
    (a, b) => compareText(a.date, b.date) || Number(isPending(a)) - Number(isPending(b)),
  );
  const cancelled = new Set(live.items.filter(isCancelled).map(({ date }) => date));
  const starts = unique([live.startDate ?? [], inferredStarts(live, items, INTERVALS[period])].flat());
  const laidOut = (start: IsoDate, monthEnd?: true): Layout[] => {
    const recurrence = new Recurrence(start, period, monthEnd);
    const layouts = [aroundOwnDates(recurrence, items, cancelled) ?? [], inDateOrder(recurrence, items)];
    return layouts.flat().map((layout) => ({ ...layout, monthEnd }));
  };
  const monthEnds =
    period === "Monthly" ? unique([...starts, items[0]?.date ?? []].flat()).filter(isMonthEnd) : [];
  return [
    ...starts.flatMap((start) => laidOut(start)),
    ...monthEnds.flatMap((start) => laidOut(start, true)),
  ].sort((a, b) => oddity(a) - oddity(b));
}

/** Terms should describe the payments to come, so a moved pending item weighs most. */
function oddity({ assigned, skip }: Layout): number {
  const moved = assigned.filter(([originalDate, { date }]) => originalDate !== date).map(([, item]) => item);
  return skip.length + moved.length + 2 * moved.filter(isPending).length;
}

/** For each common rhythm, the start that leaves room for the items before its first. */
function inferredStarts(live: LivePaymentSchedule, items: LivePaymentItem[], interval: Interval): IsoDate[] {
  const rhythmOf = (date: IsoDate): string =>
    "days" in interval ? String(dayNumber(date) % interval.days) : date.slice(8);
  const dates = currentItems(live).map(({ date }) => date);
  return byFrequency(dates, rhythmOf)
    .slice(0, RHYTHMS_TRIED)
    .map(([anchor = ""]) => {
      const first = items.findIndex(({ date }) => rhythmOf(date) === rhythmOf(anchor));
      const back = (steps: number): IsoDate => nthDate(items[first]?.date ?? anchor, interval, -steps);
      let steps = first;
      // A schedule for the 31st cannot start in a shorter month.
      while (rhythmOf(back(steps)) !== rhythmOf(anchor)) steps++;
      return back(steps);
    });
}

/** Items on the schedule's dates keep them. The others take the gaps, and then dates at the end. */
function aroundOwnDates(
  recurrence: Recurrence,
  items: LivePaymentItem[],
  cancelled: Set<IsoDate>,
): Layout | undefined {
  const assigned = new Map(items.filter(({ date }) => recurrence.has(date)).map((item) => [item.date, item]));
  const moved = items.filter((item) => assigned.get(item.date) !== item);
  const lastKept = [...assigned.keys()].at(-1) ?? "";

  const dates: IsoDate[] = [];
  const vacant: IsoDate[] = [];
  while (recurrence.at(dates.length) <= lastKept || vacant.length < moved.length) {
    if (dates.length === MAX_ITEMS) return undefined;
    const date = recurrence.at(dates.length);
    dates.push(date);
    if (!assigned.has(date) && !cancelled.has(date)) vacant.push(date);
  }
  for (const [index, item] of moved.entries()) {
    // Leaves enough for the items after this one, so that moved items stay in order.
    const choices = vacant.slice(0, vacant.length - (moved.length - index - 1));
    const distances = choices.map((date) => Math.abs(dayNumber(date) - dayNumber(item.date)));
    const passed = vacant.splice(0, distances.indexOf(Math.min(...distances)) + 1);
    assigned.set(passed.at(-1) ?? "", item);
  }
  return {
    startDate: recurrence.at(0),
    assigned: [...assigned].sort(([a], [b]) => compareText(a, b)),
    skip: dates.filter((date) => !assigned.has(date)),
  };
}

/** Needs no skips, so it fits whatever the dates are. */
function inDateOrder(recurrence: Recurrence, items: LivePaymentItem[]): Layout {
  return {
    startDate: recurrence.at(0),
    assigned: items.map((item, index) => [recurrence.at(index), item]),
    skip: [],
  };
}
