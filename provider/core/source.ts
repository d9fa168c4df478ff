import { z } from "zod";
import { printable, quoted } from "./text";

export const sourceSchema = z.object({
  file: z.string(),
  /** Such as `rows 2 to 5`. */
  rows: z.string(),
  /** The place of each item, by its date or original date, such as `row 3`. */
  items: z.record(z.string(), z.string()).optional(),
  /** A currency that the sheet writes beside its amounts and does not declare. `codes` are those it may mean. */
  currency: z.object({ written: z.string(), cell: z.string(), codes: z.array(z.string()) }).optional(),
});

/** Where a spreadsheet declares a schedule. It holds for one run, so moving a row is no change. */
export type Source = z.infer<typeof sourceSchema>;

/** The row of the first item whose date is in `text`, or else all of the schedule's rows. */
export function placeOf({ file, rows, items = {} }: Source, text: string = ""): string {
  const date = text.match(/\d{4}-\d\d-\d\d/g)?.find((one) => Object.hasOwn(items, one));
  return printable(`${file}, ${items[date ?? ""] ?? rows}`);
}

export function currencyProblems(source: Source | undefined, accountCurrency: string): string[] {
  if (!source?.currency || source.currency.codes.includes(accountCurrency)) return [];
  const { cell, written } = source.currency;
  return [
    `${printable(cell)} says ${quoted(written)}, but the account is in ${accountCurrency}. Correct the amount or the account, or name the currency of payments in a Currency column.`,
  ];
}
