import { money, type Money } from "../../provider/core/money";
import { shown } from "../problems";
import { displayed, narrowed, type Cell } from "../table/table";
import { CellError, type Convention } from "./cell-error";
import { currenciesMeantBy, currencyInFormat } from "./currencies";

export type DecimalMark = "." | ",";

/** A number as its cell has it, before a column gives it a meaning. */
export interface Quantity {
  /** For a percentage, as shown: 10 for 10%. */
  value: Money;
  /** `%`, or a currency's symbol or code. */
  unit?: string;
}

/** A number's text in parts: `$`, `1,249.50` and nothing, say. */
export interface NumberParts {
  before: string;
  digits: string;
  after: string;
}

const PLAIN = /^\d{1,15}(\.\d\d?)?$/;
const PARTS = /^((?:[^\d.,]|(?<=\p{L})\.)*)([.,]?\d(?:[\d.,'’ ]*\d)?)(\D*)$/u;
const SCIENTIFIC = /^\d(?:[.,](\d+))?E([+-]\d\d)$/i;
const EITHER_MARK = /^[1-9]\d{0,2}[.,]\d{3}$/;
/** Thousands in threes, or in twos before the last three as in India. */
const GROUPED = /^[1-9]\d{0,2}(?:([.,'’ ])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})$/;
const LONGEST_NUMBER = 60;
const NAMES = { ".": "point", ",": "comma" };

/** A double holds 15 digits, and a subtraction can leave noise in the last few of those. */
const EXACT_DIGITS = 15;
const NOISE = 1e-8;

export function partsOf(text: string): NumberParts | undefined {
  const [, before = "", digits, after = ""] =
    (text.length <= LONGEST_NUMBER && PARTS.exec(narrowed(text))) || [];
  return digits === undefined ? undefined : { before, digits, after };
}

/** The number, if `mark` can be its decimal mark. */
function withMark(digits: string, mark: DecimalMark): string | undefined {
  const [whole = "", fraction, ...more] = digits.split(mark);
  if (more.length > 0 || !/^\d*$/.test(fraction ?? "") || !(/^\d*$/.test(whole) || GROUPED.test(whole)))
    return undefined;
  return `${whole.replace(/\D/g, "") || "0"}${fraction === undefined ? "" : `.${fraction}`}`;
}

/** The decimal mark that this number can only have, if it shows one. */
export function markShownBy(text: string): DecimalMark | undefined {
  const beforeCents = /([.,])\d\d?\D*$/.exec(text)?.[1];
  if (beforeCents !== undefined || PLAIN.test(text)) return beforeCents as DecimalMark | undefined;
  const digits = partsOf(text)?.digits ?? "";
  const marks = ([".", ","] as const).filter((mark) => withMark(digits, mark) !== undefined);
  return marks.length === 1 ? marks[0] : undefined;
}

export function isAmbiguous(digits: string): boolean {
  return EITHER_MARK.test(digits);
}

export function markInWords(mark: DecimalMark): string {
  return `a decimal ${NAMES[mark]}`;
}

function withoutNoise(value: number): Money {
  const rounded = Number(value.toFixed(4));
  const near = Number(value.toPrecision(EXACT_DIGITS));
  const isNoisy = !/^-?\d*(\.\d{0,9})?$/.test(String(near)) && Math.abs(value - rounded) < NOISE;
  return money(isNoisy ? rounded : near);
}

export function readQuantity(cell: Cell, mark: Convention<DecimalMark>): Quantity | CellError {
  if (typeof cell !== "string") {
    if (cell.kind !== "number")
      return new CellError(
        `is formatted as the date ${displayed(cell)}. Format it as a number, and check it.`,
      );
    if (!Number.isFinite(cell.value)) return notANumber(String(cell.value));
    if (cell.format.replace(/"[^"]*"|\\./g, "").includes("%"))
      return { value: withoutNoise(cell.value * 100), unit: "%" };
    if (/[0#],+(?![,#0?])/.test(cell.format.replace(/"[^"]*"/g, "")))
      return new CellError("is shown in thousands or millions, which hides its value. Show it in full.");
    return { value: withoutNoise(cell.value), unit: currencyInFormat(cell.format) };
  }
  if (PLAIN.test(cell) && !(mark.isOption && mark.value === ",")) return { value: money(cell) };

  const text = displayed(cell);
  if (text.startsWith("="))
    return new CellError(`${shown(text)} is a formula, which a CSV file does not work out. Type its value.`);
  const [, decimals = "", exponent] = SCIENTIFIC.exec(text) ?? [];
  if (exponent !== undefined) {
    if (decimals.length - Number(exponent) >= 2)
      return { value: withoutNoise(Number(text.replace(",", "."))) };
    return new CellError(
      `${shown(text)} is in scientific notation, which drops digits. Format the column as Number.`,
    );
  }
  const parts = partsOf(text.replace(/^'/, ""));
  if (!parts) return notANumber(text);
  // "100,-" is a round amount in German and Dutch.
  const around = [parts.before.replace("+", ""), parts.after.replace(/^[.,][-–]+/, "")];
  const isNegative = around.some((side) => /[-−–(]/.test(side));
  const units = around.map((side) => side.replace(/[-−–()\s]/g, "")).filter((side) => side !== "");
  // "$100 USD" names its currency twice, and the code says more.
  const [unit, symbol] = units.sort((a, b) => b.length - a.length);
  const meant = unit === undefined || unit === "%" ? [] : currenciesMeantBy(unit);
  if (!meant || (symbol !== undefined && !currenciesMeantBy(symbol)?.some((code) => meant.includes(code))))
    return notANumber(text);
  const decimal = decimalOf(parts.digits, text, mark, unit === "%");
  if (decimal instanceof CellError) return decimal;
  const hasNoise = /\.\d{10}/.test(decimal) || (/\.\d{5}/.test(decimal) && decimal.length > EXACT_DIGITS + 1);
  const value = hasNoise ? withoutNoise(Number(decimal)) : money(decimal);
  return { value: isNegative ? `-${value}` : value, unit };
}

function decimalOf(
  digits: string,
  text: string,
  { value: mark, isOption, contradiction }: Convention<DecimalMark>,
  isPercentage: boolean,
): string | CellError {
  const chosen = mark && withMark(digits, mark);
  if (chosen !== undefined) return chosen;
  const only = withMark(digits, ".") ?? withMark(digits, ",");
  if (only === undefined) return notANumber(text);
  if (isOption && mark)
    return new CellError(
      `${shown(text)} does not have ${markInWords(mark)}, as decimalMark says. Correct one of them.`,
    );
  if (!isAmbiguous(digits)) return only;
  const [small, large] = [digits.replace(",", "."), digits.replace(/\D/, "")];
  if (isPercentage) return small;
  return new CellError(
    `${shown(text)} could be ${large} or ${money(small)}, and ${contradiction ?? "no other number in the file settles it"}. ` +
      `Write it as ${large} or with decimals, or set decimalMark to "." or ",".`,
  );
}

function notANumber(text: string): CellError {
  return new CellError(`${shown(text)} is not a number. Write one such as 1249.50.`);
}
