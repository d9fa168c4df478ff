import { isCurrency, isDecimal } from "../../provider/core/money";
import { SECRET } from "../../provider/core/report";
import { counted } from "../../provider/core/text";
import { figure } from "../review/totals";
import type { Forecast, ForecastRow } from "./types";

/** `1,000.00`, or `1,000.00 + [secret]`. */
export function rowFigure(
  { amount, secretItems }: Pick<ForecastRow, "amount" | "secretItems">,
  currency: string,
): string {
  if (secretItems === 0) return figure(amount, currency);
  return /[1-9]/.test(amount) ? `${figure(amount, currency)} + ${SECRET}` : SECRET;
}

export function secretsSentence({ schedules }: Forecast): string | undefined {
  const { length } = schedules.filter(({ items }) =>
    items.some(
      ({ period, amount, currency }) => period !== undefined && !(isDecimal(amount) && isCurrency(currency)),
    ),
  );
  return length === 0 ? undefined : `These sums leave out secret amounts in ${counted(length, "schedule")}.`;
}

export const NOTHING_LEFT = "Nothing is left to collect or bill.";
