import { withoutBlanks } from "../../provider/core/fields";
import type { Json, JsonObject } from "../../provider/core/json";
import { fixed, split, sum, type Money } from "../../provider/core/money";
import { isPending, type LivePaymentSchedule } from "../../provider/rules";
import type { Account } from "../../provider/tooling";
import type { Candidate } from "./candidate";
import { byFrequency, currentItems, PaymentDetails, remarkOn, standingItems } from "./payment-details";
import { isPeriod, layoutsOf, type Layout } from "./recurring-layout";

/** The ways to declare a payment schedule, best first. `adopt` is its number or id. */
export function paymentCandidates(live: LivePaymentSchedule, account: Account, adopt: string): Candidate[] {
  const details = new PaymentDetails(live, account);
  const common = { adopt, accountNumber: account.number, ...details.ofSchedule() };
  const layouts = isPeriod(live.period) ? layoutsOf(live, live.period) : [];
  const bodies = live.isCustom
    ? [asItems(live, details)]
    : layouts.flatMap((layout) =>
        pricesOf(live, layout, details.currency).map((price) => asTerms(live, layout, price, details)),
      );
  return bodies.map(({ args, remarks }) => ({ args: { ...common, ...args }, remarks }));
}

function asItems(live: LivePaymentSchedule, details: PaymentDetails): Candidate {
  const remarks = new Map<Json, string>();
  const items = standingItems(live).map((item) => {
    const { date, amount, currency } = item;
    const declared = { scheduledDate: date, amount: fixed(amount, currency), ...details.ofItem(item) };
    if (!isPending(item)) remarks.set(declared, remarkOn(item));
    return declared;
  });
  return { args: { items }, remarks };
}

type Price = { amount: Money } | { totalAmount: Money };

/** A total is offered only where it explains an odd last payment. */
function pricesOf(live: LivePaymentSchedule, { assigned }: Layout, currency: string): Price[] {
  const amounts = assigned.map(([, { amount }]) => amount);
  const totalAmount = sum(amounts);
  const isSplit =
    amounts[0] !== amounts.at(-1) &&
    assigned.every(([, item]) => item.currency === currency) &&
    split(totalAmount, amounts.length, currency).join() === amounts.join();
  const current = currentItems(live).filter((item) => item.currency === currency);
  const amount = byFrequency(current.map((item) => item.amount))[0]?.[0] ?? amounts[0] ?? "0";
  return isSplit ? [{ totalAmount }, { amount }] : [{ amount }];
}

function asTerms(
  { period }: LivePaymentSchedule,
  { startDate, monthEnd, assigned, skip }: Layout,
  price: Price,
  details: PaymentDetails,
): Candidate {
  const remarks = new Map<Json, string>();
  const overrides: JsonObject = {};
  for (const [originalDate, item] of assigned) {
    const override = withoutBlanks({
      scheduledDate: item.date === originalDate ? undefined : item.date,
      amount:
        "amount" in price && item.amount !== price.amount ? fixed(item.amount, item.currency) : undefined,
      ...details.ofItem(item),
    });
    if (Object.keys(override).length === 0) continue;
    overrides[originalDate] = override;
    if (!isPending(item)) remarks.set(override, remarkOn(item));
  }
  const args = withoutBlanks({
    ...{ startDate, period, monthEnd, occurrences: assigned.length },
    ...("amount" in price
      ? { amount: fixed(price.amount, details.currency) }
      : { totalAmount: fixed(price.totalAmount, details.currency) }),
    skip,
    overrides: Object.keys(overrides).length === 0 ? undefined : overrides,
  });
  return { args, remarks };
}
