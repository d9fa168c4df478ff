import { compareText } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import { isDecimal, minus, sum, type Money } from "../../provider/core/money";
import type { Ledger, LedgerItem, ScheduleReport, Total } from "../../provider/core/report";
import { byPeriod, periodOf, type Period } from "./periods";
import { countedTotals, verbOf, type Verb } from "./totals";

export interface PeriodChange {
  period: Period;
  before: Money;
  after: Money;
}

/** One currency's money to collect, or to bill. */
export interface Series {
  currency: string;
  verb: Verb;
  rows: PeriodChange[];
}

/** A plan of an earlier release lists only the items that change. */
function ledgerOf({ ledger, items }: ScheduleReport): Ledger {
  const side = (when: keyof Ledger): LedgerItem[] =>
    items.flatMap(({ [when]: terms, fields }) => {
      const isLinked = fields.some((change) => change.field === "linkedPayments" && change[when]);
      return terms ? { ...terms, status: isLinked ? "settled" : "pending" } : [];
    });
  return ledger ?? { before: side("before"), after: side("after") };
}

export function combined(period: Period, changes: readonly PeriodChange[]): PeriodChange {
  return {
    period,
    before: sum(changes.map(({ before }) => before)),
    after: sum(changes.map(({ after }) => after)),
  };
}

function merged(changes: readonly PeriodChange[]): PeriodChange[] {
  return [...groupBy(changes, ({ period }) => period)]
    .map(([period, group]) => combined(period as Period, group))
    .filter(({ before, after }) => before !== "0" || after !== "0")
    .sort((a, b) => byPeriod(a.period, b.period));
}

/** Whatever the items do not account for is listed too, so that the rows always add up to the total. */
function partsOf(total: Total, ledger: Ledger, today: string): PeriodChange[] {
  const side = (when: keyof Ledger): PeriodChange[] =>
    ledger[when].flatMap((item) => {
      const { currency, amount, status } = item;
      if (currency !== total.currency || !isDecimal(amount) || status === "settled" || status === "failed")
        return [];
      return { period: periodOf(item, today), before: "0", after: "0", [when]: amount };
    });
  const parts = [...side("before"), ...side("after")];
  const { period, before, after } = combined("not-itemised", parts);
  return [...parts, { period, before: minus(total.before, before), after: minus(total.after, after) }];
}

export function seriesOf(report: ScheduleReport, today: string): Series[] {
  const ledger = ledgerOf(report);
  return countedTotals(report).map((total) => ({
    currency: total.currency,
    verb: verbOf(report),
    rows: merged(partsOf(total, ledger, today)),
  }));
}

/** Adds up the series of one currency and verb. The result is in the order of the totals. */
export function mergedSeries(all: readonly Series[]): Series[] {
  return [...groupBy(all, ({ currency, verb }) => `${currency} ${verb}`).values()]
    .flatMap((group) =>
      group.slice(0, 1).map((one) => ({ ...one, rows: merged(group.flatMap(({ rows }) => rows)) })),
    )
    .filter(({ rows }) => rows.length > 0)
    .sort((a, b) => compareText(a.currency, b.currency) || compareText(b.verb, a.verb));
}

/** What the schedules that change will collect and bill in each month, before and after. */
export function changeByMonth(changed: readonly ScheduleReport[], today: string): Series[] {
  return mergedSeries(changed.flatMap((report) => seriesOf(report, today)));
}

export const isChanged = ({ before, after }: PeriodChange): boolean => before !== after;
