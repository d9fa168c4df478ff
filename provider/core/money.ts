import Big from "big.js";

/** An exact decimal in major units, spelt one way only, so that `===` compares amounts. */
export type Money = string;

/** Zuora takes amounts as JSON numbers, and a double carries this many digits exactly. */
const MAX_DIGITS = 15;
const MAX_DECIMALS = 4;

// ISO 4217. `Intl` is no substitute: it gives display digits, which change between Node releases.
const DECIMALS = new Map(
  Object.entries({
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
  }).flatMap(([places, codes]) => codes.split(" ").map((code): [string, number] => [code, Number(places)])),
);

export function isCurrency(code: unknown): code is string {
  return typeof code === "string" && /^[A-Z]{3}$/.test(code);
}

export function decimalsOf(currency: string): number {
  return DECIMALS.get(currency) ?? 2;
}

export function money(value: string | number | Big): Money {
  const text = new Big(value).toFixed();
  return decimalsIn(text) === 1 ? `${text}0` : text;
}

export function isDecimal(value: unknown): value is string | number {
  if (typeof value === "number") return Number.isFinite(value);
  return typeof value === "string" && /^-?\d{1,30}(\.\d{1,30})?$/.test(value);
}

function decimalsIn(text: string): number {
  const point = text.indexOf(".");
  return point < 0 ? 0 : text.length - point - 1;
}

/** Why `value` cannot be an amount in any currency, if it cannot. */
export function amountProblem(value: unknown, maxDecimals: number = MAX_DECIMALS): string | undefined {
  if (!isDecimal(value)) {
    return 'is not an amount. Write a number or a decimal string such as "1249.50", with no separators or symbol';
  }
  const exact = new Big(value);
  if (exact.lte(0)) return "must be more than zero";
  if (decimalsIn(exact.toFixed()) > maxDecimals) {
    return "has too many decimals, and money is never rounded. If it is a computed float, use a decimal string or splitTotal()";
  }
  if (Math.max(exact.c.length, exact.e + 1) > MAX_DIGITS) return `has more than ${MAX_DIGITS} digits`;
  return undefined;
}

export function precisionProblem(amount: Money, currency: string): string | undefined {
  const places = decimalsOf(currency);
  if (decimalsIn(amount) <= places) return undefined;
  return `${amount} has more decimals than ${currency}, which has ${places || "none"}. Money is never rounded: write the exact amount`;
}

export function sum(amounts: Iterable<Money>): Money {
  let total = new Big(0);
  for (const amount of amounts) total = total.plus(amount);
  return money(total);
}

export function minus(a: Money, b: Money): Money {
  return money(new Big(a).minus(b));
}

export function exceeds(a: Money, b: Money): boolean {
  return a !== b && new Big(a).gt(b);
}

/** Equal shares rounded down, with the remainder on the last. */
export function split(total: Money, count: number, currency: string): Money[] {
  const share = new Big(total).div(count).round(decimalsOf(currency), Big.roundDown);
  const last = new Big(total).minus(share.times(count - 1));
  return [...Array<Money>(count - 1).fill(money(share)), money(last)];
}

/** `count` cents, in a currency that has them. */
export function smallestUnits(count: number, currency: string): Money {
  return money(`${count}e-${decimalsOf(currency)}`);
}

export function percentOf(total: Money, percentage: string, currency: string): Money {
  return money(new Big(total).times(percentage).div(100).round(decimalsOf(currency), Big.roundHalfUp));
}

/** With the currency's decimals, as outputs and plans carry it: `1000.00`. */
export function fixed(amount: Money, currency: string): string {
  const places = decimalsOf(currency);
  const present = decimalsIn(amount);
  if (present >= places) return amount;
  return `${amount}${present === 0 ? "." : ""}${"0".repeat(places - present)}`;
}

/** With thousands separators: `1,000.00`. */
export function grouped(amount: string): string {
  return amount.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** For a sentence: `1,000.00 USD`. */
export function spoken(amount: Money, currency: string): string {
  return `${grouped(fixed(amount, currency))} ${currency}`.trim();
}

/** For a request body only. Exact, because amounts are limited to what a double carries. */
export function wireNumber(amount: Money): number {
  return Number(amount);
}
