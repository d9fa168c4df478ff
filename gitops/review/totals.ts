import { compareText } from "../../provider/core/json";
import { unique } from "../../provider/core/lists";
import {
  exceeds,
  fixed,
  grouped,
  isCurrency,
  isDecimal,
  minus,
  sum,
  type Money,
} from "../../provider/core/money";
import type { ScheduleReport, Total } from "../../provider/core/report";
import { moneyMoved } from "./money-moved";

export type Verb = "collect" | "bill";

/** One currency's figures over the schedules that change, ready to display. */
export interface TotalRow {
  currency: string;
  verb: Verb;
  before: string;
  after: string;
  net: string;
  moved: string;
}

export const verbOf = ({ kind }: Pick<ScheduleReport, "kind">): Verb =>
  kind === "payment" ? "collect" : "bill";

/** `1,000.00` */
export const figure = (amount: Money, currency: string): string => grouped(fixed(amount, currency));

/** `+1,000.00` */
export function netFigure({ before, after }: Pick<Total, "before" | "after">, currency: string): string {
  return (exceeds(after, before) ? "+" : "") + figure(minus(after, before), currency);
}

/** A secret amount goes into no sum, from which it could be worked out. */
export function countedTotals({ totals }: ScheduleReport): Total[] {
  return totals.filter(
    ({ currency, before, after }) => isCurrency(currency) && isDecimal(before) && isDecimal(after),
  );
}

function rowsOf(reports: readonly ScheduleReport[], verb: Verb): TotalRow[] {
  const totals = reports.flatMap(countedTotals);
  const { amounts } = moneyMoved(reports);
  return unique([...totals.map(({ currency }) => currency), ...amounts.keys()]).map((currency) => {
    const own = totals.filter((total) => total.currency === currency);
    const [before, after] = [sum(own.map((total) => total.before)), sum(own.map((total) => total.after))];
    return {
      ...{ currency, verb, before: figure(before, currency), after: figure(after, currency) },
      net: netFigure({ before, after }, currency),
      moved: figure(amounts.get(currency) ?? "0", currency),
    };
  });
}

/** Money to collect and money to bill stay apart: an invoice and its payment may be the same money. */
export function totalRows(changed: readonly ScheduleReport[]): TotalRow[] {
  return (["collect", "bill"] as const)
    .flatMap((verb) =>
      rowsOf(
        changed.filter((report) => verbOf(report) === verb),
        verb,
      ),
    )
    .sort((a, b) => compareText(a.currency, b.currency));
}

/** The schedules whose money the totals leave out, wholly or in part. */
export function uncounted(changed: readonly ScheduleReport[]): ScheduleReport[] {
  return changed.filter(
    (report) =>
      report.action === "unknown" ||
      !moneyMoved([report]).isComplete ||
      countedTotals(report).length < report.totals.length,
  );
}
