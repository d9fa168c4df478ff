import { compareText } from "../../provider/core/json";
import { groupBy } from "../../provider/core/lists";
import { exceeds, isCurrency, isDecimal, minus, money, sum, type Money } from "../../provider/core/money";
import { SECRET, type ItemChange, type ScheduleReport, type Terms } from "../../provider/core/report";

export interface Movement {
  /** By currency. Only what can be measured. */
  amounts: Map<string, Money>;
  /** False if an amount is secret or not yet known, so that more may move. */
  isComplete: boolean;
}

/** An amount of undefined cannot be measured. */
type Part = [currency: string, amount: Money | undefined];

/** These decide whether an item is collected at all, or from which account. */
export const REROUTING_FIELDS = new Set(["linkedPayments", "paymentMethodId"]);
/** These decide what an invoice schedule's percentages are of. */
const SCOPE_FIELDS = new Set(["orders", "specificSubscriptions"]);

const known = (amount: string | undefined): Money | undefined =>
  isDecimal(amount) ? money(amount) : undefined;
const larger = (a: Money, b: Money): Money => (exceeds(a, b) ? a : b);
const distance = (a: Money, b: Money): Money => minus(a, b).replace("-", "");

function between(currency: string, amounts: (string | undefined)[], isWhole: boolean): Part {
  const [before, after] = amounts.map(known);
  if (before === undefined || after === undefined) return [currency, undefined];
  return [currency, isWhole ? larger(before, after) : distance(before, after)];
}

function itemParts({ before, after, fields }: ItemChange): Part[] {
  if (!before || !after || before.currency !== after.currency)
    return [before, after].flatMap((terms?: Terms): Part[] =>
      terms ? [[terms.currency, known(terms.amount)]] : [],
    );
  const mayHaveMoved = before.date !== after.date || before.date === SECRET;
  const isWhole = mayHaveMoved || fields.some(({ field }) => REROUTING_FIELDS.has(field));
  return [between(before.currency, [before.amount, after.amount], isWhole)];
}

function added(parts: readonly Part[]): Movement {
  const isMeasured = ([currency, amount]: Part): boolean => amount !== undefined && isCurrency(currency);
  const groups = [...groupBy(parts.filter(isMeasured), ([currency]) => currency)];
  return {
    amounts: new Map(
      groups
        .sort(([a], [b]) => compareText(a, b))
        .map(([currency, group]) => [currency, sum(group.flatMap(([, amount]) => amount ?? []))]),
    ),
    isComplete: parts.every(isMeasured),
  };
}

function scheduleParts({ items, fields, totals, calls }: ScheduleReport): Part[] {
  if (calls === 0) return [];
  const parts = items.flatMap(itemParts);
  if (totals.length === 0 && fields.some(({ field }) => SCOPE_FIELDS.has(field) || field === "paused"))
    parts.push(["", undefined]);
  // A pause, or a new total behind percentages, moves money with no item listed.
  const byItems = added(parts).amounts;
  const isPauseChanged = fields.some(({ field }) => field === "paused");
  const beyondItems = totals.map(({ currency, before, after }): Part => {
    const [, overall] = between(currency, [before, after], isPauseChanged);
    return [currency, overall && larger("0", minus(overall, byItems.get(currency) ?? "0"))];
  });
  return [...parts, ...beyondItems];
}

/**
 * Gross money moved. An item added, cancelled, moved to another date or rerouted counts in full, and a new
 * amount on the same date counts by the difference. Nothing cancels out.
 */
export function moneyMoved(reports: readonly ScheduleReport[]): Movement {
  return added(reports.flatMap(scheduleParts));
}
