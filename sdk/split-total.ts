import { RunError } from "@pulumi/pulumi";
import * as arg from "../provider/core/arguments";
import { nthDate, type Interval } from "../provider/core/dates";
import { exceeds, fixed, precisionProblem, split } from "../provider/core/money";
import { MAX_ITEMS } from "../provider/rules/payment/schema";
import type { Amount } from "./common-types";

export interface SplitTotalArgs {
  total: Amount;
  /** How many instalments, from 1 to 999. */
  count: number;
  /** The first instalment's date, `YYYY-MM-DD`. Months count from it, clamped to each month's end. */
  startDate: string;
  period: "Weekly" | "BiWeekly" | "Monthly" | "Quarterly" | "Yearly";
  /** Puts every instalment on its month's last day. `startDate` must be one. */
  monthEnd?: boolean;
  /** Decides the number of decimals. Default: two. */
  currency?: string;
}

export interface Instalment {
  scheduledDate: string;
  /** A decimal string. */
  amount: string;
}

const INTERVALS: Record<SplitTotalArgs["period"], Interval> = {
  Weekly: { days: 7 },
  BiWeekly: { days: 14 },
  Monthly: { months: 1 },
  Quarterly: { months: 3 },
  Yearly: { months: 12 },
};

const schema = arg.fields({
  total: arg.amount,
  count: arg.integer(1, MAX_ITEMS),
  startDate: arg.date,
  period: arg.oneOf(Object.keys(INTERVALS) as SplitTotalArgs["period"][]),
  monthEnd: arg.flag.optional(),
  currency: arg.currency.optional(),
});

/**
 * Splits a total into instalments that add up to it exactly: equal shares rounded down, with the remainder
 * on the last.
 *
 * @example
 * ```ts
 * const quarters = zuora.splitTotal({ total: 1000, count: 3, startDate: "2027-01-31", period: "Quarterly" });
 * // 333.33 on 2027-01-31, 333.33 on 2027-04-30 and 333.34 on 2027-07-31
 *
 * new zuora.PaymentSchedule("hooli", { accountNumber: "A00000004", items: quarters });
 * ```
 */
export function splitTotal(args: SplitTotalArgs): Instalment[] {
  const { value, problems } = arg.parseArguments(schema, { ...args }, arg.monthEndProblems);
  if (!value) throw new RunError(`splitTotal: ${problems.join("; ")}`);
  const { total, count, startDate, period, monthEnd, currency = "USD" } = value;
  const imprecise = precisionProblem(total, currency);
  if (imprecise) throw new RunError(`splitTotal: total: ${imprecise}`);
  const amounts = split(total, count, currency);
  if (!exceeds(amounts[0] ?? "0", "0"))
    throw new RunError(`splitTotal: ${total} is too little for ${count} instalments. Lower count.`);
  return amounts.map((amount, index) => ({
    scheduledDate: nthDate(startDate, { ...INTERVALS[period], monthEnd }, index),
    amount: fixed(amount, currency),
  }));
}
