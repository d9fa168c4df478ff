import Big from "big.js";

/** An exact amount in major units, such as `"249.5"`. */
export type Decimal = string;

const NO_DECIMALS = new Set("BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF".split(" "));
const THREE_DECIMALS = new Set("BHD IQD JOD KWD LYD OMR TND".split(" "));

export function decimalPlaces(currency: string): number {
  if (NO_DECIMALS.has(currency)) return 0;
  return THREE_DECIMALS.has(currency) ? 3 : 2;
}

/** Equal amounts get equal text, so decimals can be compared with `===`. */
export function decimal(value: number | string | Big): Decimal {
  return new Big(value).toFixed();
}

export function sum(amounts: readonly Decimal[]): Decimal {
  return decimal(amounts.reduce((total, amount) => total.plus(amount), new Big(0)));
}

export function difference(amount: Decimal, less: Decimal): Decimal {
  return decimal(new Big(amount).minus(less));
}

/** What is left of `amount` after `taken`, never below zero. */
export function leftAfter(amount: Decimal, taken: Decimal): Decimal {
  return new Big(amount).gt(taken) ? difference(amount, taken) : "0";
}

export function smaller(left: Decimal, right: Decimal): Decimal {
  return new Big(left).lt(right) ? left : right;
}

export function isPositive(amount: Decimal): boolean {
  return new Big(amount).gt(0);
}

export function fitsCurrency(amount: Decimal, currency: string): boolean {
  return (amount.split(".")[1] ?? "").length <= decimalPlaces(currency);
}

export function inCurrencyFormat(amount: Decimal, currency: string): string {
  return new Big(amount).toFixed(decimalPlaces(currency));
}

export function percentOf(total: Decimal, percentage: Decimal, currency: string): Decimal {
  const exact = new Big(total).times(percentage).times("0.01");
  return decimal(exact.round(decimalPlaces(currency), Big.roundHalfUp));
}

/** Splits `total` into `count` parts: all are `share`, but for one that also takes the remainder. */
export function divide(
  total: Decimal,
  count: number,
  currency: string,
): { share: Decimal; shareWithRemainder: Decimal } {
  const share = new Big(total).div(count).round(decimalPlaces(currency), Big.roundDown);
  return { share: decimal(share), shareWithRemainder: difference(total, decimal(share.times(count - 1))) };
}
