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
import type { ScheduleReport } from "../../provider/core/report";
import { moneyMoved } from "./money-moved";

/** One currency's figures over the schedules that change, ready to display. */
export interface TotalRow {
  currency: string;
  verb: "collect" | "bill";
  before: string;
  after: string;
  net: string;
  moved: string;
}

export const verbOf = ({ kind }: Pick<ScheduleReport, "kind">): TotalRow["verb"] =>
  kind === "payment" ? "collect" : "bill";

function rowsOf(reports: readonly ScheduleReport[], verb: TotalRow["verb"]): TotalRow[] {
  const totals = reports
    .flatMap((report) => report.totals)
    .filter(({ currency, before, after }) => isCurrency(currency) && isDecimal(before) && isDecimal(after));
  const { amounts } = moneyMoved(reports);
  return unique([...totals.map(({ currency }) => currency), ...amounts.keys()]).map((currency) => {
    const own = totals.filter((total) => total.currency === currency);
    const [before, after] = [sum(own.map((total) => total.before)), sum(own.map((total) => total.after))];
    const shown = (amount: Money): string => grouped(fixed(amount, currency));
    return {
      ...{ currency, verb, before: shown(before), after: shown(after) },
      net: (exceeds(after, before) ? "+" : "") + shown(minus(after, before)),
      moved: shown(amounts.get(currency) ?? "0"),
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
      report.totals.some(({ before }) => !isDecimal(before)),
  );
}
