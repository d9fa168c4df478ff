const DOLLARS =
  "USD CAD AUD NZD SGD HKD MXN TWD BRL ARS CLP COP UYU DOP JMD TTD BBD BSD BMD BZD BND FJD GYD KYD LRD NAD SBD SRD XCD";

/** The currencies that each symbol can stand for. */
const SYMBOLS = new Map(
  Object.entries({
    $: DOLLARS,
    US$: "USD",
    C$: "CAD NIO",
    CA$: "CAD",
    A$: "AUD",
    AU$: "AUD",
    NZ$: "NZD",
    S$: "SGD",
    HK$: "HKD",
    MX$: "MXN",
    NT$: "TWD",
    R$: "BRL",
    "€": "EUR",
    "£": "GBP EGP GIP FKP SHP",
    "¥": "JPY CNY",
    "￥": "JPY CNY",
    円: "JPY",
    元: "CNY TWD",
    "₹": "INR",
    RS: "INR PKR LKR NPR",
    "₩": "KRW",
    "₪": "ILS",
    "₺": "TRY",
    "₽": "RUB",
    "₴": "UAH",
    "₱": "PHP",
    "₫": "VND",
    "₦": "NGN",
    "฿": "THB",
    R: "ZAR",
    RM: "MYR",
    RP: "IDR",
    KR: "SEK NOK DKK ISK",
    FR: "CHF",
    FT: "HUF",
    ZŁ: "PLN",
    KČ: "CZK",
  }).map(([symbol, codes]) => [symbol, codes.split(" ")]),
);

let knownCodes: Set<string> | undefined;

/** The currencies that a symbol or a code beside an amount can mean. Nothing for other text, such as `k`. */
export function currenciesMeantBy(mark: string): readonly string[] | undefined {
  if (SYMBOLS.has(mark)) return SYMBOLS.get(mark);
  const upper = mark.toUpperCase().replace(/\.$/, "");
  knownCodes ??= new Set(Intl.supportedValuesOf("currency"));
  return SYMBOLS.get(upper) ?? (knownCodes.has(upper) ? [upper] : undefined);
}

/** The symbol or code that a workbook's number format shows, as in `[$€-407]`, `"CHF" 0.00` or `$#,##0`. */
export function currencyInFormat(format: string): string | undefined {
  const [positive = ""] = format.split(";");
  const tagged = /\[\$([^\]-]+)/.exec(positive)?.[1];
  const literal = positive.replace(/\[[^\]]*\]|[_*].|General|["\\\s#0?,.()%@+-]/g, "");
  return [tagged?.trim(), literal].find((mark) => mark && currenciesMeantBy(mark));
}
