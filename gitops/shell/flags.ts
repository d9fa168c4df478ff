import { InvalidArgumentError } from "commander";
import { isMonthCount, MOST_MONTHS } from "../forecast/months";
import { LEAST_LIMIT } from "../markdown/limit";

export interface Flags {
  stack: string;
  markdown?: string;
  markdownLimit?: number;
  html?: string;
}

export interface PlanFlags extends Flags {
  out?: string;
  maxRemovals?: number;
  maxChange?: Record<string, string>;
}

export interface ForecastFlags extends Pick<Flags, "stack" | "html"> {
  months: number;
  csv?: string;
}

export function monthCount(text: string): number {
  if (/^\d+$/.test(text) && isMonthCount(Number(text))) return Number(text);
  throw new InvalidArgumentError(`Use a whole number from 1 to ${MOST_MONTHS}.`);
}

export function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Use a whole number, such as 0 or 5.");
}

export function characterLimit(text: string): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= LEAST_LIMIT) return Number(text);
  throw new InvalidArgumentError(`Use a whole number of characters from ${LEAST_LIMIT}, such as 32000.`);
}

export function fileName(text: string): string {
  if (text.trim() !== "" && !text.startsWith("-")) return text;
  throw new InvalidArgumentError("Name a file.");
}

/** `5000` for every currency, or `JPY=750000` for one. */
export function withCeiling(
  text: string,
  earlier: Record<string, string> | undefined,
): Record<string, string> {
  const [, code = "*", amount] = /^(?:([a-z]{3})=)?(\d{1,20}(?:\.\d{1,4})?)$/i.exec(text) ?? [];
  if (amount === undefined)
    throw new InvalidArgumentError(
      "Use an amount with no separators, such as 2500.50, or one currency's, such as JPY=750000.",
    );
  const currency = code.toUpperCase();
  if (earlier?.[currency] !== undefined)
    throw new InvalidArgumentError("That limit is already set. Give it once.");
  return { ...earlier, [currency]: amount };
}
