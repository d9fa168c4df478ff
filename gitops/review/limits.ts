import { UserError } from "../../provider/core/errors";
import { exceeds, isCurrency, isDecimal, money, spoken, type Money } from "../../provider/core/money";
import type { ScheduleReport } from "../../provider/core/report";
import { counted, printable, quoted } from "../../provider/core/text";
import { moneyMoved } from "./money-moved";
import { someOf } from "./wording";

/** How large a plan may be. A plan that is exactly at a limit passes. */
export interface Limits {
  /** The most schedules that may be removed or replaced. */
  maxRemovals?: number;
  /**
   * The most money that may move, gross, in each currency: one amount for all, or amounts by currency with
   * `"*"` for the rest. No money may move in a currency that has no amount.
   */
  maxChange?: string | number | Readonly<Record<string, string | number>>;
}

const ANY_CURRENCY = "*";
const MOST_NAMES = 5;

function ceilingsOf(maxChange: NonNullable<Limits["maxChange"]>): Map<string, Money> {
  const entries = Object.entries(typeof maxChange === "object" ? maxChange : { [ANY_CURRENCY]: maxChange });
  return new Map(
    entries.map(([currency, amount]) => {
      if (currency !== ANY_CURRENCY && !isCurrency(currency))
        throw new UserError(`maxChange names ${quoted(currency)}. Use a currency code such as USD, or "*".`);
      if (!isDecimal(amount) || exceeds("0", money(amount)))
        throw new UserError(`maxChange is ${quoted(amount)}. Use an amount of 0 or more, such as "2500.50".`);
      return [currency, money(amount)];
    }),
  );
}

export function assertValidLimits({ maxRemovals = 0, maxChange = 0 }: Limits): void {
  if (!Number.isInteger(maxRemovals) || maxRemovals < 0)
    throw new UserError(`maxRemovals is ${quoted(maxRemovals)}. Use a whole number of 0 or more.`);
  ceilingsOf(maxChange);
}

function namesOf(reports: readonly ScheduleReport[]): string {
  return printable(
    someOf(
      reports.map(({ name }) => name),
      MOST_NAMES,
    ),
  );
}

function changeBreaches(reports: readonly ScheduleReport[], ceilings: Map<string, Money>): string[] {
  const breaches = [...moneyMoved(reports).amounts].flatMap(([currency, moved]) => {
    const ceiling = ceilings.get(currency) ?? ceilings.get(ANY_CURRENCY);
    if (!exceeds(moved, ceiling ?? "0")) return [];
    const limit =
      ceiling === undefined ? `names no amount for ${currency}` : `is ${spoken(ceiling, currency)}`;
    return `It moves ${spoken(moved, currency)}, and --max-change ${limit}.`;
  });
  const unmeasured = reports.filter((report) => !moneyMoved([report]).isComplete);
  if (unmeasured.length === 0) return breaches;
  return [
    ...breaches,
    `It cannot be held to --max-change, because amounts are secret or not yet computed by Zuora in ${namesOf(unmeasured)}.`,
  ];
}

/** One sentence for each limit that the changes break. */
export function breachesOf(reports: readonly ScheduleReport[], { maxRemovals, maxChange }: Limits): string[] {
  const removed = reports.filter(({ action }) => action === "remove" || action === "replace");
  return [
    ...(maxRemovals !== undefined && removed.length > maxRemovals
      ? [
          `It removes or replaces ${counted(removed.length, "schedule")} (${namesOf(removed)}), and --max-removals is ${maxRemovals}.`,
        ]
      : []),
    ...(maxChange === undefined ? [] : changeBreaches(reports, ceilingsOf(maxChange))),
  ];
}
