import { nthDate, type Interval, type IsoDate } from "../../provider/core/dates";
import type { JsonObject } from "../../provider/core/json";
import { exceeds, fixed, minus, money, split, sum } from "../../provider/core/money";
import { counted } from "../../provider/core/text";
import type { Field } from "./columns";

/** Zuora has no such periods, so these agreements become custom schedules. */
const MONTHS_IN: Partial<Record<string, number>> = { Quarterly: 3, Yearly: 12 };

/** An agreement's terms, once they have passed the provider's schema. */
export interface AgreementTerms extends JsonObject {
  startDate: IsoDate;
  period: string;
  occurrences: number;
  monthEnd?: boolean;
  amount?: string;
  totalAmount?: string;
  currency?: string;
  skip?: IsoDate[];
  overrides?: Record<IsoDate, JsonObject & { scheduledDate?: IsoDate; amount?: string }>;
}

export interface Obstacle {
  field: Field;
  date?: IsoDate;
  message: string;
}

export function isExpanded({ period }: JsonObject): boolean {
  return typeof period === "string" && MONTHS_IN[period] !== undefined;
}

export function intervalOf({ period, monthEnd }: AgreementTerms): Interval {
  return { months: MONTHS_IN[period] ?? 1, monthEnd };
}

/** The original date of each payment of a quarterly or yearly agreement. A skipped date adds one at the end. */
export function originalDates(terms: AgreementTerms): IsoDate[] {
  const { startDate, occurrences, skip = [] } = terms;
  return Array.from({ length: occurrences + skip.length }, (_, n) => nthDate(startDate, intervalOf(terms), n))
    .filter((date) => !skip.includes(date))
    .slice(0, occurrences);
}

/** The arguments that terms stand for. The items are those of `splitTotal`, which cannot load without Pulumi. */
export function argumentsOf(given: JsonObject): { args: JsonObject } | Obstacle {
  if (!isExpanded(given)) return { args: given };
  const terms = given as AgreementTerms;
  const {
    startDate,
    period,
    occurrences,
    monthEnd,
    nextDueDate,
    amount,
    skip = [],
    overrides = {},
    ...rest
  } = terms;
  if (nextDueDate !== undefined)
    return {
      field: "nextDueDate",
      message: `does not work with a ${period} period. Move the payment with an Original date row.`,
    };

  const all = originalDates({ ...terms, occurrences: occurrences + skip.length, skip: [] });
  if ((all.at(-1) ?? "") >= "3000")
    return { field: "occurrences", message: "runs past the year 2999. Lower it." };
  const dates = originalDates(terms);
  const stray = (date: IsoDate, field: Field): Obstacle => ({
    ...{ field, date },
    message: `${date} is not one of the schedule's dates, which are ${all.slice(0, 4).join(", ")}${all.length > 4 ? " and so on" : ""}. Correct it.`,
  });
  const straySkip = skip.find((date) => !all.includes(date));
  if (straySkip !== undefined) return stray(straySkip, "skip");
  const strayOverride = Object.keys(overrides).find((date) => !dates.includes(date));
  if (strayOverride !== undefined) return stray(strayOverride, "originalDate");

  const { totalAmount = "0", currency = "USD" } = terms;
  const agreed = dates.map((date) => overrides[date]?.amount ?? amount);
  const sharing = agreed.filter((one) => one === undefined).length;
  const left = minus(totalAmount, sum(agreed.flatMap((one) => one ?? [])));
  const shares = sharing === 0 ? [] : split(left, sharing, currency);
  if (amount === undefined && (sharing === 0 ? left !== "0" : !exceeds(shares[0] ?? "0", "0"))) {
    const message = `leaves ${left} for ${counted(sharing, "payment")} after the overrides. Correct it, or the number of payments.`;
    return { field: "totalAmount", message };
  }
  const items = dates.map((date, index) => ({
    scheduledDate: date,
    amount: fixed(money(agreed[index] ?? shares.shift() ?? "0"), currency),
    ...overrides[date],
  }));
  return { args: { ...rest, items } };
}
