import { compareText } from "../../provider/core/json";
import { groupBy, unique } from "../../provider/core/lists";
import {
  exceeds,
  fixed,
  isCurrency,
  isDecimal,
  minus,
  money,
  sum,
  type Money,
} from "../../provider/core/money";
import { byPeriod, isMonth, type Month, type Period } from "../review/periods";
import { verbOf, type Verb } from "../review/totals";
import type { ForecastItem, ForecastRow, ForecastSchedule } from "./types";

/** The rows of one currency and kind. */
export interface Column {
  currency: string;
  verb: Verb;
  months: ForecastRow[];
  apart: ForecastRow[];
}

/** How much less than is scheduled will come. */
export function shortfallOf({ amount, scheduled }: ForecastItem): Money {
  const isShort = isDecimal(amount) && isDecimal(scheduled.amount) && exceeds(scheduled.amount, amount);
  return isShort ? minus(money(scheduled.amount ?? 0), amount) : "0";
}

export const knownSum = (parts: readonly { amount?: string }[]): Money =>
  sum(parts.flatMap(({ amount }) => (isDecimal(amount) ? amount : [])));

function sharesOf(
  schedule: ForecastSchedule,
): (Omit<ForecastRow, "amount" | "secretItems"> & { amount?: string })[] {
  const kind = verbOf(schedule);
  return schedule.items.flatMap((item) => {
    const { period, currency, amount } = item;
    if (period === undefined || !isCurrency(currency)) return [];
    const shortfall = shortfallOf(item);
    return [
      ...(period === "not-expected" ? [] : [{ period, currency, kind, amount }]),
      ...(shortfall === "0" ? [] : [{ period: "not-expected" as const, currency, kind, amount: shortfall }]),
    ];
  });
}

/** A secret amount is counted and never added, so that no sum gives it away. */
export function rowsOf(schedules: readonly ForecastSchedule[], months: readonly Month[]): ForecastRow[] {
  const groups = groupBy(schedules.flatMap(sharesOf), ({ currency, kind }) => `${currency} ${kind}`);
  return [...groups.values()]
    .flatMap((shares) => {
      const [first, inPeriod] = [shares[0], groupBy(shares, ({ period }) => period)];
      if (!first) return [];
      const { currency, kind } = first;
      return unique<Period>([...months, ...shares.map(({ period }) => period)]).map((period) => {
        const own = inPeriod.get(period) ?? [];
        const secretItems = own.filter(({ amount }) => !isDecimal(amount)).length;
        return { period, currency, kind, amount: fixed(knownSum(own), currency), secretItems };
      });
    })
    .sort(
      (a, b) =>
        compareText(a.currency, b.currency) || compareText(b.kind, a.kind) || byPeriod(a.period, b.period),
    );
}

export function columnsOf(rows: readonly ForecastRow[]): Column[] {
  return [...groupBy(rows, ({ currency, kind }) => `${currency} ${kind}`).values()].flatMap((own) =>
    own.slice(0, 1).map(({ currency, kind }) => ({
      ...{ currency, verb: kind, months: own.filter(({ period }) => isMonth(period)) },
      apart: own.filter(({ period }) => !isMonth(period)),
    })),
  );
}

export function totalOf({ months }: Column): Pick<ForecastRow, "amount" | "secretItems"> {
  return { amount: knownSum(months), secretItems: months.reduce((count, row) => count + row.secretItems, 0) };
}
