import { hundredths, plusPeriods, totalOf } from "../calendar";
import { without } from "./ledger";

// What a program says, read as the manual explains it.

export const isRecurring = (args) => args.startDate !== undefined;
export const accountOf = (args) => args.accountNumber ?? args.accountKey;
export const itemsOf = (args) => args.items ?? args.scheduleItems;

/** The original dates of a recurring schedule, skipped ones included. */
export function gridOf({ startDate, period, monthEnd }, length) {
  return Array.from({ length }, (_, index) => plusPeriods(startDate, period, index, monthEnd));
}

function chargeOf(args, item, originalDate) {
  const size = item.percentage ?? item.amount ?? args.amount;
  return {
    originalDate,
    date: item.scheduledDate ?? item.runDate ?? originalDate,
    /** Absent for a share of `totalAmount`. */
    size: size === undefined ? undefined : hundredths(size),
    currency: item.currency ?? args.currency,
    method: item.paymentMethodId ?? args.paymentMethodId,
    name: item.name,
    links: item.linkedPayments ?? [],
    acceptsUnpaid: item.acceptUnpaid === true,
  };
}

/** The first `count` payments of a recurring schedule, or every item of any other. */
export function declaredCharges(args, count = args.occurrences) {
  if (!isRecurring(args)) return itemsOf(args).map((item) => chargeOf(args, item));
  const { skip = [], overrides = {} } = args;
  return gridOf(args, count + skip.length)
    .filter((date) => !skip.includes(date))
    .slice(0, count)
    .map((date) => chargeOf(args, overrides[date] ?? {}, date));
}

/** Where settled payments have taken the place of others, the pending ones may lie beyond the declared count. */
export function possibleCharges(args, charges) {
  if (!isRecurring(args)) return declaredCharges(args);
  const latest = charges.reduce((date, charge) => (charge.date > date ? charge.date : date), "");
  const periods = Math.ceil(
    (Date.parse(latest || args.startDate) - Date.parse(args.startDate)) /
      86_400_000 /
      (args.period === "Monthly" ? 28 : 7),
  );
  return declaredCharges(args, Math.max(periods + 1, 2 * args.occurrences + 2));
}

/**
 * The most that the declaration lets `charges` come to. New terms of a recurring schedule apply to pending
 * payments only, so its settled ones count as they are.
 */
export function ceilingOf(args, charges, hasNewDates) {
  if (!isRecurring(args)) return totalOf(declaredCharges(args));
  if (args.totalAmount !== undefined) return hundredths(args.totalAmount);
  const settled = charges.filter(({ isPending }) => !isPending);
  const open = without(
    hasNewDates ? possibleCharges(args, charges) : declaredCharges(args),
    settled,
    ({ date }) => date,
  );
  const dearest = open
    .toSorted((a, b) => b.size - a.size)
    .slice(0, Math.max(0, args.occurrences - settled.length));
  return totalOf(settled) + totalOf(dearest);
}
