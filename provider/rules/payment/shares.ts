import type { IsoDate } from "../../core/dates";
import { exceeds, minus, smallestUnits, split, spoken, sum, type Money } from "../../core/money";
import { counted } from "../../core/text";
import { isCancelled } from "../items";
import { previewedItems } from "../plan";
import type { PaymentContext } from "./model";
import type { RecurringItem } from "./original-dates";
import type { RecurringDeclaration } from "./schema";

/** A payment still to come, and the item in Zuora that will make it. */
export interface OpenPayment {
  originalDate: IsoDate;
  item?: RecurringItem;
}

export interface Prices {
  /** One for each payment. */
  amounts: Money[];
  share?: Money;
  refusals: string[];
}

export function pricePayments(
  declaration: RecurringDeclaration,
  payments: OpenPayment[],
  used: RecurringItem[],
  context: PaymentContext,
): Prices {
  const { totalAmount, overrides } = declaration;
  // A payment cancelled in Zuora was probably made another way, so the others do not make up for it.
  const given = payments.map(({ originalDate, item }) =>
    item && isCancelled(item.live)
      ? item.live.amount
      : (overrides?.[originalDate]?.amount ?? declaration.amount),
  );
  if (totalAmount === undefined)
    return { amounts: given.map((amount) => amount ?? "0"), share: declaration.amount, refusals: [] };

  const currency = declaration.currency ?? used[0]?.live.currency ?? context.accountCurrency;
  const committed = sum([...used.map(({ live }) => live.amount), ...given.flatMap((amount) => amount ?? [])]);
  const left = minus(totalAmount, committed);
  const sharing = payments.filter((_, index) => given[index] === undefined);
  const shares =
    sharing.length === 0
      ? []
      : (previewedShares(sharing, left, context) ??
        currentShares(declaration, sharing, left, currency, context) ??
        split(left, sharing.length, currency));
  const [share] = shares;

  const facts = `totalAmount is ${spoken(totalAmount, currency)}, and settled, cancelled and overridden payments come to ${spoken(committed, currency)}`;
  const isNewTotal = context.last !== undefined && context.last.declaration.totalAmount !== totalAmount;
  const refusals: string[] = [];
  if (share !== undefined && !exceeds(share, "0")) {
    refusals.push(
      `${facts}, which leaves nothing for the other ${counted(sharing.length, "payment")}. Raise totalAmount or lower occurrences.`,
    );
  } else if (
    share === undefined &&
    left !== "0" &&
    (payments.some(({ item }) => !item || !isCancelled(item.live)) || isNewTotal)
  ) {
    refusals.push(
      `${facts}, with no other payment to take the difference. Correct totalAmount, an override or occurrences.`,
    );
  }
  return { amounts: given.map((amount) => amount ?? shares.shift() ?? "0"), share, refusals };
}

/** A later round of an apply keeps the split that its preview showed, while that adds up. */
function previewedShares(sharing: OpenPayment[], left: Money, context: PaymentContext): Money[] | undefined {
  const previewed = previewedItems(context);
  const shares = sharing.flatMap(({ originalDate }) => previewed.get(originalDate)?.amount ?? []);
  return shares.length === sharing.length && sum(shares) === left ? shares : undefined;
}

/**
 * The split that is already in place, while it still adds up. Dividing what is left afresh after each
 * collection would move cents about: 100 in seven is 14.28, but what remains after three is 14.29.
 */
function currentShares(
  declaration: RecurringDeclaration,
  sharing: OpenPayment[],
  left: Money,
  currency: string,
  { last }: PaymentContext,
): Money[] | undefined {
  const hasNewTotal =
    last &&
    (last.declaration.totalAmount !== declaration.totalAmount ||
      last.declaration.occurrences !== declaration.occurrences);
  const first = sharing[0]?.item;
  const share = (hasNewTotal ? undefined : first?.binding?.[3]) ?? first?.live.amount;
  if (share === undefined) return undefined;
  const even = Array<Money>(sharing.length - 1).fill(share);
  const final = minus(left, sum(even));
  const isRemainder =
    !exceeds(share, final) && exceeds(smallestUnits(declaration.occurrences, currency), minus(final, share));
  const shares = [...even, final];
  const isInZuora = sharing.every(({ item }, index) => item?.live.amount === shares[index]);
  return isRemainder && (!hasNewTotal || isInZuora) ? shares : undefined;
}
