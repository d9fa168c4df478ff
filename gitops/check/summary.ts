import type { JsonObject } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import { fixed, grouped, sum, type Money } from "../../provider/core/money";
import { counted } from "../../provider/core/text";
import type { SheetSchedule } from "../../sheets";
import type { AgreementTerms } from "../../sheets/layout/instalments";

/** `currency` is empty where it is the account's, which only Zuora knows. */
export interface Sum {
  amount: Money;
  currency: string;
}

/** A schedule in a few words, and what it comes to. One of percentages has no sums. */
export interface Summary {
  account: string;
  what: string;
  sums: Sum[];
}

interface Item {
  scheduledDate?: string;
  runDate?: string;
  amount?: Money;
  currency?: string;
}

export function addedUp(sums: readonly Sum[]): Sum[] {
  return Array.from(
    groupBy(sums, ({ currency }) => currency),
    ([currency, own]) => ({
      amount: sum(own.map(({ amount }) => amount)),
      currency,
    }),
  );
}

export function sumText({ amount, currency }: Sum): string {
  return `${grouped(fixed(amount, currency))} ${currency}`.trim();
}

export function summaryOf({ args, currencyMark }: SheetSchedule): Summary {
  const account = (args.accountNumber ?? args.accountId ?? args.accountKey) as string;
  const marked = currencyMark?.codes.length === 1 ? currencyMark.codes[0] : undefined;
  const currency = (args.currency as string | undefined) ?? marked ?? "";
  const items = (args.items ?? args.scheduleItems) as Item[] | undefined;
  if (!items) return { account, ...ofAgreement(args as AgreementTerms, currency) };

  const dates = items.flatMap(({ scheduledDate, runDate }) => scheduledDate ?? runDate ?? []).sort();
  const undated = items.length - dates.length;
  const what = [
    counted(items.length, args.items ? "payment" : "invoice"),
    ...(dates.length > 0 ? [[...new Set([dates[0], dates.at(-1)])].join(" to ")] : []),
    ...(undated > 0 ? [`${undated} with no date`] : []),
  ].join(", ");
  const sums = items.flatMap(({ amount, currency: own }) =>
    amount ? { amount, currency: own ?? currency } : [],
  );
  return { account, what, sums: addedUp(sums) };
}

function ofAgreement(terms: AgreementTerms, currency: string): Omit<Summary, "account"> {
  const { period, occurrences, startDate, amount = "0", totalAmount, skip = [] } = terms;
  const overrides: (JsonObject & Item)[] = Object.values(terms.overrides ?? {});
  const what = [
    `${counted(occurrences, `${period.toLowerCase()} payment`)} from ${startDate}`,
    ...(skip.length > 0 ? [`${counted(skip.length, "date")} skipped`] : []),
    ...(overrides.length > 0 ? [counted(overrides.length, "override")] : []),
  ].join(", ");
  if (totalAmount !== undefined) return { what, sums: [{ amount: totalAmount, currency }] };
  const sums = Array.from({ length: occurrences }, (_, index) => ({
    amount: overrides[index]?.amount ?? amount,
    currency: overrides[index]?.currency ?? currency,
  }));
  return { what, sums: addedUp(sums) };
}
